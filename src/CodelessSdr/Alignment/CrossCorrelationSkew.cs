using System.Numerics;
using System.Numerics.Tensors;
using FftFlat;

namespace CodelessSdr.Alignment;

/// <summary>
/// Finds the skew with no code, from the P(Y) signal that both bands carry. Each band is multiplied by a delayed conjugate of itself, which
/// removes the carrier and so the search over Doppler, and the two results are cross-correlated. That squares the loss, so it needs a bench
/// signal of about 63 dB-Hz, but it takes only half a second of samples.
/// </summary>
internal static class CrossCorrelationSkew
{
    /// <summary>The FFT's length. Half of it is the stretch that is correlated, and half the lags that one transform covers.</summary>
    private const int Length = 1 << 19, Stretch = Length / 2;

    /// <summary>The delay of the self-product: longer than a P chip at any rate up to 100 MS/s, and short against any Doppler.</summary>
    private const int ProductDelay = 12;

    /// <summary>Noise passes this many standard deviations once in 10¹¹ lags, and there are some 10⁷.</summary>
    private const double DetectionSigmas = 7;

    /// <summary>
    /// The peak must stand so many standard deviations above any other, since C/A on both bands repeats every millisecond.
    /// </summary>
    private const double MarginSigmas = 3;

    /// <summary>The lags on each side that belong to the peak, and that are interpolated to find its top.</summary>
    private const int PeakLags = 2 * ProductDelay, InterpolatedLags = 8, StepsPerSample = 64;

    /// <summary>
    /// The bands' Dopplers and LO errors differ by up to 2 kHz, which turns their product by a fifth of a cycle in this time.
    /// </summary>
    private const double CoherentSeconds = 1e-4;

    /// <summary>The samples that a snapshot needs beyond the longest skew.</summary>
    public const int ExtraSamples = Stretch + 2 * PeakLags;

    /// <summary>How many samples later L2 lies than L1, the ionosphere's delay included, or null if no peak stands out.</summary>
    public static double? Find(Snapshot snapshot)
    {
        var fft = new FastFourierTransform(Length);
        (Complex[] reference, Complex[] work, double[] lags) = (new Complex[Length], new Complex[Length], new double[Stretch]);
        List<(int Lag, double Sigmas)> peaks = [];
        for (int early = 0; early < 2; early++)
        {
            Array.Clear(reference);
            Load(snapshot, early, 0, reference.AsSpan(0, Stretch), Complex.One);
            fft.Forward(reference);

            // The products are real, so one transform takes two stretches of lags: one as its real part and one as its imaginary part.
            int lastLag = snapshot.Length - ExtraSamples;
            for (int first = 0; first <= lastLag; first += 2 * Stretch)
            {
                Array.Clear(work);
                Load(snapshot, 1 - early, first, work, Complex.One);
                Load(snapshot, 1 - early, first + Stretch, work, Complex.ImaginaryOne);
                fft.Forward(work);
                for (int k = 0; k < Length; k++)
                {
                    work[k] *= Complex.Conjugate(reference[k]);
                }

                fft.Inverse(work);
                for (int part = 0, from = first; part < 2 && from <= lastLag; part++, from += Stretch)
                {
                    for (int k = 0; k < Stretch; k++)
                    {
                        lags[k] = part == 0 ? work[k].Real : work[k].Imaginary;
                    }

                    peaks.AddRange(TwoHighest(lags, Math.Min(Stretch, lastLag - from + 1))
                        .Select(peak => ((early == 0 ? 1 : -1) * (from + peak.Lag), peak.Sigmas)));
                }
            }
        }

        (int lag, double sigmas) = peaks.MaxBy(peak => peak.Sigmas);
        double rival = peaks.Where(peak => Math.Abs(peak.Lag - lag) > PeakLags).Max(peak => peak.Sigmas);
        return sigmas > Math.Max(DetectionSigmas, rival + MarginSigmas) ? lag + Fraction(snapshot, lag) : null;
    }

    /// <summary>Adds a band's self-product, less its mean, to one part of a transform's input.</summary>
    private static void Load(Snapshot snapshot, int band, int first, Span<Complex> destination, Complex part)
    {
        int count = Math.Min(destination.Length, snapshot.Length - ProductDelay - first);
        if (count <= 0)
        {
            return;
        }

        ReadOnlySpan<sbyte> re = snapshot.Re(band)[first..], im = snapshot.Im(band)[first..];
        long total = 0;
        for (int n = 0; n < count; n++)
        {
            total += re[n] * re[n + ProductDelay] + im[n] * im[n + ProductDelay];
        }

        double mean = total / (double)count;
        for (int n = 0; n < count; n++)
        {
            destination[n] += part * (re[n] * re[n + ProductDelay] + im[n] * im[n + ProductDelay] - mean);
        }
    }

    /// <summary>The highest of the first lags, and the highest away from that, against the RMS of all, which a spur raises too.</summary>
    private static (int Lag, double Sigmas)[] TwoHighest(double[] lags, int count)
    {
        double rms = Math.Max(Math.Sqrt(TensorPrimitives.SumOfSquares<double>(lags) / lags.Length), double.Epsilon);
        var highest = new (int, double)[2];
        for (int i = 0; i < highest.Length; i++)
        {
            int lag = TensorPrimitives.IndexOfMax<double>(lags.AsSpan(0, count));
            highest[i] = (lag, lags[lag] / rms);
            lags.AsSpan(Math.Max(0, lag - PeakLags)..Math.Min(count, lag + PeakLags + 1)).Clear();
        }

        return highest;
    }

    /// <summary>
    /// The top of the plain product's peak, from the whole lag. Each short block is turned by the phase of the block before it, whose
    /// noise is independent, and the sum is interpolated as the band-limited function that it is.
    /// </summary>
    private static double Fraction(Snapshot snapshot, int lag)
    {
        int block = (int)(CoherentSeconds * snapshot.RateHz), start = Math.Max(0, -lag) + InterpolatedLags;
        Complex[] profile = new Complex[2 * InterpolatedLags + 1];
        Complex before = default;
        for (int first = start; first + block < start + Stretch; first += block)
        {
            Complex centre = default;
            for (int k = 0; k < profile.Length; k++)
            {
                Complex sum = default;
                for (int n = first, shift = lag + k - InterpolatedLags; n < first + block; n++)
                {
                    sum += snapshot.At(0, n) * Complex.Conjugate(snapshot.At(1, n + shift));
                }

                profile[k] += sum * Complex.Conjugate(before);
                centre = k == InterpolatedLags ? sum : centre;
            }

            before = centre;
        }

        double Height(double at) => profile
            .Select((value, k) => value * BandShifter.Interpolator(k - InterpolatedLags - at, InterpolatedLags))
            .Aggregate(Complex.Add).Magnitude;
        return Enumerable.Range(-StepsPerSample, 2 * StepsPerSample + 1).Select(step => step / (double)StepsPerSample).MaxBy(Height);
    }
}
