using System.Globalization;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>
/// Undoes Compact RINEX 1 and 3. Text is stored as its changes from the previous epoch, and each observable as a difference of high
/// order of its value in thousandths.
/// </summary>
internal sealed class HatanakaDecoder(LineReader lines)
{
    private const int HighestOrder = 9;

    private readonly char[] epochLine = new char[LineReader.LongestLine];
    private readonly Dictionary<SatelliteId, Satellite> satellites = [];
    private int epochLength;
    private long epoch;

    /// <summary>Restores the epoch line from the current line. It lists all the satellites, and lasts until the next call.</summary>
    public ReadOnlySpan<char> EpochLine()
    {
        if (lines.Line[0] is '&' or '>')
        {
            satellites.Clear();
            epochLength = 0;
        }

        epoch++;
        epochLine.AsSpan(epochLength, Math.Max(0, lines.Line.Length - epochLength)).Fill(' ');
        epochLength = Math.Max(epochLength, lines.Line.Length);
        Patch(lines.Line, epochLine);
        return epochLine.AsSpan(0, epochLength);
    }

    /// <summary>Fills a satellite's record from the current line, leaving 0 for what is missing.</summary>
    public void Decode(SatelliteRecord record, bool blanksClearFlags)
    {
        int count = record.Values.Length;
        if (!satellites.TryGetValue(record.Satellite, out Satellite? state) || state.Epoch != epoch - 1 || state.Series.Length != count)
        {
            satellites[record.Satellite] = state = new Satellite(count);
        }

        state.Epoch = epoch;
        ReadOnlySpan<char> rest = lines.Line;
        for (int i = 0; i < count; i++)
        {
            int end = rest.IndexOf(' ') is >= 0 and var blank ? blank : rest.Length;
            state.Series[i] = end == 0 ? null : Advance(state.Series[i], rest[..end]);
            rest = rest.At(end + 1);
        }

        Patch(rest.At(0, state.Flags.Length), state.Flags);
        for (int i = 0; i < count; i++)
        {
            if (state.Series[i] is { } series)
            {
                record.Values[i] = series.Differences[0] / 1000.0;
                record.Mark(i, state.Flags[2 * i]);
            }
            else if (blanksClearFlags)
            {
                state.Flags[2 * i] = state.Flags[2 * i + 1] = ' ';
            }
        }
    }

    /// <summary>A blank keeps the old character, and an ampersand stands for a blank.</summary>
    private static void Patch(ReadOnlySpan<char> changes, Span<char> text)
    {
        for (int i = 0; i < changes.Length; i++)
        {
            text[i] = changes[i] switch { ' ' => text[i], '&' => ' ', var changed => changed };
        }
    }

    /// <summary>
    /// "3&amp;123" starts a series of order 3 at 123. A bare number is its next difference, one order higher until that is reached.
    /// </summary>
    private Series Advance(Series? series, ReadOnlySpan<char> field)
    {
        if (field is [>= '0' and <= (char)('0' + HighestOrder), '&', ..])
        {
            series = new Series(new long[field[0] - '0' + 1]);
            field = field[2..];
        }
        else
        {
            _ = series ?? throw lines.Fault("a compressed observable continues without a start, so a line is missing");
            series.Order = Math.Min(series.Order + 1, series.Differences.Length - 1);
        }

        if (!long.TryParse(field, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out series.Differences[series.Order]))
        {
            throw lines.Fault($"'{Columns.Printable(field)}' is not a compressed observable");
        }

        for (int order = series.Order; order > 0; order--)
        {
            series.Differences[order - 1] += series.Differences[order];
        }

        return series;
    }

    private sealed class Series(long[] differences)
    {
        public long[] Differences { get; } = differences;

        public int Order { get; set; }
    }

    private sealed class Satellite(int types)
    {
        public Series?[] Series { get; } = new Series?[types];

        public char[] Flags { get; } = new string(' ', 2 * types).ToCharArray();

        public long Epoch { get; set; }
    }
}
