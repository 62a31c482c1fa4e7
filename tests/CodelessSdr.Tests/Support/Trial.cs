using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Support;

/// <summary>A row beside the truth of the satellite that its track began on.</summary>
internal sealed record Scored(TecRow Row, int Prn, SatelliteState Truth)
{
    /// <summary>Slant TEC with the biases in, which is what an uncalibrated receiver measures.</summary>
    public double BiasedTecu => Truth.Tecu + (Truth.L2.BiasSeconds - Truth.L1.BiasSeconds) / Signal.DelaySecondsPerTecu;

    public double PhaseError => Row.TecPhase - Truth.Tecu;

    public double Surprise => (Row.Tec - BiasedTecu) / Row.TecSigma;

    public double DelaySurprise => (Row.TecCode - BiasedTecu) * Signal.DelaySecondsPerTecu * 1e9 / Row.DelaySigmaNs;
}

/// <summary>A run of the receiver on a scenario, scored against the scenario's truth.</summary>
internal sealed class Trial
{
    public static readonly ReceiverOptions Codeless = new() { Mode = ReceiverMode.Codeless }, Aided = new() { Mode = ReceiverMode.Aided };
    public static readonly ReceiverOptions Auto = new();

    private Trial(Scenario scenario, ReceiverOptions options, Func<ReceiverOptions, CodelessReceiver> make)
    {
        // Most skies have no reflections, and the receiver is told so.
        ReceiverOptions clean = options with { MultipathTecu = options.MultipathTecu ?? 0 };
        Receiver = make(clean with { OnEvent = CodelessSdr.Cli.OptionNames.Worded(Warnings.Add) });
        Epochs = [.. Receiver.Run()];
        var sky = new Sky(scenario);
        Dictionary<int, int> prns = [];
        foreach (TecRow row in Epochs.SelectMany(epoch => epoch.Rows))
        {
            double seconds = row.TimeSeconds + scenario.DroppedBefore(scenario.SampleAt(row.TimeSeconds)) / scenario.FrontEnd.RateHz;
            if (!prns.TryGetValue(row.Track, out int prn))
            {
                prn = prns[row.Track] = row.Marks.HasFlag(RowMarks.Aided) ? row.Prn!.Value
                    : sky.Satellites.OrderBy(other => sky.At(other, seconds).Visible ? 0 : 1).ThenBy(
                    other => Math.Abs(sky.At(other, seconds).DopplerL1Hz - row.DopplerL1Hz)).First().Prn;
            }

            Rows.Add(new Scored(row, prn, sky.At(SatelliteId.FromPrn(prn), seconds)));
        }

        L2cRows = [.. Epochs.SelectMany(epoch => epoch.L2cRows).Select(row =>
            new Scored(AsTecRow(row), row.Prn, sky.At(SatelliteId.FromPrn(row.Prn), row.TimeSeconds)))];
    }

    public CodelessReceiver Receiver { get; }

    public List<Epoch> Epochs { get; }

    public List<Scored> Rows { get; } = [];

    public List<Scored> L2cRows { get; }

    public List<string> Warnings { get; } = [];

    public IEnumerable<Scored[]> Tracks => TracksOf(Rows);

    /// <summary>Each row's phase TEC error about its track's mean, over its sigma.</summary>
    public IEnumerable<double> PhaseSurprises => PhaseSurprisesOf(Rows);

    public double LargestStepTecu => LargestStepOf(Rows);

    public static IEnumerable<Scored[]> TracksOf(IEnumerable<Scored> rows) =>
        rows.GroupBy(row => row.Row.Track).Select(track => track.ToArray());

    public static IEnumerable<double> PhaseSurprisesOf(IEnumerable<Scored> rows) =>
        TracksOf(rows).Where(track => track.Length > 1).SelectMany(track =>
        {
            double mean = WeightedPhaseError(track);
            return track.Select(row => (row.PhaseError - mean) / row.Row.TecPhaseSigma * Math.Sqrt(track.Length / (track.Length - 1.0)));
        });

    /// <summary>
    /// The largest step in any track's phase TEC error, between the means of up to 30 rows before and after, less four sigma. A slip of
    /// one cycle of the sum tone is a step of 0.257 TECU.
    /// </summary>
    public static double LargestStepOf(IEnumerable<Scored> rows) =>
        TracksOf(rows).SelectMany(track => Enumerable.Range(1, track.Length - 1).Select(at =>
        {
            Scored[] before = track[Math.Max(0, at - 30)..at], after = track[at..Math.Min(track.Length, at + 30)];
            return Math.Abs(WeightedPhaseError(after) - WeightedPhaseError(before)) - 4 * Math.Sqrt(1 / Weight(before) + 1 / Weight(after));
        })).DefaultIfEmpty().Max();

    public static Trial Fast(Scenario scenario, ReceiverOptions? options = null) =>
        new(scenario, options ?? Codeless, settings => new CodelessReceiver(new FastSimulator(new Sky(scenario)), settings));

    /// <summary>A fast run in which the receiver has to learn the multipath, as it has when it is not told.</summary>
    public static Trial OnRoof(Scenario scenario, ReceiverOptions options) => new(
        scenario, options, settings => new CodelessReceiver(new FastSimulator(new Sky(scenario)), settings with { MultipathTecu = null }));

    public static Trial From(IFrameSource source, Scenario truth, ReceiverOptions options) =>
        new(truth, options, settings => new CodelessReceiver(source, settings));

    public static Trial Sampled(Scenario scenario, ReceiverOptions? options = null)
    {
        using var source = new SampleSimulator(scenario);
        return new(scenario, options ?? Codeless, settings => new CodelessReceiver(source, settings));
    }

    public static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>An L2C row in the form that is scored. It has no tones.</summary>
    private static TecRow AsTecRow(L2cRow row) => new()
    {
        Technique = Technique.L2c,
        TimeSeconds = row.TimeSeconds,
        GpsTime = row.GpsTime,
        Track = row.Track,
        Prn = row.Prn,
        DopplerL1Hz = row.DopplerL1Hz,
        Cn0DbHz = row.Cn0DbHz,
        DelayNs = row.DelayNs,
        DelaySigmaNs = row.DelaySigmaNs,
        T1Ns = double.NaN,
        T2Ns = double.NaN,
        TecPhase = row.TecPhase,
        TecPhaseSigma = row.TecPhaseSigma,
        Tec = row.Tec,
        TecSigma = row.TecSigma,
        Marks = row.Marks,
        AzimuthDegrees = row.AzimuthDegrees,
        ElevationDegrees = row.ElevationDegrees,
        Alignment = row.Alignment,
        S4 = row.L1Scintillation?.S4,
        L1Scintillation = row.L1Scintillation,
        L2cScintillation = row.L2cScintillation,
    };

    private static double Weight(Scored[] rows) => rows.Sum(row => Math.Pow(row.Row.TecPhaseSigma, -2));

    private static double WeightedPhaseError(Scored[] rows) =>
        rows.Sum(row => row.PhaseError * Math.Pow(row.Row.TecPhaseSigma, -2)) / Weight(rows);
}
