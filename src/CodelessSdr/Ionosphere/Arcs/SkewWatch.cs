using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Compares a new arc's delay with that of the same satellite's last arc. When one band loses more samples than the other, the arcs end
/// and the new ones lie a whole number of samples away.
/// </summary>
internal sealed class SkewWatch(double rateHz)
{
    /// <summary>An arc is compared for this long after its predecessor ended, while TEC and Doppler move at most this fast.</summary>
    private const double MemorySeconds = 90, TecuPerSecond = 0.1, HzPerSecond = 1, SameDopplerHz = 5;

    /// <summary>What multipath may put between two levels.</summary>
    private const double MultipathTecu = 5;

    private readonly List<ArcLevel> ended = [];

    public void Retire(ArcLevel last)
    {
        ended.RemoveAll(old => last.Seconds - old.Seconds > MemorySeconds);
        ended.Add(last);
    }

    /// <summary>Whether an arc lies whole samples away from a predecessor.</summary>
    public bool Stepped(ArcLevel now)
    {
        foreach (ArcLevel before in ended)
        {
            double elapsed = now.Seconds - before.Seconds, sampleTecu = 1 / (rateHz * Signal.DelaySecondsPerTecu);
            bool same = now.Prn is not null && before.Prn is not null
                ? now.Prn == before.Prn
                : Math.Abs(now.DopplerHz - before.DopplerHz) < SameDopplerHz + HzPerSecond * elapsed;
            double step = now.Tecu - before.Tecu, doubt = Math.Sqrt(now.Variance + before.Variance),
                slack = MultipathTecu + TecuPerSecond * elapsed;
            if (same && elapsed < MemorySeconds && Math.Abs(step) > Math.Max(sampleTecu / 2, 5 * doubt + slack)
                && Math.Abs(Math.IEEERemainder(step, sampleTecu)) < 4 * doubt + slack)
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>An arc's levelled TEC at its latest epoch, with no calibration, and what tells its satellite.</summary>
internal readonly record struct ArcLevel(double Seconds, int? Prn, double DopplerHz, double Tecu, double Variance);
