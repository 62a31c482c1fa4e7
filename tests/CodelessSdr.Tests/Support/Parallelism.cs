// The radio and logger tests mostly wait on real time, so more of them may run at once than there are cores.
[assembly: LevelOfParallelism(4)]
[assembly: Parallelizable(ParallelScope.Fixtures)]
