using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Results;

/// <summary>A folder that <c>codeless tec</c> wrote for one station, as a map sees it.</summary>
/// <param name="Station">The station. It has no points if the folder has no vertical TEC.</param>
/// <param name="Disturbed">The times of the rows that can show a disturbance.</param>
/// <param name="Satellites">The satellites of the rows.</param>
internal sealed record TecFolder(MapStation Station, RowTimes Disturbed, IReadOnlySet<SatelliteId> Satellites)
{
    public const string Remedy = "Give the folders that `codeless tec` wrote with --out.";

    /// <summary>A day of every constellation has about 4,000 quarter hours of arcs.</summary>
    private const int MostMeansPerDay = 40_000;

    /// <summary>The column has two decimals, so that it may read zero.</summary>
    private const double LeastSigmaTecu = 0.01;

    /// <summary>The periods that its dtec keeps, in words, if it says.</summary>
    public string? Periods { get; private init; }

    /// <summary>It has vertical TEC, but does not say how well that is known.</summary>
    public bool LacksErrors { get; private init; }

    public string Path => Station.Source;

    public bool HasVerticalTec => Station.Points.Length > 0;

    /// <summary>Why a folder can have no part in a map of vertical TEC.</summary>
    public static InputException NoVerticalTecIn(string folder) => new(
        folder, $"it has no vertical TEC above {PierceRows.LeastElevationDegrees}° of elevation",
        $"`codeless tec` needs two frequencies, {Setting.Orbits}, and either {Setting.Biases} or three hours of data. See its report.");

    public static TecFolder Read(string folder, Action<ReceiverEvent> warn, CancellationToken stop)
    {
        JsonInput run = Record(folder);
        var means = new QuarterHourMeans();
        RowTimes all = RowTimes.None;
        RowTimes disturbed = RowTimes.None;
        HashSet<SatelliteId> satellites = [];
        double maskDegrees = 90;
        bool statesErrors = false;
        foreach (PierceRow row in PierceRows.Read(folder, warn, stop, run.Find("results")?.Find("rows")?.Integer()))
        {
            all = all.With(row.Time);
            disturbed = row.ShowsDisturbance ? disturbed.With(row.Time) : disturbed;
            satellites.Add(row.Arc.Satellite);
            if (!double.IsNaN(row.VerticalTecu))
            {
                double sigma = double.IsNaN(row.SigmaTecu) ? OffsetFit.UnstatedSigmaTecu : Math.Max(LeastSigmaTecu, row.SigmaTecu);
                means.Add(new PiercePoint(row.Time, row.Arc, row.Direction, row.VerticalTecu, row.SlantFactor, sigma));
                maskDegrees = Math.Min(maskDegrees, row.ElevationDegrees);
                statesErrors |= !double.IsNaN(row.SigmaTecu);
            }

            RequireBounded(folder, all, means);
        }

        if (all.IsEmpty)
        {
            throw NoVerticalTecIn(folder);
        }

        MapStation station = StationOf(folder, run, means, maskDegrees);
        return new TecFolder(means.Count > 0 ? station : station with { Span = (all.First, all.Last) }, disturbed, satellites)
        {
            LacksErrors = means.Count > 0 && !statesErrors,
            Periods = PeriodsOf(run["settings"]),
        };
    }

    private static string? PeriodsOf(JsonInput settings) =>
        settings.Find("shortest_period_min")?.Number() is { } shortest && settings.Find("longest_period_min")?.Number() is { } longest
            ? FormattableString.Invariant($"{shortest} to {longest} minutes")
            : null;

    private static void RequireBounded(string folder, RowTimes times, QuarterHourMeans means)
    {
        double seconds = times.Last - times.First;
        if (seconds > Compatibility.LongestSeconds)
        {
            throw new InputException(
                folder, $"its rows cover more than {Compatibility.MostDays} days",
                $"Run `codeless tec` on fewer, with {Setting.From} and {Setting.Until}.");
        }

        if (means.Count > MostMeansPerDay * (1 + seconds / TimeSpan.SecondsPerDay))
        {
            throw new InputException(folder, $"its arcs have over {MostMeansPerDay} quarter hours a day, which no station's do", Remedy);
        }
    }

    private static MapStation StationOf(string folder, JsonInput run, QuarterHourMeans means, double maskDegrees)
    {
        JsonInput settings = run["settings"];
        PiercePoint[] points = means.ToArray();
        JsonInput? receiver = run.Find("biases_applied")?.Items().Where(bias => bias["kind"].Text() == AppliedBias.Receiver)
            .Select(bias => (JsonInput?)bias).LastOrDefault();
        double? biasSigmaNs = receiver?.Find("sigma_ns")?.Number(0, PierceRows.MostTecu);
        bool oneL2Bias = settings.Find("pair")?.Text().Split('-') is [_, [_, '2', ..]]
            && points.All(point => (point.Arc.Satellite.System, point.Arc.Alignment) == (GnssSystem.Gps, points[0].Arc.Alignment));
        string name = settings.Find("station")?.Text().Trim() is { Length: > 0 } given ? given : new DirectoryInfo(folder).Name;
        return new MapStation(name, folder, RunRecord.ReadSite(run["site"]), points)
        {
            ShellKm = settings["shell_km"].Number(100, 3000),
            Mapping = settings["mapping"].Text().ToLowerInvariant(),
            BiasSigmaTecu = biasSigmaNs > 0 ? biasSigmaNs * SignalPair.P1P2.TecuPerNs : null,
            ReceiverDcbNs = oneL2Bias ? run.Find("results")?.Find("receiver_dcb_ns")?.Number() : null,
            Span = means.Span,
            MaskDegrees = maskDegrees,
        };
    }

    private static JsonInput Record(string folder)
    {
        string path = System.IO.Path.Combine(folder, RunRecord.FileName);
        if (!Directory.Exists(folder) || !File.Exists(path))
        {
            string cause = File.Exists(folder) ? "this is a file, not a folder"
                : Directory.Exists(folder) ? $"neither it nor a folder in it has the {RunRecord.FileName} of `codeless tec`"
                : "there is no such folder";
            throw new InputException(folder.Length == 0 ? "\"\"" : folder, cause, Remedy);
        }

        JsonInput run = JsonInput.Read(path);
        run["format_version"].Version(RunRecord.FormatVersion);
        string command = run["command"].Text();
        return command != "tec"
            ? throw new InputException(
                folder, $"it holds the results of `codeless {TomlSection.Excerpt(command)}`, which have no stations' vertical TEC",
                command == "map" ? Remedy : "Run `codeless tec` on it first, and give the folder of that.")
            : run.Find("status")?.Text() is not (null or "complete")
            ? throw new InputException(folder, "`codeless tec` did not finish writing it", "Run that again.")
            : run;
    }
}
