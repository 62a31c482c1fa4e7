namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>Cuts one arc's code TEC less phase TEC into blocks of several lengths, and tells a survey how adjacent ones differ.</summary>
internal sealed class MultipathMeter(MultipathSurvey survey)
{
    /// <summary>A block counts if its epochs cover its length to within this share.</summary>
    private const double CoverTolerance = 0.35;

    private readonly Block[] previous = new Block[MultipathSurvey.BlockSeconds.Count];
    private readonly Block[] current = new Block[MultipathSurvey.BlockSeconds.Count];

    /// <summary>Takes an epoch and its elevation, which may be NaN for unknown.</summary>
    public void Add(in CodeEpoch epoch, double elevationDegrees, Drift drift)
    {
        if (epoch.SlipVariance > 0)
        {
            Array.Clear(previous);
            Array.Clear(current);
            return;
        }

        double weight = 1 / (epoch.Sigma * epoch.Sigma);
        for (int octave = 0; octave < current.Length; octave++)
        {
            ref Block block = ref current[octave];
            if (block.Weight > 0 && epoch.Seconds + epoch.LengthSeconds / 2 - block.StartSeconds > MultipathSurvey.BlockSeconds[octave])
            {
                Close(octave, drift);
            }

            if (block.Weight == 0)
            {
                block.StartSeconds = epoch.Seconds;
                block.StartDegrees = elevationDegrees;
            }

            block.CoveredSeconds += epoch.LengthSeconds;
            block.Weight += weight;
            block.Seconds += weight / block.Weight * (epoch.Seconds - block.Seconds);
            block.Tecu += weight / block.Weight * (epoch.CodeLessPhase - block.Tecu);
        }
    }

    private void Close(int octave, Drift drift)
    {
        Block before = previous[octave];
        Block after = current[octave];
        double length = MultipathSurvey.BlockSeconds[octave];
        bool IsLength(double seconds) => Math.Abs(seconds / length - 1) < CoverTolerance;
        if (IsLength(before.CoveredSeconds) && IsLength(after.CoveredSeconds) && IsLength(after.StartSeconds - before.StartSeconds))
        {
            double change = after.Tecu - before.Tecu - drift.TecuPerSecond * (after.Seconds - before.Seconds);
            survey.Add(after.StartDegrees, octave, change * change / 2, (1 / before.Weight + 1 / after.Weight) / 2);
        }

        previous[octave] = after;
        current[octave] = default;
    }

    /// <summary>Where a block starts, how much its epochs cover and weigh, and their weighted means.</summary>
    private record struct Block(
        double StartSeconds, double StartDegrees, double CoveredSeconds, double Weight, double Seconds, double Tecu);
}
