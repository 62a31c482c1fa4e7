using CodelessSdr.Cli.Reports;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Processing;

/// <summary>What is kept of one track for the report: a thinned copy of its rows, and figures over all of them.</summary>
internal sealed class TrackHistory(TecRow first)
{
    /// <summary>About a row for each two pixels of a chart.</summary>
    private const int MostRows = 400;

    /// <summary>What the charts draw against time, and must show the peaks of.</summary>
    private static readonly Func<TecRow, double>[] Drawn =
    [
        row => row.Tec,
        row => row.TecPhase,
        row => row.Cn0DbHz,
        .. ScintillationCharts.Indices.Select(index => new Func<TecRow, double>(row => index.Value(row) ?? double.NaN)),
    ];

    private readonly Thinned<TecRow> rows = new(MostRows, Drawn);
    private readonly Thinned<Comparison> comparisons = new(MostRows, each => each.Tecu);

    /// <summary>Each technique has a C/N0 of its own kind, so they are averaged apart.</summary>
    private readonly double[] cn0TotalsHz = new double[(int)Technique.L2c + 1];

    private readonly long[] counts = new long[(int)Technique.L2c + 1];

    public TecRow First => first;

    public TecRow Last => rows.Latest;

    public IReadOnlyList<TecRow> Rows => rows.Items;

    public long Count => rows.Count;

    public int? Prn { get; private set; }

    /// <summary>Every mark that any row had.</summary>
    public RowMarks Marks { get; private set; }

    /// <summary>The mean over the rows of the technique that it ended with.</summary>
    public double MeanCn0DbHz => 10 * Math.Log10(cn0TotalsHz[(int)Last.Technique] / counts[(int)Last.Technique]);

    /// <summary>The technique that it ended with, and its share of the rows if there was another.</summary>
    public string Techniques => TecCsv.Name(Last.Technique)
        + (counts[(int)Last.Technique] is var count && count < Count ? $" ({100 * count / Count}%)" : "");

    /// <summary>The first fixed row, with the row before it if there was one.</summary>
    public (TecRow? Before, TecRow After)? FirstFix { get; private set; }

    /// <summary>A name for the legend, which the tracks of one satellite share.</summary>
    public string Label => Prn is null ? $"Track {first.Track}" : Csv.Prn(Prn);

    public string Name => Prn is null ? $"Track {first.Track}" : $"Track {first.Track}, {Csv.Prn(Prn)}";

    public void Add(TecRow row)
    {
        FirstFix ??= row.Fix is null ? null : (rows.Latest, row);
        (Prn, Marks) = (row.Prn ?? Prn, Marks | row.Marks);
        cn0TotalsHz[(int)row.Technique] += double.Exp10(row.Cn0DbHz / 10);
        counts[(int)row.Technique]++;
        rows.Add(row);
    }

    /// <summary>Notes what another track of the same satellite measured in this one's latest epoch.</summary>
    public void Compare(TecRow other) => comparisons.Add(new Comparison(other.TimeSeconds, other.Track, other.TecPhase - Last.TecPhase));

    /// <summary>The other tracks' phase TEC less this one's, as a series for each, about its mean.</summary>
    public IEnumerable<(double X, double Y)[]> Differences() => comparisons.Items.GroupBy(each => each.Track)
        .Select(arc => AboutMean(arc.Select(each => (each.Seconds, each.Tecu))));

    public static (double X, double Y)[] AboutMean(IEnumerable<(double X, double Y)> series)
    {
        double mean = series.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty().Average();
        return [.. series.Select(point => (point.X, point.Y - mean))];
    }

    public IEnumerable<(double X, double Y)> Series(Func<TecRow, double?> value) =>
        Rows.Select(row => (row.TimeSeconds, value(row) ?? double.NaN));

    private sealed record Comparison(double Seconds, int Track, double Tecu);
}
