using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>A jammer has come on in one band.</summary>
/// <param name="Band">The band.</param>
/// <param name="Seconds">When it came on.</param>
/// <param name="Evidence">What shows it.</param>
internal sealed record BandJammed(FrequencyBand Band, double Seconds, Message Evidence) : ReceiverEvent
{
    public override Message Message => $"{Band} has a jammer from {Seconds:0.0#} s: {Evidence}. Satellites are weaker or gone while it "
        + $"is on. Such jammers are often in passing vehicles, so shield the antenna from the road, or move it.";
}

/// <summary>All signals went at once, and a jammer is the cause.</summary>
internal sealed record SignalsJammed(double Seconds) : ReceiverEvent
{
    public override Message Message => $"All tracks end at {Seconds:0.0#} s, because of the jammer.";
}

/// <summary>
/// Watches one band for a jammer. A step of the gain raises the power too, but leaves the samples like noise and the signals as strong.
/// </summary>
internal sealed class JammerWatch(FrequencyBand band, Action<ReceiverEvent> raise)
{
    /// <summary>Noise passes this in three frames of a million, and a chirp from about the noise's own power.</summary>
    private const double LeastSweep = 0.3;

    /// <summary>A sweep that is wider than the band crosses it in bursts. Noise has a kurtosis of 2.0 ± 0.1 here.</summary>
    private const double LeastKurtosis = 3.5;

    /// <summary>The power counts as raised from this ratio, which is 3 dB.</summary>
    private const double LeastRise = 2;

    /// <summary>So many frames must show a jammer, each within <see cref="NearSeconds"/> of the last.</summary>
    private const int LeastFrames = 3;

    /// <summary>Tracks may take this long to show that their signals have gone.</summary>
    private const double NearSeconds = 1;

    /// <summary>A large step of the gain breaks the locks too, but they are back within this time.</summary>
    private const double RelockSeconds = 0.3;

    /// <summary>A jammer that comes back within this time is not announced again.</summary>
    private const double QuietSeconds = 60;

    /// <summary>The usual power follows this share of each frame's difference from it.</summary>
    private const double Smoothing = 0.05;

    /// <summary>Power that has stayed raised for this long, with nothing else amiss, is the usual power.</summary>
    private const double SettledSeconds = 10;

    private double usualPower;
    private double usualCn0Hz;
    private Rise? rise;
    private int suspectFrames;
    private double suspectFrom;
    private double suspectUntil = double.NegativeInfinity;
    private double jammedFrom = double.PositiveInfinity;
    private double jammedUntil = double.NegativeInfinity;

    /// <summary>Takes the newest frame, and this band's envelope in it.</summary>
    public void Add(Frame frame, Envelope envelope)
    {
        double ratio = usualPower > 0 ? envelope.Power / usualPower : 1;
        if (envelope.Sweep > LeastSweep)
        {
            Suspect(frame.Seconds, "a carrier sweeps across the band");
        }
        else if (ratio > LeastRise && envelope.Kurtosis > LeastKurtosis)
        {
            Suspect(frame.Seconds, "the power has risen in rapid bursts, as when a carrier sweeps through the band");
        }
        else if (ratio > LeastRise)
        {
            NoteRaised(frame, envelope.Power);
        }
        else if (envelope.Power > 0)
        {
            usualPower += (usualPower > 0 ? Smoothing : 1) * (envelope.Power - usualPower);
            usualCn0Hz = Strongest(frame) is > 0 and var cn0Hz ? cn0Hz : usualCn0Hz;
        }
    }

    /// <summary>Whether a jammer explains that all signals went. A rise of the power at that moment is then announced as one.</summary>
    public bool Explains(SignalsJumped jump)
    {
        if (rise is { SignalsGone: true } && Math.Abs(jump.Seconds - rise.From) < NearSeconds)
        {
            Confirm(rise.From, rise.Until, $"the power across the band rose by {rise.Decibels:0} dB just as all signals went");
        }

        return WasOnNear(jump.Seconds);
    }

    public bool WasOnNear(double seconds) => seconds > jammedFrom - NearSeconds && seconds < jammedUntil + NearSeconds;

    private static double Strongest(Frame frame) => frame.Master.Measurements.Select(one => one.Cn0Hz).DefaultIfEmpty().Max();

    private void Suspect(double seconds, string evidence)
    {
        if (seconds - suspectUntil > NearSeconds)
        {
            suspectFrames = 0;
            suspectFrom = seconds;
        }

        suspectUntil = seconds;
        suspectFrames = Math.Min(suspectFrames + 1, LeastFrames);
        if (suspectFrames == LeastFrames)
        {
            Confirm(suspectFrom, seconds, evidence);
        }
    }

    private void Confirm(double fromSeconds, double untilSeconds, Message evidence)
    {
        if (fromSeconds - jammedUntil > QuietSeconds)
        {
            raise(new BandJammed(band, fromSeconds, evidence));
        }

        // Tracking runs behind, and may still ask about the burst before this one.
        jammedFrom = fromSeconds - jammedUntil > Searcher.DwellSeconds + NearSeconds ? fromSeconds : jammedFrom;
        jammedUntil = Math.Max(jammedUntil, untilSeconds);
    }

    private void NoteRaised(Frame frame, double power)
    {
        if (rise is null || frame.Seconds - rise.Until > NearSeconds)
        {
            rise = new Rise(frame.Seconds, 10 * Math.Log10(power / usualPower));
        }

        rise.Until = frame.Seconds;
        rise.SignalsGone = frame.Seconds - rise.From > RelockSeconds && Strongest(frame) * LeastRise < usualCn0Hz;
        usualPower = frame.Seconds - rise.From > SettledSeconds ? power : usualPower;
    }

    /// <summary>A stretch of raised power that looks like noise.</summary>
    private sealed record Rise(double From, double Decibels)
    {
        public double Until { get; set; }

        /// <summary>The signals on L1 were weaker or gone at its end, so it is not the gain that rose.</summary>
        public bool SignalsGone { get; set; }
    }
}
