using CodelessSdr.Dsp;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Open;

namespace CodelessSdr.Diagnostics;

/// <summary>A break in a stream of samples, which lies somewhere between two times.</summary>
/// <param name="FromSeconds">Up to here the samples belong to what came before.</param>
/// <param name="UntilSeconds">From here on they belong to what follows.</param>
/// <param name="IsMarked">Whether the metadata tells of it. Otherwise it is a jump, which only the signals show.</param>
internal readonly record struct StreamBreak(double FromSeconds, double UntilSeconds, bool IsMarked = false)
{
    public double Seconds => (FromSeconds + UntilSeconds) / 2;
}

/// <summary>
/// Finds where samples were lost or stale ones were left, as steps in the code phases of the strongest C/A signals. Each code is
/// acquired afresh every few milliseconds, so stretches too short to track are seen. A loss of whole code periods is not.
/// </summary>
internal static class JumpProbe
{
    /// <summary>A code period is summed into this many samples, of about half a chip.</summary>
    private const int Bins = 2048;

    /// <summary>One to find a step, and two to confirm it.</summary>
    private const int MostSatellites = 3;

    /// <summary>C/N0 times the window's length, as a ratio, at which a peak is nearly always found.</summary>
    private const double WindowSnr = 70;

    /// <summary>A peak moves by up to a bin of half a chip through rounding, and by this many a second at 21 kHz of Doppler.</summary>
    private const double RoundingBins = 1.5, DriftBinsPerSecond = 28;

    /// <summary>The breaks in a source's first band, in order.</summary>
    public static List<StreamBreak> Look(ISampleSource source, IEnumerable<L1Sighting> satellites, CancellationToken stop)
    {
        CodePhase[] codes = [.. satellites.Where(one => CaCode.Satellites.Contains(one.Satellite))
            .OrderByDescending(one => one.Cn0DbHz).Take(MostSatellites).Select(one => new CodePhase(one))];
        double rateHz = source.Info.RateHz, periodSamples = rateHz * CaCode.PeriodSeconds;
        PlaneBuffer samples = new(VectorWidths.RoundUp((int)periodSamples + 1), 2), period = new(Bins);
        List<StreamBreak> breaks = [];
        (long origin, long position, int periods, int filled) = (0, 0, 0, 0);
        while (!stop.IsCancellationRequested)
        {
            long start = origin + (long)(periods * periodSamples);
            int length = (int)(origin + (long)((periods + 1) * periodSamples) - start);
            Planes l1 = samples[0].Slice(filled, length - filled), l2 = samples[1].Slice(filled, length - filled);
            SampleRead read = source.Read(l1.Re, l1.Im, l2.Re, l2.Im);
            if (read.Count == 0)
            {
                break;
            }

            if (read.Gap is { LostSamples: var lost })
            {
                breaks.Add(new StreamBreak(position / rateHz, (position + lost) / rateHz, IsMarked: true));
                Array.ForEach(codes, code => code.Restart());
                (position, origin, periods, filled) = (position + lost + read.Count, position + lost + read.Count, 0, 0);
                continue;
            }

            (position, filled) = (position + read.Count, filled + read.Count);
            if (filled == length)
            {
                Resample(samples[0], periodSamples, Oscillator.FromIndex(-source.Info.L1OffsetHz, rateHz, start), period.All);
                Array.ForEach(codes, code => code.Add(period.All, position / rateHz));
                (periods, filled) = (periods + 1, 0);
            }
        }

        return [.. breaks.Concat(Confirmed(codes)).OrderBy(one => one.FromSeconds)];
    }

    /// <summary>The strongest signal's steps that another signal shows too, if there is another.</summary>
    private static IEnumerable<StreamBreak> Confirmed(CodePhase[] codes) => codes.Take(1).SelectMany(code => code.Steps).Where(step =>
        codes.Length == 1
        || codes.Skip(1).SelectMany(code => code.Steps)
            .Any(other => other.FromSeconds < step.UntilSeconds && step.FromSeconds < other.UntilSeconds));

    /// <summary>Takes one code period to zero IF, and sums it into bins of half a chip.</summary>
    private static void Resample(Planes samples, double periodSamples, Oscillator carrier, Planes bins)
    {
        (System.Numerics.Complex dc, double gain) = Conditioner.Measure(samples);
        carrier.Mix(samples, dc, gain, samples);
        for (int bin = 0; bin < Bins; bin++)
        {
            int from = (int)(bin * periodSamples / Bins), until = Math.Max(from + 1, (int)((bin + 1) * periodSamples / Bins));
            (float re, float im) = (0, 0);
            for (int n = from; n < until; n++)
            {
                (re, im) = (re + samples.Re[n], im + samples.Im[n]);
            }

            (bins.Re[bin], bins.Im[bin]) = (re, im);
        }
    }

    /// <summary>Follows one satellite's code phase, by acquiring it at its known Doppler.</summary>
    private sealed class CodePhase
    {
        private readonly L1Sighting satellite;
        private readonly Acquirer acquirer;
        private readonly PlaneBuffer samples;
        private readonly int window;
        private (double Bin, double Seconds)? last;
        private int added;

        public CodePhase(L1Sighting satellite)
        {
            this.satellite = satellite;
            double periods = WindowSnr / (double.Exp10(satellite.Cn0DbHz / 10) * CaCode.PeriodSeconds);
            window = (int)Math.Clamp(Math.Ceiling(periods), 1, Acquirer.UsualMilliseconds);
            acquirer = new Acquirer(CaCode.Description, Bins / CaCode.PeriodSeconds, window);
            samples = new PlaneBuffer(window * Bins + VectorWidths.MaxLanes);
        }

        public List<StreamBreak> Steps { get; } = [];

        public void Restart()
        {
            last = null;
            added = 0;
        }

        /// <summary>Adds a code period that ends at some time.</summary>
        public void Add(Planes period, double seconds)
        {
            period.CopyTo(samples.All.Slice(added * Bins));
            added = (added + 1) % window;
            double hz = satellite.DopplerHz;
            if (added > 0 || acquirer.Search(samples.All, [satellite.Satellite], hz, hz) is not [Candidate found])
            {
                return;
            }

            // The window with the jump in it may show either code phase.
            if (last is var (bin, earlier)
                && Math.Abs(Math.IEEERemainder(found.Start - bin, Bins)) > RoundingBins + DriftBinsPerSecond * (seconds - earlier))
            {
                Steps.Add(new StreamBreak(earlier - window * CaCode.PeriodSeconds, seconds));
            }

            last = (found.Start, seconds);
        }
    }
}
