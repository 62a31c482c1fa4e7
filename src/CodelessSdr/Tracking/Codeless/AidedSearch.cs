using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>
/// Looks for one C/A satellite's tones. Its L1 carrier says where they are, but for what L2 does of its own (the ionosphere, and any LO
/// error), which moves the two by equal and opposite amounts.
/// </summary>
internal sealed class AidedSearch(FrameLayout layout, int lockNumber)
{
    public const double LongestDwellSeconds = 8;

    /// <summary>The chance that one look at pure noise reports the tones.</summary>
    private const double FalseAlarmChance = 1e-6;

    /// <summary>How far L2 may be from where L1 puts it: by the ionosphere, and when the LOs are off.</summary>
    private const double UsualOffsetHz = 0.5, MostOffsetHz = 20;

    /// <summary>A look needs the first number of frames. With fewer than the second, their own spectrum cannot show the noise.</summary>
    private const int LeastFrames = 3, SpectrumFrames = 8;

    /// <summary>So in the first frames the noise is measured at these many cycles per frame from the difference tone.</summary>
    private static readonly int[] NoiseOffsets = [-59, -53, -47, -41, -37, -31, 31, 37, 41, 47, 53, 59];

    private readonly int delayBins = layout.Lags.BinDelays.Length, capacity = (int)(LongestDwellSeconds / layout.FrameSeconds);
    private readonly Complex[] lags = new Complex[layout.Lags.Count];

    /// <summary>For each frame, each delay bin's sum and difference.</summary>
    private readonly List<Complex> history = [];
    private Spectrum? sumSpectrum, differenceSpectrum;
    private MasterMeasurement newest;
    private double newestSeconds, earlyNoise;

    public int Lock => lockNumber;

    /// <summary>The time of the next frame at which to look.</summary>
    public double DueSeconds { get; set; }

    private int Frames => history.Count / (2 * delayBins);

    public void Add(Frame frame, MasterMeasurement ca)
    {
        if (Frames >= 2 * capacity)
        {
            history.RemoveRange(0, capacity * 2 * delayBins);
        }

        (newest, newestSeconds) = (ca, frame.Seconds);
        NcoState sum = ca.Carrier * Tones.SumPerL1;
        foreach (int cycles in Frames < SpectrumFrames - 1 ? NoiseOffsets : [])
        {
            frame.Integrate(
                Tone.Difference, Line.Centre, sum * Tones.DifferencePerSum + new NcoState(0, cycles / layout.FrameSeconds), lags);
            earlyNoise += layout.Lags.BinWeights.Average(weights => Sums.Weigh(lags, weights).Power()) / NoiseOffsets.Length;
        }

        AddBins(frame, Tone.Sum, sum);
        AddBins(frame, Tone.Difference, sum * Tones.DifferencePerSum);
    }

    /// <summary>Looks at the newest frames, and gives what it finds at the time of the next frame to be tracked.</summary>
    public Detection? Look(double dwellSeconds, double nextSeconds, KnownTones known)
    {
        int count = Math.Min(Math.Min(Frames, capacity), (int)Math.Round(dwellSeconds / layout.FrameSeconds));
        double seconds = count * layout.FrameSeconds;
        if (count < LeastFrames)
        {
            return null;
        }

        (int delayBin, double hz, double noisePower) = Strongest(count);
        (Chirp sum, double sumAmplitude) = ChirpFit.Refine(
            Series(Tone.Sum, delayBin, count), layout.FrameSeconds, new Chirp(0, hz, 0), freeRate: false);
        (Chirp difference, double differenceAmplitude) =
            ChirpFit.Refine(Series(Tone.Difference, delayBin, count), layout.FrameSeconds, new Chirp(0, -hz, 0), freeRate: false);

        double sumHz = newest.Carrier.Hz * Tones.SumPerL1;
        double sumSnr = known.OwnSnr(Tone.Sum, sumHz + sum.Hz, sumAmplitude, noisePower, seconds);
        double differenceSnr = known.OwnSnr(
            Tone.Difference, sumHz * Tones.DifferencePerSum + difference.Hz, differenceAmplitude, noisePower, seconds);
        double usualHz = UsualOffsetHz + 0.5 / seconds;
        double cells = 4 * delayBins * (Math.Abs(hz) <= usualHz ? usualHz : MostOffsetHz) * seconds;
        if (!(Detection.Evidence(sumSnr, differenceSnr) > Detection.Threshold(cells, FalseAlarmChance)))
        {
            return null;
        }

        // Both tones measure the one offset, so their mean is the better estimate of it.
        double ahead = nextSeconds - newestSeconds + (count - 1) / 2.0 * layout.FrameSeconds, offsetHz = (sum.Hz - difference.Hz) / 2;
        return new Detection(
            (sum with { Hz = offsetHz }).After(ahead), (difference with { Hz = -offsetHz }).After(ahead),
            (sumAmplitude + differenceAmplitude) / 2, noisePower * count / 2, (sumSnr + differenceSnr) / 2, seconds, delayBin, newest);
    }

    private void AddBins(Frame frame, Tone tone, NcoState steering)
    {
        frame.Integrate(tone, Line.Centre, steering, lags);
        foreach (double[] weights in layout.Lags.BinWeights)
        {
            history.Add(Sums.Weigh(lags, weights));
        }
    }

    private Complex[] Series(Tone tone, int delayBin, int count)
    {
        var series = new Complex[count];
        for (int i = 0; i < count; i++)
        {
            series[i] = history[((Frames - count + i) * 2 + (int)tone) * delayBins + delayBin];
        }

        return series;
    }

    private (int DelayBin, double Hz, double NoisePower) Strongest(int count)
    {
        Spectrum sum = Spectrum.Padded(count, ref sumSpectrum), difference = Spectrum.Padded(count, ref differenceSpectrum);
        double binHz = 1 / (sum.Bins.Length * layout.FrameSeconds), most = -1, noise = 0;
        int reach = (int)(Math.Min(MostOffsetHz, BlindSearch.UsableShare / layout.FrameSeconds) / binHz);
        (int DelayBin, int Bin) best = default;
        for (int delayBin = 0; delayBin < delayBins; delayBin++)
        {
            Series(Tone.Sum, delayBin, count).CopyTo(sum.Bins, 0);
            Series(Tone.Difference, delayBin, count).CopyTo(difference.Bins, 0);
            sum.Transform(count);
            difference.Transform(count);
            noise += (sum.NoisePower() + difference.NoisePower()) / (2 * delayBins);
            for (int bin = -reach; bin <= reach; bin++)
            {
                double evidence = Detection.Evidence(sum.Power(bin), difference.Power(-bin));
                (best, most) = evidence > most ? ((delayBin, bin), evidence) : (best, most);
            }
        }

        return (best.DelayBin, best.Bin * binHz, (count < SpectrumFrames ? earlyNoise * count / Frames : noise) / ((double)count * count));
    }
}
