using System.Numerics;
using System.Runtime.CompilerServices;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>
/// Tells a satellite's tone from a line of a comb. Where both bands carry C/A, as from a bench simulator, the product of any two
/// satellites' codes repeats each millisecond, and so has lines a kilohertz apart. P(Y) never repeats, and its tone stands alone.
/// </summary>
internal sealed class CombDetector(double frameSeconds)
{
    /// <summary>The millisecond is folded into at most this many parts, which gives one line fewer beside the tone.</summary>
    private const int MostParts = 32;

    /// <summary>No one line counts for more than this signal-to-noise ratio, since another satellite may happen to lie on it.</summary>
    private const double MostPerLine = 6;

    /// <summary>The other lines must exceed the noise by this many standard deviations, and have this share of the tone's power.</summary>
    private const double Sigmas = 5, LeastShare = 0.01;

    /// <summary>
    /// Data bits make a comb's lines come and go, so one can stand alone for a while. Tones up to this many times the amplitude of the
    /// strongest line seen count as lines too, until so many finds have shown no comb.
    /// </summary>
    private const double AmplitudeMargin = 1.5;
    private const int MemoryFinds = 30;

    private double strongest;
    private int findsSince, lines;

    /// <summary>Whether a comb has lately been seen. Noise passes for one line now and then, but a comb has many.</summary>
    public bool Seen => lines > 1;

    /// <summary>Whether a find is a line of a comb.</summary>
    /// <param name="found">The find.</param>
    /// <param name="dwell">The frames of a search.</param>
    /// <param name="sum">Its sum tone in each of those frames.</param>
    public bool Rejects(Detection found, IReadOnlyList<DelayBins> dwell, Func<int, Chirp> sum)
    {
        bool comb = IsComb(dwell, found.DelayBin, sum, 2 * found.Noise / dwell.Count);
        findsSince = comb ? 0 : findsSince + 1;
        (strongest, lines) = comb ? (Math.Max(strongest, found.Amplitude), lines + 1)
            : findsSince < MemoryFinds ? (strongest, lines) : (0, 0);
        return found.Amplitude < AmplitudeMargin * strongest;
    }

    private bool IsComb(IReadOnlyList<DelayBins> dwell, int delayBin, Func<int, Chirp> sum, double noisePower)
    {
        double step = frameSeconds / DelayBins.SumSamples;
        int parts = Math.Min(MostParts, (int)(CaCode.PeriodSeconds / step));
        (Complex[] samples, Complex[] folded, int[] counts) = (new Complex[DelayBins.SumSamples], new Complex[parts], new int[parts]);
        for (int i = 0; i < dwell.Count; i++)
        {
            dwell[i].ReadSum(delayBin, samples);
            ChirpFit.Remove(samples, step, sum(i), samples);
            Fold(samples, (double)i * samples.Length * step / CaCode.PeriodSeconds, step / CaCode.PeriodSeconds, folded, counts);
        }

        double[] powers =
        [
            .. Enumerable.Range(0, parts).Select(line => Enumerable.Range(0, parts)
                .Aggregate(
                    Complex.Zero, (total, k) => total + folded[k] / (counts[k] * parts) * Oscillator.Phasor(-(double)line * k / parts))
                .Power()),
        ];
        return powers[1..].Average(power => Math.Min(power / noisePower, MostPerLine)) > 1 + Sigmas / Math.Sqrt(parts - 1)
            && powers[1..].Average() > LeastShare * powers[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fold(Complex[] samples, double periods, double stepPeriods, Complex[] folded, int[] counts)
    {
        for (int n = 0; n < samples.Length; n++, periods += stepPeriods)
        {
            int part = (int)((periods - Math.Floor(periods)) * folded.Length);
            folded[part] += samples[n];
            counts[part]++;
        }
    }
}
