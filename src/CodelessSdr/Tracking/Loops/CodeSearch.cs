using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Loops;

/// <summary>One cell of a search.</summary>
/// <param name="PeriodZero">The millisecond of the week at which the master's count began.</param>
/// <param name="DelaySeconds">How much later the second code arrives than the first.</param>
/// <param name="OffsetHz">How far the second carrier lies from where the master's puts it.</param>
/// <param name="LateSeconds">How much later the first code arrives than the master has it.</param>
internal readonly record struct CodeCell(long PeriodZero, double DelaySeconds, double OffsetHz = 0, double LateSeconds = 0)
{
    /// <summary>Its replica, some time into the search.</summary>
    public Replica Replica(MasterMeasurement master, Technique technique, double seconds)
    {
        var aided = Tracking.Replica.From(master, technique, PeriodZero, DelaySeconds);
        return aided with
        {
            Seconds = aided.Seconds - LateSeconds,
            L2 = aided.L2 + new NcoState(OffsetHz * seconds, OffsetHz),
            Step = SearchStep.LongCode,
        };
    }
}

/// <summary>A code that a search has found.</summary>
/// <param name="Cell">Where.</param>
/// <param name="L2">The second carrier less where the master's puts it, at the last frame searched.</param>
/// <param name="Snr">The signal-to-noise ratio over the search.</param>
/// <param name="Frames">How many frames it took.</param>
internal sealed record CodeDetection(CodeCell Cell, NcoState L2, double Snr, int Frames);

/// <summary>
/// A sequential search of cells, coherent over frames, for what the master does not tell. After n frames only the best one in n of
/// the cells is still correlated, so that a long search costs little more than its first frames.
/// </summary>
internal sealed class CodeSearch
{
    /// <summary>The chance that a whole search of noise reports a code. Such a channel then fails before it can give a row.</summary>
    private const double FalseAlarmChance = 1e-4;

    /// <summary>How far the ionosphere usually moves the second carrier from a cell's.</summary>
    private const double UsualOffsetHz = 0.5;

    /// <summary>How far it is searched.</summary>
    private const double MostOffsetHz = 20;

    /// <summary>An unusual offset must be likelier by this, as a natural logarithm, for each of the forty times as many cells.</summary>
    private const double UnusualPenalty = 3.7;

    private const int LeastCells = 6;

    /// <summary>Among this many cells most are wrong, and their median shows what a wrong one scores.</summary>
    private const int ManyCells = 100;

    /// <summary>A strong satellite's codeless product passes the test of noise at every wrong time. The best must have this more.</summary>
    private const int LeastOverMedian = 3;

    /// <summary>Over a short time two shifts of a secondary code may be alike. The best must be likelier than any other by this.</summary>
    private const double LeastLead = 10;

    private readonly List<Entry> alive;
    private readonly double[] offsetsHz;
    private readonly Complex[] turns;
    private readonly Technique technique;
    private readonly double frameSeconds;
    private readonly int cells;
    private readonly int mostFrames;
    private int frames;

    public CodeSearch(Technique technique, IEnumerable<CodeCell> cells, double frameSeconds, double dwellSeconds)
    {
        this.technique = technique;
        this.frameSeconds = frameSeconds;
        mostFrames = (int)Math.Ceiling(dwellSeconds / frameSeconds);
        double stepHz = 0.5 / (mostFrames * frameSeconds);
        int reach = (int)(Math.Min(MostOffsetHz, 0.5 / frameSeconds) / stepHz);
        offsetsHz = [.. Enumerable.Range(-reach, 2 * reach + 1).OrderBy(Math.Abs).Select(bin => bin * stepHz)];
        turns = new Complex[offsetsHz.Length];
        alive = [.. cells.Select(cell => new Entry(cell, new Complex[offsetsHz.Length]))];
        this.cells = alive.Count;
    }

    /// <summary>It is one step of a sweep, which goes on at once if it fails.</summary>
    public bool IsOneFrame => mostFrames == 1;

    /// <summary>The dwell is over, and nothing was found.</summary>
    public bool Failed => frames >= mostFrames || cells == 0;

    public void Request(MasterMeasurement master, List<Replica> replicas)
    {
        foreach (Entry entry in alive)
        {
            replicas.Add(entry.Cell.Replica(master, technique, frames * frameSeconds));
        }
    }

    /// <summary>Takes each requested replica's prompt, in which noise alone has a power of 1.</summary>
    public CodeDetection? Add(Func<int, Complex> prompt)
    {
        double seconds = frames++ * frameSeconds;
        for (int bin = 0; bin < turns.Length; bin++)
        {
            turns[bin] = Oscillator.Phasor(-offsetsHz[bin] * seconds);
        }

        for (int i = 0; i < alive.Count; i++)
        {
            Accumulate(alive[i], prompt(i));
        }

        alive.Sort((a, b) => b.Score.CompareTo(a.Score));
        int kept = Math.Min(alive.Count, Math.Max(LeastCells, cells / frames));
        alive.RemoveRange(kept, alive.Count - kept);

        // Looks at successive frames are far from independent, so their number counts by its logarithm.
        if (alive is not [Entry best, ..] || best.Score < Math.Log(cells * (1 + Math.Log(mostFrames)) * (2 + seconds) / FalseAlarmChance))
        {
            return null;
        }

        if (alive.Count >= ManyCells && best.Score < LeastOverMedian * alive[alive.Count / 2].Score)
        {
            return null;
        }

        if (technique == Technique.OpenCodes
            && alive.Exists(other => other.Cell.PeriodZero != best.Cell.PeriodZero && other.Score > best.Score - LeastLead))
        {
            return null;
        }

        Complex total = best.Sums[best.Bin];
        double hz = best.Cell.OffsetHz + offsetsHz[best.Bin];
        var carrier = new NcoState(total.Phase / Math.Tau + hz * seconds, hz);
        return new CodeDetection(best.Cell, carrier, total.Power() / frames, frames);
    }

    private void Accumulate(Entry entry, Complex prompt)
    {
        entry.Score = double.NegativeInfinity;
        for (int bin = 0; bin < turns.Length; bin++)
        {
            double score = (entry.Sums[bin] += prompt * turns[bin]).Power() / frames
                - (Math.Abs(offsetsHz[bin]) > UsualOffsetHz ? UnusualPenalty : 0);
            if (score > entry.Score)
            {
                entry.Score = score;
                entry.Bin = bin;
            }
        }
    }

    private sealed record Entry(CodeCell Cell, Complex[] Sums)
    {
        public double Score { get; set; }

        public int Bin { get; set; }
    }
}
