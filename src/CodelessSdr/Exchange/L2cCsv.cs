using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Exchange;

/// <summary>The receiver's L2C rows as the text of l2c.csv.</summary>
public static class L2cCsv
{
    private static readonly CsvLayout<IRow> Layout = RowCsv.Open(BandPlan.L2);

    /// <summary>The header row, without a line end.</summary>
    public static string Header => Layout.Header;

    /// <summary>One row, without a line end.</summary>
    public static string Format(L2cRow row) => Layout.Format(row);
}
