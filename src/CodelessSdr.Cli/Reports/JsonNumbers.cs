using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace CodelessSdr.Cli.Reports;

/// <summary>Arrays of numbers for a chart, without the digits that no chart shows. A report has some 100,000 of them.</summary>
internal static class JsonNumbers
{
    /// <summary>Six digits show a TEC of 100 TECU to 0.001, the precision of the best technique.</summary>
    private const double SixDigits = 1e5;

    /// <summary>A double holds every integer up to about this, and so many decimals are the most that are written.</summary>
    private const double LargestExact = 1e15;

    private const int MostDecimals = 15, LongestBytes = 26;

    /// <summary>Writes an array, with null for what is not finite. Large values keep at least so many decimals.</summary>
    public static void Write(Utf8JsonWriter json, ReadOnlySpan<double> values, int leastDecimals = 0)
    {
        byte[] text = ArrayPool<byte>.Shared.Rent(2 + LongestBytes * values.Length);
        int length = 1;
        text[0] = (byte)'[';
        foreach (double value in values)
        {
            length += Format(value, leastDecimals, text.AsSpan(length));
            text[length++] = (byte)',';
        }

        length = Math.Max(length, 2);
        text[length - 1] = (byte)']';
        json.WriteRawValue(text.AsSpan(0, length), skipInputValidation: true);
        ArrayPool<byte>.Shared.Return(text);
    }

    private static int Format(double value, int leastDecimals, Span<byte> text)
    {
        if (!double.IsFinite(value))
        {
            "null"u8.CopyTo(text);
            return "null".Length;
        }

        (double scaled, int decimals) = (Math.Abs(value), 0);
        for (; decimals < leastDecimals || (scaled is > 0 and < SixDigits && decimals < MostDecimals); decimals++)
        {
            scaled *= 10;
        }

        if (scaled >= LargestExact)
        {
            value.TryFormat(text, out int written, default, CultureInfo.InvariantCulture);
            return written;
        }

        long digits = (long)(scaled + 0.5);
        for (; decimals > 0 && digits % 10 == 0; decimals--)
        {
            digits /= 10;
        }

        // The digits come out last first.
        int start = LongestBytes;
        for (int place = 0; digits > 0 || place <= decimals; place++, digits /= 10)
        {
            if (place == decimals && place > 0)
            {
                text[--start] = (byte)'.';
            }

            text[--start] = (byte)('0' + digits % 10);
        }

        if (value < 0)
        {
            text[--start] = (byte)'-';
        }

        text[start..LongestBytes].CopyTo(text);
        return LongestBytes - start;
    }
}
