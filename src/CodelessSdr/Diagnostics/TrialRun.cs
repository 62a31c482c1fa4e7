using CodelessSdr.Alignment;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using MathNet.Numerics.Statistics;

namespace CodelessSdr.Diagnostics;

/// <summary>What the receiver itself gives on the start of a recording. A verdict that rests on this agrees with a full run.</summary>
/// <param name="Epochs">Its results.</param>
/// <param name="Warnings">What it warned of.</param>
internal sealed record TrialRun(IReadOnlyList<Epoch> Epochs, IReadOnlyList<ReceiverEvent> Warnings)
{
    /// <summary>Aligning two radios on a real sky takes the time from the navigation message, and then a search or two.</summary>
    private const double AligningSeconds = 30;

    /// <summary>Whether the receiver found a skew between the bands, and measured with it taken out.</summary>
    public bool IsAligned => Satellites > 0 && Warnings.Any(warning => warning is SkewFound);

    /// <summary>The most satellites that have a row in one epoch.</summary>
    public int Satellites => Math.Max(Most(epoch => epoch.Rows.Count), PairSatellites);

    public int PairSatellites => Most(epoch => epoch.PairRows.Count);

    public int SemiCodelessSatellites => Most(epoch => epoch.Rows.Count(row => row.Technique == Technique.SemiCodeless));

    /// <summary>The most precise row of each satellite's open signals.</summary>
    public IEnumerable<PairRow> BestPairRows => Epochs.SelectMany(epoch => epoch.PairRows).GroupBy(row => row.Id)
        .OrderBy(rows => rows.Key).Select(rows => rows.MinBy(row => row.DelaySigmaNs)!);

    /// <summary>The median of their delays, beyond what the setup removes. Null if there are none.</summary>
    public double? PairDelayNs => BestPairRows.Any() ? BestPairRows.Select(row => row.DelayNs).Median() : null;

    public static TrialRun Of(RecordingSetup setup, CancellationToken stop)
    {
        List<ReceiverEvent> warnings = [];
        using ISampleSource source = new Excerpt(setup.Open(), 0, setup.MaySlip ? AligningSeconds : RecordingSetup.LookSeconds);
        var options = new ReceiverOptions { L2DelayNs = setup.L2DelayNs, Start = setup.Start, OnEvent = warnings.Add };
        var trial = new TrialRun([], warnings);
        foreach (Epoch epoch in new CodelessReceiver(source, options).Run(stop))
        {
            trial = trial with { Epochs = [.. trial.Epochs, epoch] };
            if (setup.MaySlip && (epoch.Rows.Count > 0 || trial.IsAligned))
            {
                break;
            }
        }

        stop.ThrowIfCancellationRequested();
        return trial;
    }

    private int Most(Func<Epoch, int> count) => Epochs.Select(count).DefaultIfEmpty().Max();
}
