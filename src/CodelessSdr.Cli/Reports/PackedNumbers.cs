using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace CodelessSdr.Cli.Reports;

/// <summary>
/// A long series in few bytes, as <c>{ decimals, steps }</c>. A step is the change from the last value in units of the last decimal, or
/// null for a gap. <c>[step, count]</c> repeats one, so that evenly spaced times take no room. rows.js unpacks it.
/// </summary>
internal static class PackedNumbers
{
    /// <summary>JavaScript adds whole numbers exactly up to 9 × 10¹⁵. Larger values are drawn at this one.</summary>
    private const double MostUnits = 4e15;

    /// <summary>Fewer equal steps are shorter written out.</summary>
    private const int LeastRepeats = 4;

    /// <summary>A sign, 16 digits and a comma. Repeats take less than that each.</summary>
    private const int LongestStepBytes = 18;

    public static void Write(Utf8JsonWriter json, string name, ReadOnlySpan<double> values, int decimals)
    {
        long?[] steps = Steps(values, double.Exp10(decimals));
        byte[] text = ArrayPool<byte>.Shared.Rent(2 + LongestStepBytes * steps.Length);
        int length = 0;
        text[length++] = (byte)'[';
        for (int start = 0, count; start < steps.Length; start += count)
        {
            count = Repeats(steps, start);
            if (count > 1)
            {
                text[length++] = (byte)'[';
                length += Format(steps[start], text.AsSpan(length));
                length += Format(count, text.AsSpan(length));
                text[length - 1] = (byte)']';
                text[length++] = (byte)',';
            }
            else
            {
                length += Format(steps[start], text.AsSpan(length));
            }
        }

        // The closing bracket takes the place of the last comma.
        length = Math.Max(length, 2);
        text[length - 1] = (byte)']';
        json.WriteStartObject(name);
        json.WriteNumber("decimals", decimals);
        json.WritePropertyName("steps");
        json.WriteRawValue(text.AsSpan(0, length), skipInputValidation: true);
        json.WriteEndObject();
        ArrayPool<byte>.Shared.Return(text);
    }

    private static long?[] Steps(ReadOnlySpan<double> values, double unitsPerValue)
    {
        long?[] steps = new long?[values.Length];
        long last = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsFinite(values[i]))
            {
                long units = (long)Math.Round(Math.Clamp(values[i] * unitsPerValue, -MostUnits, MostUnits));
                steps[i] = units - last;
                last = units;
            }
        }

        return steps;
    }

    /// <summary>How many steps from one on are written together.</summary>
    private static int Repeats(long?[] steps, int start)
    {
        int end = start + 1;
        while (end < steps.Length && steps[end] == steps[start])
        {
            end++;
        }

        return end - start >= LeastRepeats ? end - start : 1;
    }

    /// <summary>Writes a number or null, and a comma, and gives their length.</summary>
    private static int Format(long? number, Span<byte> text)
    {
        if (number is null)
        {
            "null,"u8.CopyTo(text);
            return "null,".Length;
        }

        number.Value.TryFormat(text, out int written, default, CultureInfo.InvariantCulture);
        text[written] = (byte)',';
        return written + 1;
    }
}
