using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Signals;
using MathNet.Numerics.Statistics;

namespace CodelessSdr.Tracking.Open;

/// <summary>The two carriers are not in the ratio that the stated tuning implies, and the receiver now allows for that.</summary>
/// <param name="Band">The second band.</param>
/// <param name="OffsetHz">How far its carrier lies above where L1's puts it.</param>
/// <param name="StatedHz">The error of L1's LO that the user has given.</param>
internal sealed record LoErrorFound(FrequencyBand Band, double OffsetHz, double StatedHz) : ReceiverEvent
{
    public override Message Message =>
        $"{Band}'s carrier lies {OffsetHz:+0.00;-0.00} Hz from where L1's puts it, so an LO is not where its driver says. The receiver "
        + $"takes that out, and with it the sky's mean rate of TEC at that moment, which levelling puts back. Better is to give the "
        + $"exact tuning; {Setting.LoErrorHz} {StatedHz - OffsetHz / Band.PerL1:0.00} comes near it.";
}

/// <summary>
/// Measures how far the second carrier lies from where L1's puts it on all satellites alike, which is an error of an LO, and takes it out.
/// </summary>
internal sealed class LoWatch
{
    /// <summary>An ionosphere that changes by 5 TECU a second makes 2.2 Hz. A smaller error than this is left to levelling.</summary>
    private const double LeastHz = 4;

    /// <summary>A channel's phase over this long gives its frequency to a few millihertz.</summary>
    private const double SpanSeconds = 0.25;

    private readonly Dictionary<ChannelId, (double Seconds, double Cycles)> firsts = [];
    private double dueSeconds;

    /// <summary>The error that is taken out.</summary>
    public double OffsetHz { get; private set; }

    /// <summary>What the error has added to the second carrier by a time.</summary>
    public NcoState At(double seconds) => new(OffsetHz * seconds, OffsetHz);

    /// <summary>Takes a frame's measurements, with the error still in them, and says whether it has found another error.</summary>
    public bool Add(double seconds, List<PairMeasurement> measured)
    {
        bool due = seconds >= dueSeconds;
        List<double> offsets = [];
        foreach (PairMeasurement one in measured)
        {
            if (one is not { Channel.Technique: Technique.OpenCodes, Settled: true, Fading: false, End: null })
            {
                firsts.Remove(one.Channel);
            }
            else if (!firsts.TryAdd(one.Channel, (seconds, one.SecondCycles)) && due
                && firsts[one.Channel] is var first && seconds - first.Seconds > SpanSeconds / 2)
            {
                offsets.Add((one.SecondCycles - first.Cycles) / (seconds - first.Seconds));
            }
        }

        if (due || firsts.Count == 0)
        {
            firsts.Clear();
            dueSeconds = seconds + SpanSeconds;
        }

        bool changed = offsets.Count > 0 && offsets.TrueForAll(hz => Math.Abs(hz - OffsetHz) > LeastHz);
        OffsetHz = changed ? offsets.Median() : OffsetHz;
        return changed;
    }
}
