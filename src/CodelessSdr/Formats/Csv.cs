using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats;

/// <summary>The cells of every CSV file that we write: a decimal point in every locale, and an empty cell for unknown.</summary>
internal static class Csv
{
    /// <summary>Below the first figure a product's rounding error is under 0.0001, so it cannot cross a tie from the second.</summary>
    private const double MostScaled = 1e12, NearTie = 0.499;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];

    /// <summary>A number with a fixed count of decimals. Null, NaN and infinity are unknown.</summary>
    public static string Number(double? value, int decimals)
    {
        if (value is not { } known || !double.IsFinite(known))
        {
            return "";
        }

        // Rounding the scaled number is several times faster than exact decimal conversion, and equals it unless a tie is near.
        double scaled = decimals < PowersOfTen.Length ? Math.Abs(known) * PowersOfTen[decimals] : double.NaN, rounded = Math.Round(scaled);
        if (scaled < MostScaled && Math.Abs(scaled - rounded) < NearTie)
        {
            return Digits((long)rounded, decimals, known < 0 && rounded > 0);
        }

        string text = known.ToString($"F{decimals}", CultureInfo.InvariantCulture);
        return text[0] == '-' && !text.AsSpan(1).ContainsAnyExcept('0', '.') ? text[1..] : text;
    }

    /// <summary>A number to four significant digits, such as 1.234e-03.</summary>
    public static string Scientific(double? value) =>
        value is { } known && double.IsFinite(known) ? known.ToString("0.000e+00", CultureInfo.InvariantCulture) : "";

    /// <summary>Seconds to the microsecond, without trailing zeros.</summary>
    public static string Seconds(double seconds) => Number(seconds, 6).TrimEnd('0').TrimEnd('.');

    public static string Integer(long? value) => value?.ToString(CultureInfo.InvariantCulture) ?? "";

    /// <summary>A satellite's name, or an empty cell.</summary>
    public static string Prn(int? prn) => prn is null ? "" : CaCode.Name(prn.Value);

    /// <summary>A user's text, on one line and quoted where needed. A spreadsheet shows it, rather than running it as a formula.</summary>
    public static string Text(string? text)
    {
        string cell = string.Concat((text ?? "").Select(letter => char.IsControl(letter) ? ' ' : letter));
        if (cell.TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            cell = "'" + cell;
        }

        return cell.AsSpan().ContainsAny(",;\"") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
    }

    private static string Digits(long units, int decimals, bool negative)
    {
        Span<char> text = stackalloc char[16];
        int at = text.Length;
        for (int place = 0; units > 0 || place <= decimals; place++, units /= 10)
        {
            if (place == decimals && place > 0)
            {
                text[--at] = '.';
            }

            text[--at] = (char)('0' + units % 10);
        }

        if (negative)
        {
            text[--at] = '-';
        }

        return new string(text[at..]);
    }
}

/// <summary>A CSV layout: each column's name stands beside the way its cell is made, so the header and the rows cannot disagree.</summary>
internal sealed class CsvLayout<T>(params (string Name, Func<T, string> Cell)[] columns)
{
    /// <summary>The header row, without a line end.</summary>
    public string Header { get; } = string.Join(',', Array.ConvertAll(columns, column => column.Name));

    /// <summary>One row, without a line end.</summary>
    public string Format(T row) => string.Join(',', Array.ConvertAll(columns, column => column.Cell(row)));

    /// <summary>Some rows in UTF-8, each with its line end.</summary>
    public byte[] Lines(T[] rows)
    {
        // Unlike a StringBuilder, this borrows its buffer.
        var text = new DefaultInterpolatedStringHandler(0, rows.Length * columns.Length);
        foreach (T row in rows)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                text.AppendLiteral(columns[i].Cell(row));
                text.AppendLiteral(i + 1 < columns.Length ? "," : "\n");
            }
        }

        byte[] bytes = new byte[Encoding.UTF8.GetByteCount(text.Text)];
        Encoding.UTF8.GetBytes(text.Text, bytes);
        text.Clear();
        return bytes;
    }
}
