using System.Text.Json.Nodes;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Cli.Map;

/// <summary>A map in a few figures, the same on the terminal, in the report and in run.json.</summary>
internal sealed class MapSummary(RegionalMap map)
{
    public RegionalMap Map => map;

    /// <summary>The known nodes' TEC in all the maps, in rising order.</summary>
    public float[] Tec { get; } = Sorted(map.Maps.Select(each => each.Tec));

    /// <summary>The same for the RMS maps.</summary>
    public float[] Rms { get; } = Sorted(map.Maps.Select(each => each.Rms));

    public IEnumerable<(string Name, string Value)> Facts =>
    [
        ("Stations", $"{map.Used.Count()}{(LeftOut.Length > 0 ? $", and {LeftOut.Length} left out" : "")}"),
        ("UTC", $"{map.Maps[0].Tec.Time.ToUtc():yyyy-MM-dd HH:mm} to {map.Maps[^1].Tec.Time.ToUtc():yyyy-MM-dd HH:mm}"),
        ("Maps", $"{map.Maps.Length}, with {KnownShare * 100:F0}% of the nodes known"),
        ("Latitude", Words(map.Grid.Latitudes, 'N')),
        ("Longitude", Words(map.Grid.Longitudes, 'E')),
        ("Vertical TEC", $"{Quantile(Tec, 0):F1} to {Quantile(Tec, 1):F1} TECU"),
        ("Median RMS", $"{Quantile(Rms, 0.5):F1} TECU"),
    ];

    public Table Stations => map.Stations.Aggregate(
        new Table("Station", "Lat °N", "Lon °E", "Offset TECU", "New bias ns", "Residual TECU", "Over sigma", "Note"),
        (table, fit) => table.Add(
            fit.Station.Name, Csv.Number(fit.Station.Site.LatitudeDegrees, 2), Csv.Number(fit.Station.Site.LongitudeDegrees, 2),
            Csv.Number(fit.OffsetTecu, 2), Csv.Number(fit.ReceiverDcbNs, 2), Csv.Number(fit.ResidualTecu, 2),
            Csv.Number(fit.ResidualSigmas, 1),
            !fit.Used ? "left out" : double.IsNaN(fit.ResidualSigmas) ? "no neighbour near enough to check it" : "")).WithoutEmptyColumns();

    private string[] LeftOut => [.. map.Stations.Where(fit => !fit.Used).Select(fit => fit.Station.Name)];

    private double KnownShare => Tec.Length / ((double)map.Maps.Length * map.Grid.Count);

    public static double Quantile(float[] sorted, double share) =>
        sorted.Length == 0 ? double.NaN : sorted[(int)(share * (sorted.Length - 1))];

    public void Fill(RunRecord record)
    {
        record.Settings["shell_km"] = map.Used.First().ShellKm;
        record.Settings["mapping"] = map.Used.First().Mapping;
        record.Settings["interval_s"] = QuarterHourMeans.Seconds;
        record.Settings["latitudes_deg"] = Json(map.Grid.Latitudes);
        record.Settings["longitudes_deg"] = Json(map.Grid.Longitudes);
        record.Results["first_map_utc"] = map.Maps[0].Tec.Time.ToUtc();
        record.Results["maps"] = map.Maps.Length;
        record.Results["known_share"] = Rounded(KnownShare);
        record.Results["least_tecu"] = Rounded(Quantile(Tec, 0));
        record.Results["most_tecu"] = Rounded(Quantile(Tec, 1));
        record.Results["median_rms_tecu"] = Rounded(Quantile(Rms, 0.5));
        record.Results["left_out"] = new JsonArray([.. LeftOut.Select(name => JsonValue.Create(name))]);
        record.Results["stations"] = new JsonArray([.. map.Stations.Select(fit => new JsonObject
        {
            ["name"] = fit.Station.Name,
            ["folder"] = fit.Station.Source,
            ["latitude_deg"] = fit.Station.Site.LatitudeDegrees,
            ["longitude_deg"] = fit.Station.Site.LongitudeDegrees,
            ["used"] = fit.Used,
            ["offset_tecu"] = Rounded(fit.OffsetTecu),
            ["receiver_dcb_ns"] = Rounded(fit.ReceiverDcbNs),
            ["residual_rms_tecu"] = Rounded(fit.ResidualTecu),
            ["residual_over_sigma"] = Rounded(fit.ResidualSigmas),
        })]);
    }

    private static float[] Sorted(IEnumerable<TecMap> maps)
    {
        float[] known = [.. maps.SelectMany(each => each.Tec).Where(float.IsFinite)];
        Array.Sort(known);
        return known;
    }

    private static string Words(GridAxis axis, char towards) =>
        $"{Math.Min(axis.First, MapGrid.Last(axis))} to {Math.Max(axis.First, MapGrid.Last(axis))}°{towards} by {Math.Abs(axis.Step)}°";

    private static JsonObject Json(GridAxis axis) => new() { ["first"] = axis.First, ["last"] = MapGrid.Last(axis), ["step"] = axis.Step };

    private static double? Rounded(double value) => double.IsFinite(value) ? Math.Round(value, 3) : null;
}
