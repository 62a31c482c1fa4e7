using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Formats.Results;

/// <summary>Reads the rows of a folder's tec.csv that a map can use, in constant memory.</summary>
internal static class PierceRows
{
    /// <summary>Below this, a ray crosses too much of the ionosphere for one pierce point to stand for it.</summary>
    public const double LeastElevationDegrees = 10;

    /// <summary>Far above any sky with any wrong bias, and far below what would overflow a sum of squares.</summary>
    public const double MostTecu = 1e7;

    private const int Time = 0, Prn = 1, Track = 2, Elevation = 3, Vtec = 4, Sigma = 5, Factor = 6, Latitude = 7, Longitude = 8;
    private const int Flags = 9, Alignment = 10, Dtec = 11, Roti = 12;

    private static readonly string[] Names =
    [
        "gps_time", "prn", "track", "el_deg", "vtec", "tec_sigma", "slant_factor", "ipp_lat_deg", "ipp_lon_deg",
        "flags", "alignment", "dtec", "roti_tecu_min",
    ];

    /// <param name="folder">The folder.</param>
    /// <param name="warn">Is told of rows that are missing or inexact.</param>
    /// <param name="stop">Stops the reading.</param>
    /// <param name="writtenRows">How many rows <c>tec</c> wrote, if that is known.</param>
    public static IEnumerable<PierceRow> Read(string folder, Action<ReceiverEvent> warn, CancellationToken stop, long? writtenRows = null)
    {
        var days = new Lazy<(GpsTime, GpsTime)?>(() => StationSpan(folder));
        using var file = new CsvReader(Path.Combine(folder, AnalysisCsv.RowsName), Names[..Flags], Names[Flags..])
        {
            Times = new CsvTimes { Expected = () => days.Value, TakesWholeMinutes = true },
        };
        long count = 0;
        for (; file.Next(); count++)
        {
            stop.ThrowIfCancellationRequested();
            if (Parse(file) is { } row)
            {
                yield return row;
            }
        }

        if (file.Times.LostSeconds)
        {
            warn(new InputWarning(
                $"{file.Lines.Path} has times without their seconds, so its rows may be up to a minute early. "
                + $"Save it with a format that shows them."));
        }

        if (file.Torn)
        {
            warn(new InputWarning($"{file.Lines.Path} is cut off at line {file.Lines.Number}. Its whole rows are used."));
        }
        else if (count < writtenRows)
        {
            warn(new InputWarning(
                $"{file.Lines.Path} has {count} rows, but `codeless tec` wrote {writtenRows}. "
                + $"Run it again, unless you took the rest out."));
        }
    }

    private static PierceRow? Parse(CsvReader file)
    {
        double Given(int column, double least, double most) =>
            file.Number(column, least, most) is var value && double.IsNaN(value) ? throw file.Wrong(column, "a number") : value;

        double elevation = file.Number(Elevation, -90, 90);
        bool hasVtec = !file[Vtec].IsEmpty;
        bool hasValue = hasVtec || !file[Dtec].IsEmpty || !file[Roti].IsEmpty;
        if (!hasValue || !(elevation >= LeastElevationDegrees) || file[Flags].Contains("unhealthy", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var arc = new ArcKey(
            file.Satellite(Prn) ?? throw file.Wrong(Prn, "a satellite"), file.Whole(Track),
            file[Alignment].IsEmpty ? 0 : file.Whole(Alignment));
        GpsTime time = file.Time(Time) ?? throw file.Wrong(Time, "a time");
        return new PierceRow(time, arc, elevation, Given(Latitude, -90, 90), Given(Longitude, -360, 360))
        {
            VerticalTecu = file.Number(Vtec, -MostTecu, MostTecu),
            SlantFactor = hasVtec ? Given(Factor, 0.5, 10) : double.NaN,
            SigmaTecu = file.Number(Sigma, 0, MostTecu),
            DtecTecu = file.Number(Dtec, -MostTecu, MostTecu),
            RotiTecuPerMinute = file.Number(Roti, 0, MostTecu),
        };
    }

    /// <summary>The times in station.csv, which tell a day from a month where a spreadsheet has rewritten those of the rows.</summary>
    private static (GpsTime First, GpsTime Last)? StationSpan(string folder)
    {
        try
        {
            using var file = new CsvReader(Path.Combine(folder, AnalysisCsv.StationName), [Names[Time]]);
            RowTimes times = RowTimes.None;
            while (file.Next())
            {
                times = file.Time(Time) is { } time ? times.With(time) : times;
            }

            return times.IsEmpty ? null : (times.First, times.Last);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
