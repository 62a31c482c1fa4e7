using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats.Results;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Processing;

/// <summary>What is kept of one track for the report: a thinned copy of its rows, and figures over all of them.</summary>
internal sealed class TrackHistory(IRow first)
{
    /// <summary>About a row for each two pixels of a chart.</summary>
    private const int MostRows = 400;

    /// <summary>What the charts draw against time, and must show the peaks of.</summary>
    private static readonly Func<IRow, double>[] Drawn =
    [
        row => row.Tec,
        row => row.TecPhase,
        row => row.Cn0DbHz,
        .. ScintillationCharts.Indices.Select(index => new Func<IRow, double>(row => index.Value(row) ?? double.NaN)),
    ];

    private readonly Thinned<IRow> rows = new(MostRows, Drawn);
    private readonly Thinned<Comparison> comparisons = new(MostRows, each => each.Tecu);

    /// <summary>Each technique has a C/N0 of its own kind, so they are averaged apart.</summary>
    private readonly Dictionary<string, (double Cn0TotalHz, long Count)> techniques = [];

    public IRow First => first;

    public IRow Last => rows.Latest;

    public IReadOnlyList<IRow> Rows => rows.Items;

    public long Count => rows.Count;

    public SatelliteId? Id { get; private set; }

    /// <summary>Every mark that any row had.</summary>
    public RowMarks Marks { get; private set; }

    /// <summary>The mean over the rows of the technique that it ended with.</summary>
    public double MeanCn0DbHz => 10 * Math.Log10(LastTechnique.Cn0TotalHz / LastTechnique.Count);

    /// <summary>The technique that it ended with, and its share of the rows if there was another.</summary>
    public string Techniques => RowCsv.Method(Last) + (LastTechnique.Count < Count ? $" ({100 * LastTechnique.Count / Count}%)" : "");

    /// <summary>The first fixed row, with the row before it if there was one.</summary>
    public (IRow? Before, IRow After)? FirstFix { get; private set; }

    /// <summary>A name for the legend, which the tracks of one satellite share.</summary>
    public string Label => Id?.ToString() ?? $"Track {first.Track}";

    public string Name => Id is null ? Label : $"Track {first.Track}, {Id}";

    private (double Cn0TotalHz, long Count) LastTechnique => techniques[RowCsv.Method(Last)];

    public void Add(IRow row)
    {
        FirstFix ??= row.Fix is null ? null : (rows.Latest, row);
        Id = row.Id ?? Id;
        Marks |= row.Marks;
        (double totalHz, long count) = techniques.GetValueOrDefault(RowCsv.Method(row));
        techniques[RowCsv.Method(row)] = (totalHz + double.Exp10(row.Cn0DbHz / 10), count + 1);
        rows.Add(row);
    }

    /// <summary>Notes what another track of the same satellite measured in this one's latest epoch.</summary>
    public void Compare(IRow other) => comparisons.Add(new Comparison(other.TimeSeconds, other.Track, other.TecPhase - Last.TecPhase));

    /// <summary>The other tracks' phase TEC less this one's, as a series for each, about its mean.</summary>
    public IEnumerable<(double X, double Y)[]> Differences() => comparisons.Items.GroupBy(each => each.Track)
        .Select(arc => AboutMean(arc.Select(each => (each.Seconds, each.Tecu))));

    public static (double X, double Y)[] AboutMean(IEnumerable<(double X, double Y)> series)
    {
        double mean = series.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty().Average();
        return [.. series.Select(point => (point.X, point.Y - mean))];
    }

    public IEnumerable<(double X, double Y)> Series(Func<IRow, double?> value) =>
        Rows.Select(row => (row.TimeSeconds, value(row) ?? double.NaN));

    private sealed record Comparison(double Seconds, int Track, double Tecu);
}
