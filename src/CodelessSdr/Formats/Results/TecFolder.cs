using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Results;

/// <summary>Reads the folders that <c>codeless tec</c> wrote, for a map.</summary>
internal static class TecFolder
{
    /// <summary>About as many as the IGS has.</summary>
    public const int MostFolders = 500;

    /// <summary>Below this, a ray crosses too much of the ionosphere for one pierce point to stand for it.</summary>
    private const double LeastElevationDegrees = 10;

    /// <summary>A day of every constellation has about 4,000 quarter hours of arcs.</summary>
    private const int MostMeans = 40_000;

    /// <summary>Far above any sky with any wrong bias, and far below what would overflow a sum of squares.</summary>
    private const double MostTecu = 1e7;

    /// <summary>The column has two decimals, so that it may read zero.</summary>
    private const double LeastSigmaTecu = 0.01;

    private const string Remedy = "Give the folders that `codeless tec` wrote with --out.";
    private const int Time = 0, Prn = 1, Track = 2, Elevation = 3, Vtec = 4, Sigma = 5, Factor = 6, Latitude = 7, Longitude = 8;
    private const int Flags = 9, Alignment = 10;

    private static readonly string[] Names =
        ["gps_time", "prn", "track", "el_deg", "vtec", "tec_sigma", "slant_factor", "ipp_lat_deg", "ipp_lon_deg", "flags", "alignment"];

    /// <summary>Reads each folder once. The first one at fault, in the order given, is the one that is named.</summary>
    public static MapStation[] ReadAll(IReadOnlyList<string> folders, Action<ReceiverEvent> warn, CancellationToken stop)
    {
        if (folders.Count is 0 or > MostFolders)
        {
            throw new InputException($"{folders.Count} folders", $"a map takes from 1 to {MostFolders}", "Map one region at a time.");
        }

        List<MapStation> stations = [];
        Dictionary<string, int> names = [];
        foreach (string folder in folders)
        {
            MapStation station = Read(folder, warn, stop);
            if (stations.Find(other => other.Site == station.Site && other.Points.AsSpan().SequenceEqual(station.Points)) is { } twin)
            {
                warn(new InputWarning($"{folder} holds the same rows as {twin.Source}, and they are used once."));
                continue;
            }

            int count = names[station.Name] = names.GetValueOrDefault(station.Name) + 1;
            stations.Add(count == 1 ? station : station with { Name = $"{station.Name} #{count}" });
        }

        return [.. stations];
    }

    private static MapStation Read(string folder, Action<ReceiverEvent> warn, CancellationToken stop)
    {
        JsonInput run = Record(folder), settings = run["settings"];
        (QuarterHourMeans means, double mask) = Rows(folder, warn, stop);
        PiercePoint[] points = means.ToArray();
        JsonInput? receiver = run.Find("biases_applied")?.Items().Where(bias => bias["kind"].Text() == AppliedBias.Receiver)
            .Select(bias => (JsonInput?)bias).LastOrDefault();
        bool oneL2Bias = settings.Find("pair")?.Text().Split('-') is [_, [_, '2', ..]]
            && points.All(point => (point.Arc.Satellite.System, point.Arc.Alignment) == (GnssSystem.Gps, points[0].Arc.Alignment));
        string name = settings.Find("station")?.Text().Trim() is { Length: > 0 } given ? given : new DirectoryInfo(folder).Name;
        return new MapStation(name, folder, RunRecord.ReadSite(run["site"]), points)
        {
            ShellKm = settings["shell_km"].Number(100, 3000),
            Mapping = settings["mapping"].Text().ToLowerInvariant(),
            BiasSigmaTecu = receiver?.Find("sigma_ns")?.Number(0, MostTecu) is > 0 and var ns ? ns * SignalPair.P1P2.TecuPerNs : null,
            ReceiverDcbNs = oneL2Bias ? run.Find("results")?.Find("receiver_dcb_ns")?.Number() : null,
            Span = means.Span,
            MaskDegrees = mask,
        };
    }

    private static JsonInput Record(string folder)
    {
        string path = Path.Combine(folder, RunRecord.FileName);
        if (!Directory.Exists(folder) || !File.Exists(path))
        {
            string cause = File.Exists(folder) ? "this is a file, not a folder"
                : Directory.Exists(folder) ? $"this folder has no {RunRecord.FileName}" : "there is no such folder";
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

    private static (QuarterHourMeans Means, double MaskDegrees) Rows(string folder, Action<ReceiverEvent> warn, CancellationToken stop)
    {
        (QuarterHourMeans means, double mask, bool stated) = (new(), 90, false);
        using var file = new CsvReader(Path.Combine(folder, AnalysisCsv.RowsName), Names[..Flags], Names[Flags..]);
        while (file.Next())
        {
            stop.ThrowIfCancellationRequested();
            (double tecu, double elevation) = (file.Number(Vtec, -MostTecu, MostTecu), file.Number(Elevation, -90, 90));
            if (double.IsNaN(tecu) || !(elevation >= LeastElevationDegrees)
                || file[Flags].Contains("unhealthy", StringComparison.OrdinalIgnoreCase))
            {
                continue;
            }

            double Given(int column, double least, double most) =>
                file.Number(column, least, most) is var value && double.IsNaN(value) ? throw file.Wrong(column, "a number") : value;
            var arc = new ArcKey(
                file.Satellite(Prn) ?? throw file.Wrong(Prn, "a satellite"), file.Whole(Track),
                file[Alignment].IsEmpty ? 0 : file.Whole(Alignment));
            Ecef direction = Location.Direction(Given(Latitude, -90, 90), Given(Longitude, -360, 360));
            double sigma = file[Sigma].IsEmpty ? OffsetFit.UnstatedSigmaTecu : Math.Max(LeastSigmaTecu, Given(Sigma, 0, MostTecu));
            GpsTime time = file.Time(Time) ?? throw file.Wrong(Time, "a time");
            means.Add(new PiercePoint(time, arc, direction, tecu, Given(Factor, 0.5, 10), sigma));
            (mask, stated) = (Math.Min(mask, elevation), stated || !file[Sigma].IsEmpty);
            if (means.Span.Last - means.Span.First > 3600 * Compatibility.LongestHours)
            {
                throw new InputException(
                    folder, "its rows cover more than a day", $"Run `codeless tec` on one day, with {Setting.From} and {Setting.Until}.");
            }

            if (means.Count > MostMeans)
            {
                throw new InputException(folder, $"its arcs have over {MostMeans} quarter hours, which no station's do", Remedy);
            }
        }

        if (means.Count > 0 && !stated)
        {
            warn(new InputWarning(
                $"{folder} does not give the error of its TEC, as when a bias was taken as zero. "
                + $"The map may be further off than its RMS says."));
        }

        if (file.Torn)
        {
            warn(new InputWarning($"{file.Lines.Path} is cut off at line {file.Lines.Number}. Its whole rows are used."));
        }

        return means.Count > 0 ? (means, mask) : throw new InputException(
            folder, $"it has no vertical TEC above {LeastElevationDegrees}° of elevation",
            $"`codeless tec` needs two frequencies, {Setting.Orbits}, and either {Setting.Biases} or three hours of data. See its report.");
    }
}
