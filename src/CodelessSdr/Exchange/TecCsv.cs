using CodelessSdr.Formats.Results;
using CodelessSdr.Receiver;

namespace CodelessSdr.Exchange;

/// <summary>The receiver's rows as the text of tec.csv.</summary>
public static class TecCsv
{
    /// <summary>The header row, without a line end.</summary>
    public static string Header => RowCsv.PCode.Header;

    /// <summary>One row, without a line end.</summary>
    public static string Format(TecRow row) => RowCsv.PCode.Format(row);

    /// <summary>Writes the header, then each row as it comes.</summary>
    public static void Write(TextWriter writer, IEnumerable<TecRow> rows)
    {
        writer.Write(Header + "\n");
        foreach (TecRow row in rows)
        {
            writer.Write(Format(row) + "\n");
        }
    }
}
