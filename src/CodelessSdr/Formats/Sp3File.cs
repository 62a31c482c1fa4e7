using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats;

/// <summary>Reads the positions in SP3 files of versions a to d.</summary>
internal static class Sp3File
{
    /// <summary>A month of all systems at five minutes.</summary>
    private const int MostPositions = 1_500_000;

    private const int FieldWidth = 14;

    /// <summary>Adds the orbits of some systems, given by their letters, to a set. Consecutive files join into one orbit.</summary>
    public static void Read(IEnumerable<string> paths, string systems, Orbits orbits, Action<ReceiverEvent> warn)
    {
        List<(SatelliteId Satellite, GpsTime Time, Ecef Position)> all = [];
        foreach (string path in paths)
        {
            Read(path, systems, all, warn);
        }

        foreach (var nodes in all.GroupBy(node => node.Satellite, node => (node.Time, node.Position)))
        {
            orbits.Add(nodes.Key, PreciseOrbit.Runs([.. nodes.DistinctBy(node => node.Time.Ticks).OrderBy(node => node.Time.Ticks)]));
        }
    }

    private static void Read(string path, string systems, List<(SatelliteId, GpsTime, Ecef)> all, Action<ReceiverEvent> warn)
    {
        using var lines = new LineReader(path);
        var faults = new SkippedFaults(lines);
        (string? scale, GpsTime? time, bool ended, int before) = (null, null, false, all.Count);
        while (lines.ReadText() && !(ended = lines.Line.StartsWith("EOF")) && !lines.Unterminated)
        {
            try
            {
                ReadOnlySpan<char> line = lines.Line;
                scale ??= line.StartsWith("%c") ? line.At(9, 3).ToString() : null;
                if (line[0] == '*')
                {
                    // The positions under an unreadable time must not pass for the previous epoch's.
                    time = null;
                    time = Columns.ToGps(lines.Time(line.At(1, 30)), scale ?? "");
                }
                else if (line[0] == 'P' && time is not null && SatelliteId.Parse(line.At(1, 3)) is { } id
                    && systems.Contains((char)id.System))
                {
                    double Metres(int axis) => 1000 * lines.Real(4 + FieldWidth * axis, FieldWidth);

                    // An unknown position is written as zeros. The navigation satellites fly between 23,000 and 46,000 km from the centre.
                    var position = new Ecef(Metres(0), Metres(1), Metres(2));
                    all.AddRange(position == default ? []
                        : position.Length is > 2e7 and < 5e7 && line.Length >= 4 + 3 * FieldWidth ? [(id, time.Value, position)]
                        : throw lines.Fault("this is no navigation satellite's position"));
                }
            }
            catch (InputException fault) when (faults.Note(fault))
            {
            }

            if (all.Count > MostPositions)
            {
                throw lines.Fault($"the orbits come to over {MostPositions} positions", "Give only the days that are needed.");
            }
        }

        faults.Report(all.Count > before, "Such lines are left out.", warn);
        if (!ended)
        {
            warn(new InputWarning($"{path} is cut off at line {lines.Number}. Its whole lines are used."));
        }
    }
}
