using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Formats.Biases;

/// <summary>Reads the GPS code biases of a Bias-SINEX file or a CODE DCB file.</summary>
internal static partial class BiasFile
{
    /// <summary>A day's product has about 6000 lines.</summary>
    private const int MostLines = 500_000;

    /// <summary>No satellite or receiver comes near this.</summary>
    private const double MostNs = 1e4;

    public static List<PublishedBias> Read(string path, Action<string> warn)
    {
        using var lines = new LineReader(path);
        List<PublishedBias> biases = FileKinds.Of(lines) switch
        {
            FileKind.BiasSinex => ReadSinex(lines, warn),
            FileKind.CodeDcb => ReadDcb(lines, warn),
            var kind => throw FileKinds.Misplaced(path, kind, "an IONEX, Bias-SINEX or CODE DCB file"),
        };
        return biases.Count > 0 ? biases : throw new InputException(path, "it holds no GPS code bias", "Give a product that has them.");
    }

    /// <summary>A bias and its error from two fields of the current line.</summary>
    public static Bias Value(LineReader lines, string ns, string sigmaNs) =>
        new Bias(lines.Real(ns), Math.Abs(lines.Real(sigmaNs)), Path.GetFileName(lines.Path)) is { Ns: > -MostNs and < MostNs } bias
            ? bias
            : throw lines.Fault($"{ns} ns is no possible bias");

    private static List<PublishedBias> ReadSinex(LineReader lines, Action<string> warn)
    {
        if (lines.Real(6, 4) is >= 2 and var version)
        {
            throw lines.Fault($"Bias-SINEX version {version} is not supported", "Use a product in version 1.");
        }

        List<PublishedBias> biases = [];
        bool inside = false, ended = false;
        while (!ended && Next(lines))
        {
            ReadOnlySpan<char> line = lines.Line;
            (inside, ended) = (inside || line.StartsWith("+BIAS/SOLUTION"), line.StartsWith("-BIAS/SOLUTION"));
            if (!inside || lines.Unterminated || line.At(0, 4) is not (" DSB" or " OSB") || line.CharAt(25) != 'C')
            {
                continue;
            }

            // A station's line has only the system's letter for a PRN. One that has both is for that satellite alone, as GLONASS needs.
            string station = line.At(15, 9).Trim().ToString(), satellite = line.At(11, 3).Trim().ToString();
            if (station.Length == 0 ? satellite is ['G', _, _] : satellite == "G" || (satellite == "" && line[6] == 'G'))
            {
                biases.Add(Columns.Words(line.At(35)) is [var from, var until, "ns", var value, .. var rest]
                    ? new PublishedBias(
                        station.Length == 0 ? satellite : Station.IdOf(station),
                        line.At(25, 4).Trim().ToString(), line.At(30, 4).Trim().ToString(),
                        Value(lines, value, rest.FirstOrDefault("")), SinexTime(lines, from), SinexTime(lines, until))
                    : throw lines.Fault("a period, the unit ns and a bias should stand here"));
            }
        }

        if (!ended)
        {
            warn($"{lines.Path} is cut off at line {lines.Number}. Its whole lines are used.");
        }

        return biases;
    }

    /// <summary>Year, day and second, such as 2024:010:00000. All zeros leave that end of a period open.</summary>
    private static GpsTime? SinexTime(LineReader lines, string text) =>
        text.Split(':') is [var year, var day, var second]
            ? DayOf(lines.Integer(year), lines.Integer(day)) + lines.Integer(second)
            : throw lines.Fault($"'{Columns.Printable(text)}' is not a time such as 2024:010:00000");

    private static GpsTime? DayOf(int year, int day, int month = 1) =>
        Columns.FullYear(year) is >= GpsTime.FirstYear and <= GpsTime.LastYear and var full
        && day is >= 1 and <= 366 && month is >= 1 and <= 12
            ? GpsTime.FromCalendar(new DateTime(full, month, 1).AddDays(day - 1))
            : null;

    private static List<PublishedBias> ReadDcb(LineReader lines, Action<string> warn)
    {
        const double MonthSeconds = 31 * 86_400;
        string title = lines.Line.ToString();
        static int Number(Match match, string name) => int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
        GpsTime? from = Month().Match(title) is { Success: true } month ? DayOf(Number(month, "year"), 1, Number(month, "month"))
            : Ending().Match(title) is { Success: true } end ? DayOf(Number(end, "year"), Number(end, "day")) - (MonthSeconds - 86_400)
            : null;
        List<PublishedBias> biases = [];
        string? pair = null;
        do
        {
            string[] words = Columns.Words(lines.Line);
            if (words is [['G', >= '0' and <= '9', >= '0' and <= '9'], _, _] or ["G", _, _, _, ..])
            {
                if (lines.Unterminated && !words[^1].Contains('.', StringComparison.Ordinal))
                {
                    warn($"{lines.Path} is cut off at line {lines.Number}. Its whole lines are used.");
                    break;
                }

                bool station = words[0] == "G";
                (string first, string second) =
                    pair is null ? throw lines.Fault("no pair of codes, such as P1-P2, is named above") : (pair[..2], pair[3..]);
                Bias bias = Value(lines, words[^2], words[^1]);
                biases.Add(new PublishedBias(
                    station ? Station.IdOf(words[1]) : words[0], first, second, bias, from, from + MonthSeconds)
                { AnyCodes = station });
            }
            else if (Pair().Match(lines.Line.ToString()) is { Success: true } named)
            {
                pair = named.Value;
            }
        }
        while (Next(lines));
        return biases;
    }

    private static bool Next(LineReader lines) =>
        lines.Number < MostLines
            ? lines.ReadText()
            : throw lines.Fault($"it has over {MostLines} lines", "Give only the days that are needed.");

    [GeneratedRegex(@"\b[PC][12]-[PC][12]\b")]
    private static partial Regex Pair();

    [GeneratedRegex("YEAR(?:-MONTH)? (?<year>[0-9]{2,4})(?:-|, MONTH )(?<month>[0-9]{2})")]
    private static partial Regex Month();

    [GeneratedRegex("ENDING D(?:AY)? (?<day>[0-9]{1,3}), (?<year>[0-9]{4})")]
    private static partial Regex Ending();
}
