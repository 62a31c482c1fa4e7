using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Biases;

/// <summary>Reads the code biases of a Bias-SINEX file or a CODE DCB file.</summary>
internal static partial class BiasFile
{
    /// <summary>A day's product has about 6000 lines.</summary>
    private const int MostLines = 500_000;

    /// <summary>Products have four decimals, so two values that agree to this are one number.</summary>
    private const double EqualNs = 1.5e-4;

    public static List<PublishedBias> Read(string path, Action<ReceiverEvent> warn)
    {
        using var lines = new LineReader(path);
        var faults = new SkippedFaults(lines);
        List<PublishedBias> biases = FileKinds.Of(lines) switch
        {
            FileKind.BiasSinex => WithoutClockDatum(ReadSinex(lines, faults, warn), path, warn),
            FileKind.CodeDcb => BiasLines.WithoutPlaceholders(ReadDcb(lines, faults, warn)),
            var kind => throw FileKinds.Misplaced(path, kind, "an IONEX, Bias-SINEX or CODE DCB file"),
        };
        faults.Report(biases.Count > 0, "Such lines are left out.", warn);
        return biases.Count > 0 ? biases : throw new InputException(path, "it holds no code bias", "Give a product that has them.");
    }

    private static List<PublishedBias> ReadSinex(LineReader lines, SkippedFaults faults, Action<ReceiverEvent> warn)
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
            try
            {
                bool code = inside && !lines.Unterminated && line.At(0, 4) is " DSB" or " OSB" && line.CharAt(25) == 'C';
                biases.AddRange(code && ReadSinexLine(lines) is { } bias ? [bias] : []);
            }
            catch (InputException fault) when (faults.Note(fault))
            {
            }
        }

        if (!ended)
        {
            warn(new InputWarning($"{lines.Path} is cut off at line {lines.Number}. Its whole lines are used."));
        }

        return biases;
    }

    private static PublishedBias? ReadSinexLine(LineReader lines)
    {
        // A station's line has only the system's letter for a PRN. One that has both is for that satellite alone, as GLONASS needs.
        ReadOnlySpan<char> line = lines.Line;
        string station = line.At(15, 9).Trim().ToString().ToUpperInvariant();
        var system = (GnssSystem)(line[11] == ' ' ? line[6] : line[11]);
        var satellite = new SatelliteId(system, lines.Integer(line.At(12, 2)));
        return !Enum.IsDefined(system) || (station.Length == 0 && satellite.Number == 0) ? null
            : Columns.Words(line.At(35)) is [var from, var until, "ns", var value, .. var rest]
            ? new PublishedBias(
                station, satellite, BiasLines.Code(system, line.At(25, 4)), BiasLines.Code(system, line.At(30, 4)),
                BiasLines.Value(lines, value, rest.FirstOrDefault("")), SinexTime(lines, from), SinexTime(lines, until))
            : throw lines.Fault("a period, the unit ns and a bias should stand here");
    }

    /// <summary>
    /// A clock analysis cannot see a bias between bands, and says so by giving its two reference codes one value, mostly 0. Then each
    /// band is given a reference of its own, so that the biases within a band still serve and none is made up between bands.
    /// </summary>
    private static List<PublishedBias> WithoutClockDatum(List<PublishedBias> lines, string path, Action<ReceiverEvent> warn)
    {
        static bool Tied(IEnumerable<PublishedBias> owner) => owner.Any(one => one.Second.Length == 0
            ? owner.Any(
                other => other.Second.Length == 0 && other.First[1] != one.First[1] && Math.Abs(one.Bias.Ns - other.Bias.Ns) < EqualNs)
            : Crosses(one) && one.Bias.Ns == 0);
        static bool Crosses(PublishedBias line) => line.Second.Length > 1 && line.Second[1] != line.First[1];

        // One owner's two values may agree by chance, but not those of most satellites, and not at zero.
        var owners = lines.Where(line => line.First.Length > 1).GroupBy(line => (line.Station, line.Satellite, line.From)).ToList();
        HashSet<(GnssSystem, bool)> blind =
        [
            .. owners.GroupBy(owner => (owner.Key.Satellite.System, owner.Key.Station.Length == 0))
                .Where(kind => 2 * kind.Count(Tied) > kind.Count()).Select(kind => kind.Key),
        ];
        if (blind.Count > 0)
        {
            warn(new InputWarning($"{path} sets biases between the bands to zero, as a clock analysis does. Those are not used. "
                + $"A DCB or an ionosphere product has the real ones."));
        }

        return
        [
            .. from owner in owners
               let system = owner.Key.Satellite.System
               let tied = blind.Contains((system, true)) || blind.Contains((system, owner.Key.Station.Length == 0))
                   || Tied([.. owner.Where(line => line.Bias.Ns == 0)])
               from line in owner
               where !(tied && Crosses(line))
               select tied && line.Second.Length == 0 ? line with { Second = $"band {line.First[1]}" } : line,
        ];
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

    private static List<PublishedBias> ReadDcb(LineReader lines, SkippedFaults faults, Action<ReceiverEvent> warn)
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
            if (words is not ([['G' or 'R' or 'E', >= '0' and <= '9', >= '0' and <= '9'], _, _, ..] or [['G' or 'R' or 'E'], _, _, _, ..]))
            {
                pair = BiasLines.PairIn(lines.Line) ?? pair;
            }
            else if (lines.Unterminated && !words[^1].Contains('.', StringComparison.Ordinal))
            {
                warn(new InputWarning($"{lines.Path} is cut off at line {lines.Number}. Its whole lines are used."));
            }
            else
            {
                try
                {
                    var satellite = new SatelliteId((GnssSystem)words[0][0], lines.Integer(words[0].AsSpan(1)));
                    string codes = pair ?? throw lines.Fault("no pair of codes, such as P1-P2, is named above");
                    biases.Add(
                        BiasLines.Differential(lines, satellite, words[1..], codes) with { From = from, Until = from + MonthSeconds });
                }
                catch (InputException fault) when (faults.Note(fault))
                {
                }
            }
        }
        while (Next(lines));
        return biases;
    }

    private static bool Next(LineReader lines) =>
        lines.Number < MostLines
            ? lines.ReadText()
            : throw lines.Fault($"it has over {MostLines} lines", "Give only the days that are needed.");

    [GeneratedRegex("YEAR(?:-MONTH)? (?<year>[0-9]{2,4})(?:-|, MONTH )(?<month>[0-9]{2})")]
    private static partial Regex Month();

    [GeneratedRegex("ENDING D(?:AY)? (?<day>[0-9]{1,3}), (?<year>[0-9]{4})")]
    private static partial Regex Ending();
}
