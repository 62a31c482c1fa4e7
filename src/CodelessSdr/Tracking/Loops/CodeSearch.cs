using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Loops;

/// <summary>One cell of a search.</summary>
/// <param name="PeriodZero">The millisecond of the week at C/A's code period zero.</param>
/// <param name="DelaySeconds">How much later L2's code arrives than L1's.</param>
internal readonly record struct CodeCell(long PeriodZero, double DelaySeconds);

/// <summary>A code that a search has found.</summary>
/// <param name="Cell">Where.</param>
/// <param name="L2">L2's carrier less 60/77 of C/A's, at the last frame searched.</param>
/// <param name="Snr">The signal-to-noise ratio over the search.</param>
/// <param name="Frames">How many frames it took.</param>
internal sealed record CodeDetection(CodeCell Cell, NcoState L2, double Snr, int Frames);

/// <summary>
/// A sequential search of cells, coherent over frames, for what L2 does that C/A does not tell. After n frames only the best one in n of
/// the cells is still correlated, so that a long search costs little more than its first frames.
/// </summary>
internal sealed class CodeSearch
{
    /// <summary>The chance that a whole search of noise reports a code. Such a channel then fails before it can give a row.</summary>
    private const double FalseAlarmChance = 1e-4;

    /// <summary>How far L2 may be from where L1 puts it: by the ionosphere, and when the LOs are off.</summary>
    private const double UsualOffsetHz = 0.5, MostOffsetHz = 20;

    /// <summary>An unusual offset must be likelier by this, as a natural logarithm, for each of the forty times as many cells.</summary>
    private const double UnusualPenalty = 3.7;

    private const int LeastCells = 6;

    /// <summary>
    /// A strong satellite's codeless product passes the test of noise at every wrong time. So among this many cells, most of which are
    /// wrong, the best must also have this many times the median's score.
    /// </summary>
    private const int ManyCells = 100, LeastOverMedian = 3;

    private readonly List<Entry> alive;
    private readonly double[] offsetsHz;
    private readonly Complex[] turns;
    private readonly Technique technique;
    private readonly double frameSeconds;
    private readonly int cells, mostFrames;
    private int frames;

    public CodeSearch(Technique technique, IEnumerable<CodeCell> cells, double frameSeconds, double dwellSeconds)
    {
        (this.technique, this.frameSeconds, mostFrames) = (technique, frameSeconds, (int)Math.Ceiling(dwellSeconds / frameSeconds));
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

    public void Request(MasterMeasurement ca, List<Replica> replicas)
    {
        foreach (Entry entry in alive)
        {
            replicas.Add(Replica.From(ca, technique, entry.Cell.PeriodZero, entry.Cell.DelaySeconds));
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

        Complex total = best.Sums[best.Bin];
        var carrier = new NcoState(total.Phase / Math.Tau + offsetsHz[best.Bin] * seconds, offsetsHz[best.Bin]);
        return new CodeDetection(best.Cell, carrier, total.Power() / frames, frames);
    }

    private void Accumulate(Entry entry, Complex prompt)
    {
        entry.Score = double.NegativeInfinity;
        for (int bin = 0; bin < turns.Length; bin++)
        {
            double score = (entry.Sums[bin] += prompt * turns[bin]).Power() / frames
                - (Math.Abs(offsetsHz[bin]) > UsualOffsetHz ? UnusualPenalty : 0);
            (entry.Score, entry.Bin) = score > entry.Score ? (score, bin) : (entry.Score, entry.Bin);
        }
    }

    private sealed record Entry(CodeCell Cell, Complex[] Sums)
    {
        public double Score { get; set; }

        public int Bin { get; set; }
    }
}
