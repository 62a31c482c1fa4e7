using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>What is kept of one track for the report: a thinned copy of its rows, and figures over all of them.</summary>
internal sealed class TrackHistory(TecRow first)
{
    /// <summary>About a row for each two pixels of a chart.</summary>
    private const int MostRows = 400;

    private readonly Thinned<TecRow> rows = new(MostRows);
    private double cn0TotalHz;

    public TecRow First => first;

    public TecRow Last => rows.Latest;

    public IReadOnlyList<TecRow> Rows => rows.Items;

    public long Count => rows.Count;

    public int? Prn { get; private set; }

    /// <summary>Every mark that any row had.</summary>
    public RowMarks Marks { get; private set; }

    public double MeanCn0DbHz => 10 * Math.Log10(cn0TotalHz / Count);

    /// <summary>The first fixed row, with the row before it if there was one.</summary>
    public (TecRow? Before, TecRow After)? FirstFix { get; private set; }

    /// <summary>A name for the legend, which the tracks of one satellite share.</summary>
    public string Label => Prn is null ? $"Track {first.Track}" : Csv.Prn(Prn);

    public string Name => Prn is null ? $"Track {first.Track}" : $"Track {first.Track}, {Csv.Prn(Prn)}";

    public void Add(TecRow row)
    {
        FirstFix ??= row.Fix is null ? null : (rows.Latest, row);
        (Prn, Marks, cn0TotalHz) = (row.Prn ?? Prn, Marks | row.Marks, cn0TotalHz + double.Exp10(row.Cn0DbHz / 10));
        rows.Add(row);
    }

    public IEnumerable<(double X, double Y)> Series(Func<TecRow, double?> value) =>
        Rows.Select(row => (row.TimeSeconds, value(row) ?? double.NaN));
}
