using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Loops;
using MathNet.Numerics;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Finds a master lock's second signal. The master gives the Doppler, and the code phase within its own code. What is left is searched in
/// three steps: the places and delays of the short code by power, then the tops of both signals' peaks, and last the long code coherently.
/// </summary>
internal sealed class PairSearch
{
    /// <summary>How far the peaks are searched to each side. It takes in a reflection's pull on the master, and BOC's side peaks.</summary>
    public const double PeakReachSeconds = 0.6e-6;

    /// <summary>Each code is searched for this long, which finds a signal of about 28 dB-Hz.</summary>
    private const double DwellSeconds = 0.3;

    /// <summary>The chance that noise in one cell passes for the short code in one look. The long one is then searched in vain.</summary>
    private const double ShortFalseAlarm = 1e-6;

    /// <summary>Trial delays lie this share of an element apart, which loses at most 2.5 dB.</summary>
    private const double DelayStepElements = 0.5;

    /// <summary>The peaks' tops are known well enough at this signal-to-noise ratio.</summary>
    private const double PeakSnr = 80;

    /// <summary>A weak signal's are searched for no longer than this. Its loops do the rest.</summary>
    private const double PeakSeconds = 0.1;

    /// <summary>How far the second carrier may lie from where L1's puts it: 500 Hz between the LOs, and a margin.</summary>
    private const double LoReachHz = 600;

    /// <summary>Trial carriers lie this far apart, which loses under 1 dB in the longest frame.</summary>
    private const double LoStepHz = 30;

    private readonly OpenPair pair;
    private readonly double frameSeconds;
    private readonly double spacingSeconds;
    private CodeCell[] cells = [];
    private (CodePower First, CodePower Second)[] powers = [];
    private SearchStep step = SearchStep.ShortCode;
    private CodeSearch? longSearch;
    private int frames;

    public PairSearch(OpenPair pair, FrameLayout layout, double spacingSeconds)
    {
        this.pair = pair;
        this.spacingSeconds = spacingSeconds;
        frameSeconds = layout.FrameSeconds;
        double delayStep = Math.Max(DelayStepElements / pair.Second.ElementHz, spacingSeconds);
        int reach = (int)(layout.DelayReachSeconds / delayStep + 0.5);
        Begin(
            from place in Enumerable.Range(0, Math.Max(1, pair.Second.ShortMilliseconds / pair.First.ShortMilliseconds))
            from i in Enumerable.Range(-reach, 2 * reach + 1)
            select new CodeCell(place * pair.First.ShortMilliseconds, layout.Lags.UsualDelaySeconds + i * delayStep));
    }

    public bool Failed { get; private set; }

    /// <summary>Whether it has found the short code and its peak, and waits for <see cref="BeginLongCode"/>.</summary>
    public bool IsReady => step == SearchStep.LongCode && longSearch is null;

    public bool IsOnLongCode => longSearch is not null;

    /// <summary>Goes on to the long code.</summary>
    /// <param name="offsetHz">How far the second carrier lies from where L1's puts it, or null to search for that too.</param>
    public void BeginLongCode(double? offsetHz)
    {
        int known = Math.Max(pair.First.ShortMilliseconds, pair.Second.ShortMilliseconds);
        int reach = offsetHz is null ? (int)(LoReachHz / LoStepHz) : 0;
        IEnumerable<CodeCell> places =
            from period in Enumerable.Range(0, pair.Second.LongMilliseconds / known)
            from i in Enumerable.Range(-reach, 2 * reach + 1)
            select cells[0] with { PeriodZero = cells[0].PeriodZero + period * known, OffsetHz = offsetHz ?? i * LoStepHz };
        longSearch = new CodeSearch(Technique.OpenCodes, places, frameSeconds, DwellSeconds);
    }

    /// <summary>Asks for this frame's replicas, given how far the second carrier is thought to lie from where L1's puts it.</summary>
    public void Request(MasterMeasurement master, double offsetHz, List<Replica> replicas)
    {
        longSearch?.Request(master, replicas);
        foreach (CodeCell cell in step == SearchStep.LongCode ? [] : cells)
        {
            replicas.Add((cell with { OffsetHz = offsetHz }).Replica(master, Technique.OpenCodes, 0) with { Step = step });
        }
    }

    /// <summary>Takes the sums of the replicas asked for, and gives the signal once it is found.</summary>
    public CodeDetection? Add(ArraySegment<OpenSums> sums)
    {
        if (step == SearchStep.LongCode)
        {
            CodeDetection? found = longSearch?.Add(i => sums[i].Pilot);
            Failed = found is null && longSearch?.Failed == true;

            // A data component that shares the time with the pilot is tracked too, and doubles the power.
            return found is null ? null : found with { Snr = pair.Second.Slots * found.Snr };
        }

        frames++;
        for (int i = 0; i < cells.Length; i++)
        {
            powers[i] = (powers[i].First + sums[i].First, powers[i].Second + sums[i].Second);
        }

        if (step == SearchStep.ShortCode)
        {
            JudgeShortCode();
        }
        else
        {
            JudgePeaks();
        }

        return null;
    }

    /// <summary>Where a curve at even steps has its top, from the parabola through the highest point and its neighbours.</summary>
    private static double Top(double[] curve)
    {
        int at = Math.Clamp(Array.IndexOf(curve, curve.Max()), 1, curve.Length - 2);
        double bend = 2 * curve[at] - curve[at - 1] - curve[at + 1];
        return at + (bend > 0 ? Math.Clamp((curve[at + 1] - curve[at - 1]) / (2 * bend), -1, 1) : 0);
    }

    private void Begin(IEnumerable<CodeCell> next)
    {
        cells = [.. next];
        powers = new (CodePower, CodePower)[cells.Length];
        frames = 0;
    }

    /// <summary>Under noise a sum of powers is a gamma variate, whose shape is their number.</summary>
    private void JudgeShortCode()
    {
        int best = Enumerable.Range(0, cells.Length).MaxBy(i => powers[i].Second.Snr);
        (double power, int parts) = powers[best].Second;
        if (SpecialFunctions.GammaUpperRegularized(parts, power) < ShortFalseAlarm)
        {
            CodeCell found = cells[best];
            int reach = (int)(PeakReachSeconds / spacingSeconds);
            step = SearchStep.Peaks;
            Begin(Enumerable.Range(-reach, 2 * reach + 1).Select(i => found with { LateSeconds = i * spacingSeconds }));
        }

        Failed = frames * frameSeconds >= DwellSeconds;
    }

    private void JudgePeaks()
    {
        double[] first = [.. powers.Select(one => one.First.Snr)];
        double[] second = [.. powers.Select(one => one.Second.Snr)];
        if (Math.Min(first.Max(), second.Max()) >= PeakSnr || frames * frameSeconds >= PeakSeconds)
        {
            step = SearchStep.LongCode;
            Begin([cells[0] with
            {
                LateSeconds = cells[0].LateSeconds + Top(first) * spacingSeconds,
                DelaySeconds = cells[0].DelaySeconds + (Top(second) - Top(first)) * spacingSeconds,
            }]);
        }
    }
}
