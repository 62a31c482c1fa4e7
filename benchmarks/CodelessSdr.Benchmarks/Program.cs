using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using CodelessSdr.Benchmarks;
using Perfolizer.Horology;

// In one process, so that the whole set takes a minute or two and every figure comes from the same run.
Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithWarmupCount(3).WithIterationCount(8).WithIterationTime(TimeInterval.FromMilliseconds(150));
IConfig config = DefaultConfig.Instance.AddJob(job).HideColumns("Median", "StdDev", "RatioSD");
return BenchmarkSwitcher.FromAssembly(typeof(CorrelatorBenchmarks).Assembly).Run(args.Length == 0 ? ["--filter", "*"] : args, config)
    .Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
