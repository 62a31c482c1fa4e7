using System.Globalization;
using System.Text;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Maps;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Ionex;

/// <summary>Writes a regional map as IONEX 1.0 (Schaer, Gurtner and Feltens, 1998): all the TEC maps, then their RMS maps.</summary>
internal static class IonexWriter
{
    private const int ValuesPerLine = 16, NoValue = 9999, Exponent = -1, LabelWidth = 20;

    /// <summary>Replaces the file whole, or not at all.</summary>
    public static void Write(string path, RegionalMap map, DateTime createdUtc)
    {
        var text = new StringBuilder();
        Header(text, map, createdUtc);
        double shellKm = map.Used.First().ShellKm;
        Maps(text, "TEC", map.Maps.Select(each => each.Tec), shellKm);
        Maps(text, "RMS", map.Maps.Select(each => each.Rms), shellKm);
        WholeFile.Write(path, text.Line($"", "END OF FILE").ToString());
    }

    private static void Header(StringBuilder text, RegionalMap map, DateTime createdUtc)
    {
        MapStation[] stations = [.. map.Used];
        SatelliteId[] satellites = [.. stations.SelectMany(station => station.Points).Select(point => point.Arc.Satellite).Distinct()];
        string system = satellites.All(satellite => satellite.System == GnssSystem.Gps) ? "GPS" : "MIX";
        string created = createdUtc.ToString("dd-MMM-yy HH:mm", CultureInfo.InvariantCulture).ToUpperInvariant();
        (double shellKm, string mapping) = (stations[0].ShellKm, stations[0].Mapping);
        text.Line($"{1.0,8:F1}{"",12}{"IONOSPHERE MAPS",-20}{system}", "IONEX VERSION / TYPE")
            .Line($"{$"CodelessSdr {typeof(IonexWriter).Assembly.GetName().Version!.ToString(3)}",-40}{created}", "PGM / RUN BY / DATE")
            .Line($"Regional vertical TEC, kriged from the stations below.", "DESCRIPTION")
            .Line($"Mapping function: {(mapping == "modified" ? "single layer, 506.7 km, 0.9782" : mapping)}", "DESCRIPTION")
            .Epoch(map.Maps[0].Tec.Time, "EPOCH OF FIRST MAP")
            .Epoch(map.Maps[^1].Tec.Time, "EPOCH OF LAST MAP")
            .Line($"{QuarterHourMeans.Seconds,6}", "INTERVAL")
            .Line($"{map.Maps.Length,6}", "# OF MAPS IN FILE")

            // IONEX has no word for the other functions. CODE writes NONE for its modified one, and describes it.
            .Line($"  {(mapping == "thin" ? "COSZ" : "NONE")}", "MAPPING FUNCTION")
            .Line($"{stations.Min(station => station.MaskDegrees),8:F1}", "ELEVATION CUTOFF")
            .Line($"Carrier phase levelled to code", "OBSERVABLES USED")
            .Line($"{stations.Length,6}", "# OF STATIONS")
            .Line($"{satellites.Length,6}", "# OF SATELLITES")
            .Line($"{Location.EarthRadiusKm,8:F1}", "BASE RADIUS")
            .Line($"{2,6}", "MAP DIMENSION")
            .Line($"  {shellKm,6:F1}{shellKm,6:F1}{0,6:F1}", "HGT1 / HGT2 / DHGT")
            .Line($"  {Axis(map.Grid.Latitudes)}", "LAT1 / LAT2 / DLAT")
            .Line($"  {Axis(map.Grid.Longitudes)}", "LON1 / LON2 / DLON")
            .Line($"{Exponent,6}", "EXPONENT")
            .Line($"TEC and RMS values in 0.1 TECU; {NoValue} where unknown", "COMMENT");

        // Some readers look for a label anywhere in a line, and labels are in capitals.
        foreach (MapStation station in stations)
        {
            text.Line($"Station {station.Name.ToLowerInvariant()}", "COMMENT");
        }

        text.Line($"", "END OF HEADER");
    }

    private static void Maps(StringBuilder text, string kind, IEnumerable<TecMap> maps, double shellKm)
    {
        double perTecu = Math.Pow(10, -Exponent);
        foreach ((int index, TecMap map) in maps.Index())
        {
            text.Line($"{index + 1,6}", $"START OF {kind} MAP").Epoch(map.Time, "EPOCH OF CURRENT MAP");
            foreach ((double latitude, float[] row) in MapGrid.Degrees(map.Latitudes).Zip(map.Tec.Chunk(map.Longitudes.Count)))
            {
                text.Line($"  {latitude + 0.0,6:F1}{Axis(map.Longitudes)}{shellKm,6:F1}", "LAT/LON1/LON2/DLON/H");
                for (int i = 0; i < row.Length; i++)
                {
                    // A value too large for its five columns is as good as unknown.
                    int value = row[i] * perTecu < NoValue ? (int)Math.Round(row[i] * perTecu) : NoValue;
                    bool endsLine = i + 1 == row.Length || (i + 1) % ValuesPerLine == 0;
                    text.Append(CultureInfo.InvariantCulture, $"{value,5}{(endsLine ? "\n" : "")}");
                }
            }

            text.Line($"{index + 1,6}", $"END OF {kind} MAP");
        }
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static string Axis(GridAxis axis) =>
        FormattableString.Invariant($"{axis.First + 0.0,6:F1}{MapGrid.Last(axis) + 0.0,6:F1}{axis.Step,6:F1}");

    private static StringBuilder Epoch(this StringBuilder text, GpsTime time, string label)
    {
        DateTime utc = time.ToUtc();
        return text.Line($"{utc.Year,6}{utc.Month,6}{utc.Day,6}{utc.Hour,6}{utc.Minute,6}{utc.Second,6}", label);
    }

    private static StringBuilder Line(this StringBuilder text, FormattableString content, string label) =>
        text.Append(RinexText.Line(content, label.PadRight(LabelWidth)));
}
