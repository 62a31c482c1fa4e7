using System.Globalization;
using CodelessSdr.Gps;

namespace CodelessSdr.Formats;

/// <summary>Fields of the fixed-column formats, whose writers drop trailing blanks and print numbers as Fortran does.</summary>
internal static class Columns
{
    /// <summary>Some columns of a line, as many of them as the line has.</summary>
    public static ReadOnlySpan<char> At(this ReadOnlySpan<char> line, int start, int width = LineReader.LongestLine) =>
        start >= line.Length ? [] : line.Slice(start, Math.Min(width, line.Length - start));

    /// <summary>One column, blank beyond the line's end.</summary>
    public static char CharAt(this ReadOnlySpan<char> line, int column) => column < line.Length ? line[column] : ' ';

    /// <summary>Whether a header line has this label in columns 61 to 80.</summary>
    public static bool HasLabel(this ReadOnlySpan<char> line, string label) =>
        line.At(60).TrimStart().StartsWith(label, StringComparison.OrdinalIgnoreCase);

    /// <summary>The parts of a field between blanks.</summary>
    public static string[] Words(ReadOnlySpan<char> field) => field.ToString().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Bit 0 of an observation's indicator digit. The others tell of half cycles and anti-spoofing.</summary>
    public static bool IsLossOfLock(char indicator) => indicator is '1' or '3' or '5' or '7';

    /// <summary>Bit 1 of that digit: the phase may be half a cycle off.</summary>
    public static bool IsHalfCycle(char indicator) => indicator is '2' or '3' or '6' or '7';

    /// <summary>The number in some columns of the current line, or 0 where they are blank.</summary>
    public static double Real(this LineReader lines, int start, int width) => lines.Real(lines.Line.At(start, width));

    /// <summary>The number in a field of the current line, or 0 if it is blank.</summary>
    public static double Real(this LineReader lines, ReadOnlySpan<char> field) =>
        TryReal(field, out double value) ? value : throw lines.Fault($"'{Printable(field)}' is not a number");

    /// <summary>The whole number in a field of the current line, or 0 if it is blank.</summary>
    public static int Integer(this LineReader lines, ReadOnlySpan<char> field) =>
        field.IsWhiteSpace() ? 0
        : int.TryParse(field, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) ? value
        : throw lines.Fault($"'{Printable(field)}' is not a whole number");

    /// <summary>The time in a field of the form "year month day hour minute second".</summary>
    public static GpsTime Time(this LineReader lines, ReadOnlySpan<char> field)
    {
        Span<Range> parts = stackalloc Range[7];
        if (field.Split(parts, ' ', StringSplitOptions.RemoveEmptyEntries) == 6)
        {
            int year = lines.Integer(field[parts[0]]), month = lines.Integer(field[parts[1]]), day = lines.Integer(field[parts[2]]);
            int hour = lines.Integer(field[parts[3]]), minute = lines.Integer(field[parts[4]]);
            double second = lines.Real(field[parts[5]]);
            year = FullYear(year);
            if (year is >= GpsTime.FirstYear and <= GpsTime.LastYear
                && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
                && hour is >= 0 and <= 24 && minute is >= 0 and <= 60 && second is >= 0 and <= 61)
            {
                return GpsTime.FromCalendar(new DateTime(year, month, day)) + (3600 * hour + 60 * minute + second);
            }
        }

        throw lines.Fault($"'{Printable(field)}' is not a date and time");
    }

    /// <summary>A time's label on the GPS scale. GLO labels are UTC, BeiDou time is 14 s behind, and TAI is 19 s ahead.</summary>
    public static GpsTime ToGps(GpsTime label, string timeScale) => timeScale switch
    {
        "GLO" or "UTC" => GpsTime.FromUtc(label.Calendar),
        "BDT" => label + 14,
        "TAI" => label - 19,
        _ => label,
    };

    /// <summary>Reads a right-aligned number with three decimals, as every RINEX observation is.</summary>
    public static bool TryThousandths(ReadOnlySpan<char> field, out double value)
    {
        (long digits, int at, int point) = (0, 0, field.Length - 4);
        while (at < point && field[at] == ' ')
        {
            at++;
        }

        bool negative = field[at] == '-', valid = field[point] == '.';
        for (at += field[at] is '-' or '+' ? 1 : 0; valid && at < field.Length; at++)
        {
            (digits, valid) = at == point ? (digits, true) : (10 * digits + (field[at] - '0'), char.IsAsciiDigit(field[at]));
        }

        value = valid ? (negative ? -digits : digits) / 1000.0 : 0;
        return valid;
    }

    /// <summary>Two-digit years run from 1980 to 2079.</summary>
    public static int FullYear(int year) => year + (year is >= 0 and < 80 ? 2000 : year is >= 80 and < 100 ? 1900 : 0);

    /// <summary>A file's text, made safe and short for a message.</summary>
    public static string Printable(ReadOnlySpan<char> text) =>
        string.Concat(text.Trim().At(0, 60).ToString().Select(letter => char.IsControl(letter) ? '?' : letter));

    /// <summary>Also reads 1.5D-03, and 0.49-269, which is how Fortran prints a three-digit exponent.</summary>
    private static bool TryReal(ReadOnlySpan<char> field, out double value)
    {
        value = 0;
        field = field.Trim();
        if (field.IsEmpty || field.Length > 40)
        {
            return field.IsEmpty;
        }

        if (double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return double.IsFinite(value);
        }

        Span<char> plain = stackalloc char[81];
        int count = 0;
        foreach (char letter in field)
        {
            if (letter is '+' or '-' && count > 0 && char.IsAsciiDigit(plain[count - 1]))
            {
                plain[count++] = 'E';
            }

            plain[count++] = letter is 'D' or 'd' ? 'E' : letter;
        }

        return double.TryParse(plain[..count], NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }
}
