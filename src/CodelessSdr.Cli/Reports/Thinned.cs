namespace CodelessSdr.Cli.Reports;

/// <summary>
/// A thinned copy of a series of any length, in bounded memory. It is cut into equal stretches, and each keeps its first item and those
/// in which a value is least and greatest. So no peak is lost. The latest item is always in it.
/// </summary>
/// <param name="capacity">The most items kept, apart from the latest. It is raised to what a few stretches need.</param>
/// <param name="values">The values whose extremes are kept. NaN is unknown.</param>
internal sealed class Thinned<T>(int capacity, params Func<T, double>[] values)
{
    /// <summary>Thinning leaves this much of the capacity in use at most, so that it is seldom needed.</summary>
    private const double FullShare = 0.8;

    private const int LeastStretches = 3;

    private readonly int most = Math.Max(capacity, LeastStretches * (1 + 2 * values.Length));
    private List<(long Index, T Item)> kept = [];
    private T[]? items;
    private long stretch = 1;

    /// <summary>How many items have been added.</summary>
    public long Count { get; private set; }

    /// <summary>The last item added; the default before any.</summary>
    public T Latest { get; private set; } = default!;

    public IReadOnlyList<T> Items => items ??= WithLatest(Extremes());

    public void Add(T item)
    {
        kept.Add((Count++, item));
        Latest = item;
        items = null;
        if (kept.Count > most)
        {
            kept = Extremes();
            while (kept.Count > FullShare * most)
            {
                stretch *= 2;
                kept = Extremes();
            }
        }
    }

    private T[] WithLatest(List<(long Index, T Item)> chosen) =>
        Count == 0 ? [] : [.. chosen.Where(each => each.Index < Count - 1).Select(each => each.Item), Latest];

    private List<(long Index, T Item)> Extremes()
    {
        bool[] stays = new bool[kept.Count];
        for (int start = 0, end; start < kept.Count; start = end)
        {
            end = start + 1;
            while (end < kept.Count && kept[end].Index / stretch == kept[start].Index / stretch)
            {
                end++;
            }

            stays[start] = true;
            foreach (Func<T, double> value in values)
            {
                stays[Greatest(start, end, value, sign: 1)] = true;
                stays[Greatest(start, end, value, sign: -1)] = true;
            }
        }

        return [.. kept.Where((_, place) => stays[place])];
    }

    /// <summary>The first place in a stretch at which a value times a sign is greatest.</summary>
    private int Greatest(int start, int end, Func<T, double> value, int sign)
    {
        int best = start;
        double greatest = double.NegativeInfinity;
        for (int place = start; place < end; place++)
        {
            double signed = sign * value(kept[place].Item);
            if (signed > greatest)
            {
                best = place;
                greatest = signed;
            }
        }

        return best;
    }
}
