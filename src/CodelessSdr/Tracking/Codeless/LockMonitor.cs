using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Codeless;

internal enum LockState
{
    /// <summary>Both tones are where the loops expect them.</summary>
    Locked,

    /// <summary>Both have gone. The loops coast.</summary>
    Faded,

    /// <summary>A cycle may have slipped, and the arc is over.</summary>
    Slipped,
}

/// <summary>
/// Tells a fade from a slip, by Page's cumulative test on the tones' in-phase parts. In a fade both tones vanish together. In a slip one
/// turns away while the other stays, or they come back at other phases than the loops predicted.
/// </summary>
internal sealed class LockMonitor(double frameSeconds)
{
    /// <summary>
    /// The log likelihood ratio that raises an alarm: about one false alarm a day, and half a second's delay at 13 dB-Hz.
    /// </summary>
    private const double Alarm = 12;

    /// <summary>One frame of one tone cannot raise it, because a TCXO now and then turns the sum tone a quarter cycle in a frame.</summary>
    private const double MostPerFrame = 7;

    /// <summary>A strong signal is present as long as it has this C/N0, however deep it scintillates.</summary>
    private const double AmpleCn0Hz = 150;

    /// <summary>The signal-to-noise ratio per tone over which a return from a fade is judged.</summary>
    private const double ReturnSnr = 10;

    /// <summary>The tones are back once they reach this many times that ratio together, and in lock if within this phase.</summary>
    private const double ReturnMargin = 1.5, ReturnRadians = 1.2;

    /// <summary>The test expects this share of the usual amplitude, which leaves room for its own error.</summary>
    private const double ExpectedShare = 0.8;

    private Cusum sumGone;
    private Cusum differenceGone;
    private Cusum bothGone;
    private Complex sumSinceFade, differenceSinceFade;
    private int framesSinceFade;

    public LockState State { get; private set; }

    /// <summary>Nothing speaks against the lock just now, so this is a state to go back to.</summary>
    public bool Confident => State == LockState.Locked && bothGone.Sum == 0;

    /// <param name="sum">The sum tone against its NCO.</param>
    /// <param name="difference">The difference tone against its NCO.</param>
    /// <param name="amplitude">The amplitude that they have had.</param>
    /// <param name="noise">The variance of each one's real or imaginary part.</param>
    public void Add(Complex sum, Complex difference, double amplitude, double noise)
    {
        double expected = Math.Min(ExpectedShare * amplitude, Math.Sqrt(2 * noise * AmpleCn0Hz * frameSeconds));
        if (State == LockState.Faded)
        {
            AwaitReturn(sum, difference, expected, noise);
            return;
        }

        double Absent(Complex tone) => Math.Min(expected * (expected / 2 - tone.Real) / noise, MostPerFrame);
        double sumAbsent = Absent(sum), differenceAbsent = Absent(difference);
        bothGone.Add(sumAbsent + differenceAbsent);
        if (Math.Max(sumGone.Add(sumAbsent), differenceGone.Add(differenceAbsent)) > Alarm)
        {
            State = LockState.Slipped;
        }
        else if (bothGone.Sum > Alarm)
        {
            State = LockState.Faded;
            sumGone = differenceGone = bothGone = default;
        }
    }

    private void AwaitReturn(Complex sum, Complex difference, double expected, double noise)
    {
        sumSinceFade += sum;
        differenceSinceFade += difference;
        if (++framesSinceFade * expected * expected < 2 * noise * ReturnSnr)
        {
            return;
        }

        bool back = (sumSinceFade.Power() + differenceSinceFade.Power()) / (2 * noise * framesSinceFade) > ReturnMargin * ReturnSnr;
        if (back)
        {
            State = Math.Max(Math.Abs(sumSinceFade.Phase), Math.Abs(differenceSinceFade.Phase)) < ReturnRadians
                ? LockState.Locked
                : LockState.Slipped;
        }

        (sumSinceFade, differenceSinceFade, framesSinceFade) = (0, 0, 0);
    }
}
