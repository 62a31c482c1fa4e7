namespace CodelessSdr.Cli.Reports;

/// <summary>An evenly thinned copy of a series of any length, in bounded memory. The first and the latest item are always in it.</summary>
/// <param name="capacity">The most items kept, apart from the latest. When it is reached, every other one is dropped.</param>
internal sealed class Thinned<T>(int capacity)
{
    private readonly List<T> kept = [];
    private long stride = 1;

    /// <summary>How many items have been added.</summary>
    public long Count { get; private set; }

    /// <summary>The last item added; the default before any.</summary>
    public T Latest { get; private set; } = default!;

    public IReadOnlyList<T> Items => Count == 0 || (Count - 1) % stride == 0 ? kept : [.. kept, Latest];

    public void Add(T item)
    {
        if (Count % stride == 0)
        {
            kept.Add(item);
        }

        (Latest, Count) = (item, Count + 1);
        if (kept.Count > capacity)
        {
            T[] half = [.. kept.Where((_, index) => index % 2 == 0)];
            kept.Clear();
            kept.AddRange(half);
            stride *= 2;
        }
    }
}
