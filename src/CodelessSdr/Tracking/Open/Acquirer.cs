using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using MathNet.Numerics;

namespace CodelessSdr.Tracking.Open;

/// <summary>A C/A signal to within half a chip and a few hundred hertz.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Start">Where in the samples a code period starts.</param>
/// <param name="Hz">The Doppler shift.</param>
/// <param name="Contrast">The peak's power over the mean of all code phases.</param>
internal readonly record struct Candidate(SatelliteId Satellite, double Start, double Hz, double Contrast);

/// <summary>Searches every code phase and Doppler for C/A signals: coherently over a code period, and by power over several.</summary>
internal sealed class Acquirer
{
    /// <summary>Satellites' motion (5 kHz) and a clock 10 ppm off (15.75 kHz).</summary>
    public const double WidestHz = 21e3;

    /// <summary>Twenty periods find 36 dB-Hz, and eight are enough to say anything.</summary>
    public const int MostPeriods = 20, LeastPeriods = 8;

    private const int Bins = 2048;
    private const double BinHz = 1 / CaCode.PeriodSeconds;

    /// <summary>
    /// The chance that one cell of noise becomes a candidate. A whole search has five million, and each candidate is then checked.
    /// </summary>
    private const double CellChance = 1e-9;

    private readonly IReadOnlyList<SatelliteId> satellites;
    private readonly double periodSamples;
    private readonly Spectrum spectrum = new(Bins);
    private readonly CircularCorrelator[] groups;

    /// <summary>Each period's spectrum, and the same half a bin lower.</summary>
    private readonly PlaneBuffer spectra = new(Bins, 2 * MostPeriods);
    private int periods;

    public Acquirer(double rateHz, IReadOnlyList<SatelliteId> satellites)
    {
        (this.satellites, periodSamples) = (satellites, rateHz * CaCode.PeriodSeconds);
        groups = [.. satellites.Select(CodeSpectrum).Chunk(CircularCorrelator.Codes).Select(codes => new CircularCorrelator(codes))];
    }

    /// <summary>Takes the samples for the searches that follow, and says whether there are enough.</summary>
    public bool Load(Planes samples)
    {
        periods = Math.Min(MostPeriods, (int)((samples.Length - 2) / periodSamples));
        for (int row = 0; row < 2 * periods; row++)
        {
            Complex turn = 1, step = Oscillator.Phasor(-0.5 * (row % 2) / Bins);
            for (int n = 0; n < Bins; n++, turn *= step)
            {
                double position = (row / 2 + (double)n / Bins) * periodSamples;
                int at = (int)position;
                float part = (float)(position - at);
                spectrum.Bins[n] = turn * new Complex(
                    float.Lerp(samples.Re[at], samples.Re[at + 1], part), float.Lerp(samples.Im[at], samples.Im[at + 1], part));
            }

            spectrum.Transform(Bins);
            Planes kept = spectra[row];
            for (int k = 0; k < Bins; k++)
            {
                (kept.Re[k], kept.Im[k]) = ((float)spectrum.Bins[k].Real, (float)spectrum.Bins[k].Imaginary);
            }
        }

        return periods >= LeastPeriods;
    }

    /// <summary>The best cell of each wanted satellite within a range of Doppler, where noise is unlikely to have made it.</summary>
    public List<Candidate> Search(Func<SatelliteId, bool> wanted, double lowestHz, double highestHz)
    {
        var best = new Candidate[satellites.Count];
        for (int group = 0; group < groups.Length; group++)
        {
            int first = group * CircularCorrelator.Codes;
            bool any = satellites.Skip(first).Take(CircularCorrelator.Codes).Any(wanted);
            for (int halves = (int)Math.Round(2 * lowestHz / BinHz); any && halves <= Math.Round(2 * highestHz / BinHz); halves++)
            {
                for (int period = 0; period < periods; period++)
                {
                    groups[group].Add(spectra[2 * period + (halves & 1)], halves >> 1);
                }

                (int Shift, float Peak, float Mean)[] peaks = groups[group].TakePeaks();
                for (int i = first; i < Math.Min(first + peaks.Length, best.Length); i++)
                {
                    (int shift, float peak, float mean) = peaks[i - first];
                    if (peak / mean > best[i].Contrast)
                    {
                        best[i] = new Candidate(satellites[i], shift * periodSamples / Bins, halves * BinHz / 2, peak / mean);
                    }
                }
            }
        }

        return [.. best.Where(cell => cell.Contrast > 0 && wanted(cell.Satellite)
            && SpecialFunctions.GammaUpperRegularized(periods, cell.Contrast * periods) < CellChance)];
    }

    private Complex[] CodeSpectrum(SatelliteId satellite)
    {
        sbyte[] chips = CaCode.Description.Waveform(satellite);
        for (int n = 0; n < Bins; n++)
        {
            // The mean of the code a quarter of a bin before and after, so that the replica is centred on the bin.
            spectrum.Bins[n] = (chips[(4 * (n + Bins) - 1) * CaCode.Length / (4 * Bins) % CaCode.Length]
                + chips[(4 * n + 1) * CaCode.Length / (4 * Bins)]) / 2.0;
        }

        spectrum.Transform(Bins);
        return [.. spectrum.Bins];
    }
}
