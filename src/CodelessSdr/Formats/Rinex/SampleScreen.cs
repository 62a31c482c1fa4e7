using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Formats.Rinex;

/// <summary>Takes out of a run's samples what no ionosphere can have made.</summary>
internal static class SampleScreen
{
    /// <summary>The most by which the ionosphere sets two rays apart.</summary>
    private const double MostApartTecu = 500;

    /// <summary>The most that biases and multipath add to that. A wrong chip of C/A is 293 m.</summary>
    private const double MostApartMetres = 60;

    /// <summary>Satellites are compared within stretches of this length, over which the receiver's bias holds.</summary>
    private const double StretchSeconds = 300;

    /// <summary>Where phase TEC scatters by more than this from step to step, the carriers do not hold to a fraction of a cycle.</summary>
    private const double NoisyTecu = 0.5;

    /// <summary>The worst plasma bubbles keep ROTI this high for minutes, but not for half of the time on all satellites.</summary>
    private const double NoisySystemTecuPerMinute = 10;

    /// <summary>Nor this high for half of a pass.</summary>
    private const double NoisySatelliteTecuPerMinute = 20;

    /// <summary>Fewer steps do not show a scatter.</summary>
    private const int FewestSteps = 6;

    /// <summary>Leaves out the samples whose code TEC lies impossibly far from that of the other satellites on the same codes.</summary>
    public static void DropImpossibleCodes(List<SampleSeries> all, Action<ReceiverEvent> warn)
    {
        static long Stretch(Sample sample) => sample.Time.Ticks / (long)(StretchSeconds * TimeSpan.TicksPerSecond);

        List<string> dropped = [];
        foreach (var peers in all.Where(series => series.Link.TwoCodes).GroupBy(series => series.Link.Receiver.Codes))
        {
            Dictionary<long, double> usual = peers
                .SelectMany(series => series.Samples.Select(sample => (Stretch: Stretch(sample), sample.TecCode))
                    .GroupBy(each => each.Stretch, each => each.TecCode, (stretch, tecu) => (stretch, Median: Robust.Median([.. tecu]))))
                .GroupBy(each => each.stretch, each => each.Median).ToDictionary(stretch => stretch.Key, Middle);
            foreach (SampleSeries series in peers)
            {
                double limit = MostApartTecu + MostApartMetres * series.Link.Pair.TecuPerMetre;
                bool Impossible(Sample sample) => Math.Abs(sample.TecCode - usual[Stretch(sample)]) > limit;

                // A lone wild code keeps its row, whose phase is good. Levelling passes over it.
                bool lasts = series.Samples.Zip(series.Samples.Skip(1)).Any(two => Impossible(two.First) && Impossible(two.Second));
                int count = lasts ? series.Samples.RemoveAll(Impossible) : 0;
                dropped.AddRange(count > 0 ? [$"{count} of {series.Link.Satellite}"] : []);
            }
        }

        if (dropped.Count > 0)
        {
            warn(new InputWarning(
                $"Records whose code TEC is impossibly far from the other satellites' are left out: {string.Join(", ", dropped)}."));
        }
    }

    /// <summary>Blanks all that is made from two carriers where their noise would pass for a rate of TEC.</summary>
    public static void DropNoisyCarriers(List<SampleSeries> all, Action<ReceiverEvent> warn)
    {
        List<SampleSeries> noisy = [];
        foreach (var system in all.GroupBy(series => series.Link.Satellite.System))
        {
            var steps = system.Select(series => (Series: series, Steps: Steps(series.Samples))).ToArray();
            bool allNoisy = IsNoisy([.. steps.SelectMany(each => each.Steps)], NoisySystemTecuPerMinute);
            noisy.AddRange(steps.Where(each => allNoisy || IsNoisy(each.Steps, NoisySatelliteTecuPerMinute)).Select(each => each.Series));
        }

        foreach (List<Sample> samples in noisy.Select(series => series.Samples))
        {
            for (int i = 0; i < samples.Count; i++)
            {
                samples[i] = samples[i] with
                {
                    TecPhase = double.NaN,
                    TecRate = double.NaN,
                    PhaseRangeMetres = double.NaN,
                    WideLaneCycles = double.NaN,
                };
            }
        }

        if (noisy.Count > 0)
        {
            warn(new InputWarning($"The carriers of {string.Join(' ', noisy.Select(series => series.Link.Satellite))} are too noisy for a "
                + $"rate of TEC. Their rows have no tec_phase, ROT or ROTI, and tec_levelled has the code's noise."));
        }
    }

    /// <summary>The median, or the smaller of the middle two: of two satellites that disagree, the one nearer zero is right.</summary>
    private static double Middle(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return double.MinMagnitude(sorted[(sorted.Length - 1) / 2], sorted[sorted.Length / 2]);
    }

    /// <summary>How each step of phase TEC differs from the one before, scaled to the scatter of one step, and its length.</summary>
    private static List<(double Tecu, double Seconds)> Steps(List<Sample> samples)
    {
        List<(double, double)> steps = [];
        for (int i = 2; i < samples.Count; i++)
        {
            double seconds = (samples[i].Time - samples[i - 2].Time) / 2;
            double change = samples[i].TecPhase - 2 * samples[i - 1].TecPhase + samples[i - 2].TecPhase;
            if (!double.IsNaN(change) && !samples[i].LostLock && !samples[i - 1].LostLock)
            {
                steps.Add((change / Math.Sqrt(2), seconds));
            }
        }

        return steps;
    }

    private static bool IsNoisy(List<(double Tecu, double Seconds)> steps, double tecuPerMinute) =>
        steps.Count >= FewestSteps
        && Robust.Sigma([.. steps.Select(step => step.Tecu)]) > NoisyTecu
        && Robust.Sigma([.. steps.Select(step => 60 * step.Tecu / step.Seconds)]) > tecuPerMinute;
}
