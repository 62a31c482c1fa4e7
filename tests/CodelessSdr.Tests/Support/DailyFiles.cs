namespace CodelessSdr.Tests.Support;

/// <summary>A synthetic station's observations as an archive holds them.</summary>
internal static class DailyFiles
{
    /// <summary>Writes a file for each day, named as in test1310.24o, and gives their paths.</summary>
    public static string[] WriteDays(this SyntheticStation station, string folder)
    {
        Directory.CreateDirectory(folder);
        string[] parts = station.Rinex().Split('>');
        List<string> paths = [];
        foreach ((int day, string[] epochs) in parts.Skip(1).Chunk((int)(86_400 / station.IntervalSeconds)).Index())
        {
            paths.Add(Path.Combine(folder, $"{station.Marker.ToLowerInvariant()}{SyntheticStation.Start.Calendar.DayOfYear + day}0.24o"));
            File.WriteAllText(paths[^1], string.Join('>', [parts[0], .. epochs]));
        }

        return [.. paths];
    }
}
