using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>
/// Finds satellites with no code. The difference tone is as strong as the sum tone and has an eighth of its Doppler and Doppler rate, so
/// its spectrum is cheap to search. Each peak in it is then asked for a sum tone at 137/17 of its frequency.
/// </summary>
internal sealed class BlindSearch(FrameLayout layout, CombDetector? sharedCombs = null)
{
    /// <summary>The chance that one search of pure noise reports a satellite.</summary>
    private const double FalseAlarmChance = 1e-6;

    /// <summary>The chance that noise supplies a sum tone for a given peak, which matters when that peak is a spur.</summary>
    private const double FalsePartnerChance = 1e-4;

    /// <summary>Peaks from this signal-to-noise ratio are tried, strongest first, up to a number that no real sky reaches.</summary>
    private const double LeastSnr = 9;
    private const int MostCandidates = 48;

    /// <summary>
    /// The sum tone's rate lies from −1.7 Hz/s to zero. The margin is for the ionosphere and the clock, and for mirrored bands.
    /// </summary>
    private const double MeanRate = -0.85, RateSpread = 1.0, MostRate = 2;

    /// <summary>How far from 137/17 the sum tone may lie: usually, and when the LOs are off by a few hertz.</summary>
    private const double UsualMismatchHz = 1.5, MostMismatchHz = 20;

    /// <summary>Noise in the difference tone's frequency puts the sum tone up to this many cycles over the dwell from its place.</summary>
    private const double OwnCycles = 2;

    /// <summary>A second sum tone counts from this signal-to-noise ratio, and from this share of the first one's power.</summary>
    private const double RivalSnr = 16, RivalShare = 0.15;

    /// <summary>The spectra end at this share of the frame rate, short of where they alias.</summary>
    public const double UsableShare = 0.45;

    private readonly double frameSeconds = layout.FrameSeconds;
    private readonly CombDetector combs = sharedCombs ?? new CombDetector(layout.FrameSeconds);
    private Spectrum? wide, narrow;
    private Complex[] stream = [];

    /// <param name="dwell">The delay bins of consecutive frames.</param>
    /// <param name="nextFrame">Which of them the detections are to be given at.</param>
    /// <param name="known">The tones to pass over. Those found are added.</param>
    public List<Detection> Run(IReadOnlyList<DelayBins> dwell, int nextFrame, KnownTones known)
    {
        double seconds = dwell.Count * frameSeconds;

        // Each rate tried is within 0.15 cycle of the truth at the ends of the dwell.
        int rates = (int)Math.Ceiling(RateSpread * Tones.DifferencePerSum * seconds * seconds / 1.2);
        List<Candidate> candidates =
            [.. Enumerable.Range(0, layout.Lags.BinDelays.Length).SelectMany(delayBin => Peaks(dwell, delayBin, rates, known))];
        candidates.Sort((a, b) => b.Amplitude.CompareTo(a.Amplitude));

        double cells = (double)dwell.Count * DelayBins.DifferenceSamples * layout.Lags.BinDelays.Length * rates;
        List<Detection> found = [];
        (int tried, double middle) = (0, (dwell.Count - 1) / 2.0);
        foreach (Candidate candidate in candidates)
        {
            double snr = known.OwnSnr(Tone.Difference, candidate.Hz, candidate.Amplitude, candidate.NoisePower, seconds);
            if (snr < LeastSnr)
            {
                continue;
            }

            if (Confirm(dwell, candidate, rates, cells, known) is Detection detection
                && !combs.Rejects(detection, dwell, i => detection.Sum.After((i - middle) * frameSeconds)))
            {
                known.Add(Tone.Sum, detection.Sum.Hz, detection.Amplitude);
                double ahead = (nextFrame - middle) * frameSeconds;
                found.Add(detection with { Sum = detection.Sum.After(ahead), Difference = detection.Difference.After(ahead) });
            }

            // Satellite or spur, it stands in the other delay bins too, and has sidelobes.
            known.Add(Tone.Difference, candidate.Hz, candidate.Amplitude);
            if (++tried == MostCandidates)
            {
                break;
            }
        }

        return found;
    }

    private List<Candidate> Peaks(IReadOnlyList<DelayBins> dwell, int delayBin, int rates, KnownTones known)
    {
        Span<Complex> samples = ReadDifference(dwell, delayBin);
        double step = frameSeconds / DelayBins.DifferenceSamples, seconds = dwell.Count * frameSeconds;
        Spectrum spectrum = Spectrum.Padded(samples.Length, ref wide);
        List<Candidate> peaks = [];
        for (int i = 0; i < rates; i++)
        {
            double rate = (MeanRate + RateSpread * ((2.0 * i + 1) / rates - 1)) * Tones.DifferencePerSum;
            ChirpFit.Remove(samples, step, new Chirp(0, 0, rate), spectrum.Bins);
            spectrum.Transform(samples.Length);
            double noise = spectrum.NoisePower(), least = noise > 0 ? LeastSnr * noise : double.PositiveInfinity;
            double scale = 1.0 / samples.Length;
            for (int bin = -spectrum.Bins.Length / 2; bin < spectrum.Bins.Length / 2; bin++)
            {
                double power = spectrum.Power(bin);
                if (power > least && power >= spectrum.Power(bin - 1) && power > spectrum.Power(bin + 1))
                {
                    var peak = new Candidate(
                        delayBin, bin / (spectrum.Bins.Length * step), rate, Math.Sqrt(power) * scale, noise * scale * scale);
                    if (known.OwnSnr(Tone.Difference, peak.Hz, peak.Amplitude, peak.NoisePower, seconds) >= LeastSnr)
                    {
                        peaks.Add(peak);
                    }
                }
            }
        }

        return peaks;
    }

    private Span<Complex> ReadDifference(IReadOnlyList<DelayBins> dwell, int delayBin)
    {
        int length = dwell.Count * DelayBins.DifferenceSamples;
        stream = stream.Length < length ? new Complex[length] : stream;
        for (int i = 0; i < dwell.Count; i++)
        {
            dwell[i].ReadDifference(delayBin, stream.AsSpan(i * DelayBins.DifferenceSamples));
        }

        return stream.AsSpan(0, length);
    }

    /// <summary>Looks for a peak's sum tone, and gives both tones at the middle of the dwell if it is there.</summary>
    private Detection? Confirm(
        IReadOnlyList<DelayBins> dwell, Candidate peak, int differenceRates, double differenceCells, KnownTones known)
    {
        double seconds = dwell.Count * frameSeconds, expectedHz = peak.Hz / Tones.DifferencePerSum;
        var sums = new Complex[dwell.Count];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = dwell[i].IntegrateSum(
                peak.DelayBin, new Chirp(0, expectedHz, 0).After((i - (sums.Length - 1) / 2.0) * frameSeconds).NcoState);
        }

        double rateStep = 2 / (seconds * seconds), reach = differenceRates == 1 ? MostRate : 1.5 * RateSpread / differenceRates;
        double middleRate = differenceRates == 1 ? 0 : peak.Rate / Tones.DifferencePerSum;
        int rateSteps = (int)(reach / rateStep);
        (Chirp guess, double rivalPower) = Strongest(
            sums, Enumerable.Range(-rateSteps, 2 * rateSteps + 1).Select(i => middleRate + i * rateStep));
        (Chirp sum, double sumAmplitude) = ChirpFit.Refine(sums, frameSeconds, guess, freeRate: rateSteps > 0);

        double usualHz = UsualMismatchHz + 4 / seconds;
        double sumCells = 2 * (Math.Abs(sum.Hz) < usualHz ? usualHz : MostMismatchHz) * seconds * (2 * rateSteps + 1);
        sum = sum with { Hz = sum.Hz + expectedHz, HzPerSecond = rateSteps > 0 ? sum.HzPerSecond : MeanRate };
        double sumSnr = known.OwnSnr(Tone.Sum, sum.Hz, sumAmplitude, peak.NoisePower, seconds);
        if (sumSnr < Math.Log(sumCells / FalsePartnerChance))
        {
            return null;
        }

        // Two sum tones under one difference peak are two satellites crossing. In a strong signal they may be one that a TCXO has smeared.
        if (rivalPower > Math.Max(RivalSnr * peak.NoisePower, RivalShare * sumAmplitude * sumAmplitude) && sumSnr < 2 * dwell.Count)
        {
            return null;
        }

        (Chirp difference, double amplitude) = ChirpFit.Refine(
            ReadDifference(dwell, peak.DelayBin), frameSeconds / DelayBins.DifferenceSamples,
            new Chirp(0, peak.Hz, sum.HzPerSecond * Tones.DifferencePerSum), freeRate: false);
        double snr = known.OwnSnr(Tone.Difference, difference.Hz, amplitude, peak.NoisePower, seconds);
        amplitude = Math.Max(amplitude, (amplitude + sumAmplitude) / 2);
        return Detection.Evidence(sumSnr, snr) < Detection.Threshold(differenceCells * sumCells, FalseAlarmChance) ? null
            : new Detection(sum, difference, amplitude, peak.NoisePower * dwell.Count / 2, Math.Min(snr, sumSnr), seconds, peak.DelayBin);
    }

    /// <summary>
    /// The strongest chirp near zero frequency, and the power of the strongest other tone near enough to share its difference peak.
    /// </summary>
    private (Chirp Chirp, double RivalPower) Strongest(Complex[] samples, IEnumerable<double> rates)
    {
        Spectrum spectrum = Spectrum.Padded(samples.Length, ref narrow);
        double binHz = 1 / (spectrum.Bins.Length * frameSeconds), seconds = samples.Length * frameSeconds;
        int reach = (int)(Math.Min(MostMismatchHz + 4 / seconds, UsableShare / frameSeconds) / binHz);
        List<Chirp> chirps = [];
        List<double> powers = [];
        foreach (double rate in rates)
        {
            ChirpFit.Remove(samples, frameSeconds, new Chirp(0, 0, rate), spectrum.Bins);
            spectrum.Transform(samples.Length);
            for (int bin = -reach; bin <= reach; bin++)
            {
                chirps.Add(new Chirp(0, bin * binHz, rate));
                powers.Add(spectrum.Power(bin) / ((double)samples.Length * samples.Length));
            }
        }

        // A neighbour's sum tone may be the stronger, so one at the expected place wins with a third of its power.
        Chirp best =
            chirps[Enumerable.Range(0, chirps.Count).MaxBy(i => powers[i] * (Math.Abs(chirps[i].Hz) * seconds < OwnCycles ? 3 : 1))];
        double rival = 0;
        for (int i = 0; i < chirps.Count; i++)
        {
            // At a wrong rate the best tone itself spreads out.
            double cycles = Math.Abs(chirps[i].Hz - best.Hz) * seconds,
                spread = Math.Abs(chirps[i].HzPerSecond - best.HzPerSecond) * seconds * seconds / 2;
            rival = cycles > KnownTones.ResolvedCycles + spread && cycles * Tones.DifferencePerSum < KnownTones.ResolvedCycles
                ? Math.Max(rival, powers[i])
                : rival;
        }

        return (best, rival);
    }

    /// <summary>A peak of the difference product, with the mean noise power of a bin on the scale of its amplitude.</summary>
    private readonly record struct Candidate(int DelayBin, double Hz, double Rate, double Amplitude, double NoisePower);
}
