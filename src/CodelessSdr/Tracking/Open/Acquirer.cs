using System.Collections.Concurrent;
using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using MathNet.Numerics;

namespace CodelessSdr.Tracking.Open;

/// <summary>A signal to within half a chip and half a Doppler bin.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Start">Where in the samples a code period starts.</param>
/// <param name="Hz">The Doppler shift.</param>
/// <param name="Contrast">The peak's power over the mean of all code phases.</param>
internal readonly record struct Candidate(SatelliteId Satellite, double Start, double Hz, double Contrast);

/// <summary>Searches every code phase and Doppler for an open signal: coherently over a code period, and by power over several.</summary>
internal sealed class Acquirer
{
    /// <summary>This finds C/A of 36 dB-Hz.</summary>
    public const int UsualMilliseconds = 20;

    /// <summary>Fewer samples than this share of the dwell are not searched.</summary>
    private const double LeastShare = 0.4;

    /// <summary>With this many code phases to an element of the waveform, the peak loses 1 dB on average between two.</summary>
    private const double LeastBinsPerElement = 1.5;

    /// <summary>The chance that one cell of noise becomes a candidate. A search has millions, and each candidate is then checked.</summary>
    private const double CellChance = 1e-9;

    /// <summary>Two groups of satellites are searched at once. More would take 6 MB each for the longest code.</summary>
    private static readonly ParallelOptions Threads = new() { MaxDegreeOfParallelism = 2 };

    private readonly OpenSignal signal;
    private readonly double periodSamples;
    private readonly int bins;
    private readonly int mostPeriods;
    private readonly Spectrum spectrum;
    private readonly ConcurrentStack<CircularCorrelator> idle = [];

    /// <summary>Each period's spectrum, and the same half a bin lower.</summary>
    private readonly PlaneBuffer spectra;

    /// <param name="signal">The signal.</param>
    /// <param name="rateHz">The rate of the samples, which are at zero IF.</param>
    /// <param name="milliseconds">The dwell.</param>
    public Acquirer(OpenSignal signal, double rateHz, int milliseconds = UsualMilliseconds)
    {
        this.signal = signal;
        periodSamples = rateHz * signal.ShortMilliseconds * Signal.Millisecond;
        bins = (int)BitOperations.RoundUpToPowerOf2((uint)(LeastBinsPerElement * signal.ShortCode.Length * signal.Slots));
        mostPeriods = Math.Max(1, milliseconds / signal.ShortMilliseconds);
        spectrum = new Spectrum(bins);
        spectra = new PlaneBuffer(bins, 2 * mostPeriods);
    }

    /// <summary>The step between the Dopplers that are tried, which is half a bin.</summary>
    public double StepHz => 0.5 / (signal.ShortMilliseconds * Signal.Millisecond);

    /// <summary>Whether so many samples are enough to search.</summary>
    public bool Suffice(int samples) => PeriodsIn(samples) >= LeastShare * mostPeriods;

    /// <summary>The best cell of each satellite within a range of Doppler, where noise is unlikely to have made it.</summary>
    public List<Candidate> Search(Planes samples, IEnumerable<SatelliteId> satellites, double lowestHz, double highestHz)
    {
        int periods = PeriodsIn(samples.Length);
        int lowest = (int)Math.Round(lowestHz / StepHz);
        int highest = (int)Math.Round(highestHz / StepHz);
        for (int step = lowest; step <= Math.Min(lowest + 1, highest); step++)
        {
            for (int period = 0; period < periods; period++)
            {
                Transform(samples, period, step & 1);
            }
        }

        SatelliteId[][] groups = [.. satellites.Chunk(VectorWidth.Best.Lanes())];
        var best = new Candidate[groups.Length][];
        Parallel.For(0, groups.Length, Threads, group => best[group] = Best(groups[group], periods, lowest, highest));
        return [.. best.SelectMany(cells => cells).Where(cell =>
            cell.Contrast > 0 && SpecialFunctions.GammaUpperRegularized(periods, cell.Contrast * periods) < CellChance)];
    }

    private int PeriodsIn(int samples) => Math.Min(mostPeriods, (int)((samples - 2) / periodSamples));

    private Candidate[] Best(SatelliteId[] group, int periods, int lowestStep, int highestStep)
    {
        CircularCorrelator correlator = idle.TryPop(out CircularCorrelator? used) ? used : new CircularCorrelator(bins);
        foreach ((int lane, SatelliteId satellite) in group.Index())
        {
            lock (spectrum)
            {
                correlator.Load(lane, CodeSpectrum(satellite));
            }
        }

        var best = new Candidate[group.Length];
        for (int step = lowestStep; step <= highestStep; step++)
        {
            for (int period = 0; period < periods; period++)
            {
                correlator.Add(spectra[2 * period + (step & 1)], step >> 1);
            }

            (int Shift, float Peak, float Mean)[] peaks = correlator.TakePeaks();
            for (int i = 0; i < group.Length; i++)
            {
                (int shift, float peak, float mean) = peaks[i];
                if (peak / mean > best[i].Contrast)
                {
                    best[i] = new Candidate(group[i], shift * periodSamples / bins, step * StepHz, peak / mean);
                }
            }
        }

        idle.Push(correlator);
        return best;
    }

    /// <summary>Resamples one code period to the bins, and keeps its spectrum, moved down by no bin or by half of one.</summary>
    private void Transform(Planes samples, int period, int halves)
    {
        // Each bin is the mean of as many points as it has samples, so that the noise between the bins does not alias.
        int points = Math.Max(1, (int)Math.Round(periodSamples / bins));
        Complex turn = 1;
        Complex step = Oscillator.Phasor(-0.5 * halves / bins);
        for (int n = 0; n < bins; n++, turn *= step)
        {
            Complex total = 0;
            for (int point = 0; point < points; point++)
            {
                double position = Math.Max(0, (period + (n + (point - (points - 1) / 2.0) / points) / bins) * periodSamples);
                int at = (int)position;
                float part = (float)(position - at);
                total += new Complex(
                    float.Lerp(samples.Re[at], samples.Re[at + 1], part), float.Lerp(samples.Im[at], samples.Im[at + 1], part));
            }

            spectrum.Bins[n] = turn * total;
        }

        spectrum.Transform(bins);
        Planes kept = spectra[2 * period + halves];
        for (int k = 0; k < bins; k++)
        {
            kept.Re[k] = (float)spectrum.Bins[k].Real;
            kept.Im[k] = (float)spectrum.Bins[k].Imaginary;
        }
    }

    private Complex[] CodeSpectrum(SatelliteId satellite)
    {
        sbyte[] elements = signal.Waveform(satellite);
        int shift = int.Log2(4 * bins);
        int At(long quarterBins) => elements[(quarterBins & (4 * bins - 1)) * elements.Length >> shift];
        for (int n = 0; n < bins; n++)
        {
            // The mean of the code a quarter of a bin before and after, so that the replica is centred on the bin.
            spectrum.Bins[n] = (At(4 * n - 1) + At(4 * n + 1)) / 2.0;
        }

        spectrum.Transform(bins);
        return spectrum.Bins;
    }
}
