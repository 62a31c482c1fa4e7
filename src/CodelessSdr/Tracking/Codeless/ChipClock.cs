using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>
/// Measures when the chips change, without knowing them. A product dips wherever one band has changed chip and the other has not, or a
/// filter has rounded the edge; the dips recur at 10.23 MHz, and put a line that far to each side of each tone (the paper's equation 6).
/// </summary>
internal sealed class ChipClock(FrameLayout layout, CorrelationPeak peak)
{
    public const string RateRemedy = "The chip clock needs a sample rate of 12.5 MS/s or more, other than 20.46 MS/s.";

    /// <summary>The lines need two frequencies a chip rate apart within the band.</summary>
    private const double LeastRateHz = 12.5e6;

    /// <summary>
    /// At twice the chip rate the two lines alias onto each other, and this near to it they fall within a tone's Doppler.
    /// </summary>
    private const double AliasHz = 50e3;

    private readonly Complex[] upper = new Complex[layout.Lags.Count], lower = new Complex[layout.Lags.Count];

    /// <summary>At lag τ the dips lie τ/2 earlier than at lag zero. The sign turns dips into peaks.</summary>
    private readonly Complex[] turns =
        [.. Enumerable.Range(0, layout.Lags.Count).Select(k => -Oscillator.Phasor(-Signal.ChipHz * layout.Lags.Seconds(k) / 2))];

    private readonly NoiseEstimator noise = new((int)(20 / layout.FrameSeconds), 0, 0);
    private Complex total;

    public static bool WorksAt(double rateHz) => rateHz >= LeastRateHz && Math.Abs(rateHz - 2 * Signal.ChipHz) > AliasHz;

    public void Add(Frame frame, NcoState sum, NcoState difference)
    {
        NcoState code = sum * (Signal.ChipHz / Signal.SumHz);
        Complex line = Lines(frame, Tone.Sum, sum, code) + Lines(frame, Tone.Difference, difference, code);
        noise.Add(0, line.Real);
        noise.Add(1, line.Imaginary);
        total += line;
    }

    /// <summary>The mean over the frames, against a t1 that lies some seconds after the one that steered.</summary>
    public ChipPhase Read(int frames, double t1ErrorSeconds) =>
        new(total / frames * Oscillator.Phasor(Signal.ChipHz * t1ErrorSeconds), noise.Variance / frames);

    public void Clear() => total = 0;

    private Complex Lines(Frame frame, Tone tone, NcoState carrier, NcoState code)
    {
        frame.Integrate(tone, Line.Upper, carrier + code, upper);
        frame.Integrate(tone, Line.Lower, carrier - code, lower);
        Complex both = 0;
        for (int k = 0; k < upper.Length; k++)
        {
            both += (upper[k] + Complex.Conjugate(lower[k])) * turns[k] * layout.Lags.Shape.ChipLine.At(
                layout.Lags.Seconds(k) - peak.DelaySeconds);
        }

        return both;
    }
}
