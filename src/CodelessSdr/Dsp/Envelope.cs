using System.Numerics;

namespace CodelessSdr.Dsp;

/// <summary>What tells a jammer in a band from noise, whatever the gain. It comes from a few samples spread over a frame.</summary>
/// <param name="Power">The band's power, in the samples' own units.</param>
/// <param name="Kurtosis">Mean |x|⁴ over the square of mean |x|²: 2 for noise, less if it is clipped, more for bursts.</param>
/// <param name="Sweep">The share of one moving carrier: near 1 for a chirp, and 0 or less for noise, codes and tones.</param>
internal readonly record struct Envelope(double Power, double Kurtosis, double Sweep)
{
    /// <summary>On noise, so many places leave <see cref="Sweep"/> a standard deviation of 1/16.</summary>
    private const int Places = 128;

    /// <summary>The samples that are unpacked at each place.</summary>
    private const int Stretch = 64;

    /// <summary>Places follow the golden ratio, so that no period of a sweep can fall in step with them.</summary>
    private const double Golden = 0.6180339887498949;

    /// <summary>A fast sweep shows at the shortest lag, and one over a small part of the band at the longest.</summary>
    private static ReadOnlySpan<int> Lags => [1, 4, 16];

    /// <summary>
    /// With u = x/|x|, a chirp has u[n+L] u*[n]² u[n−L] near 1, since its frequency hardly changes in L samples, while the mean of
    /// u[n+L] u*[n] vanishes, since it takes all frequencies. For noise of any spectrum the first stays under twice the second's square.
    /// </summary>
    public static Envelope Of(SampleSpan samples, Complex dc, double power, Planes scratch)
    {
        Span<double> bends = stackalloc double[Lags.Length];
        Span<Complex> turns = stackalloc Complex[Lags.Length];
        double squares = 0;
        double fourths = 0;
        for (int place = 0; place < Places; place++)
        {
            int start = (int)(place * Golden % 1 * (samples.Length - Stretch));
            Planes near = samples.Slice(start, Stretch).AsFloats(scratch);
            Complex middle = At(near, 0, dc);
            for (int k = 0; k < Lags.Length; k++)
            {
                Complex later = At(near, Lags[k], dc);
                Complex after = Unit(later * Complex.Conjugate(middle));
                Complex before = Unit(At(near, -Lags[k], dc) * Complex.Conjugate(middle));
                bends[k] += (after * before).Real;
                turns[k] += after;
                squares += later.Power();
                fourths += later.Power() * later.Power();
            }
        }

        double sweep = double.NegativeInfinity;
        for (int k = 0; k < Lags.Length; k++)
        {
            sweep = Math.Max(sweep, bends[k] / Places - 2 * (turns[k] / Places).Power());
        }

        return new Envelope(power, fourths * Places * Lags.Length / (squares * squares), sweep);
    }

    private static Complex At(Planes near, int lag, Complex dc) => new Complex(near.Re[Stretch / 2 + lag], near.Im[Stretch / 2 + lag]) - dc;

    private static Complex Unit(Complex value) => value.Power() is > 0 and var power ? value * (1 / Math.Sqrt(power)) : 0;
}
