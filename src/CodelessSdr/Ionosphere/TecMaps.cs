using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere;

/// <summary>Evenly spaced degrees.</summary>
internal readonly record struct GridAxis(double First, double Step, int Count);

/// <summary>Vertical TEC on a grid of geocentric latitude and longitude at one instant, row by row. NaN is unknown.</summary>
internal sealed record TecMap(GpsTime Time, GridAxis Latitudes, GridAxis Longitudes, float[] Tec)
{
    /// <summary>Bilinear between the nodes, and NaN outside the grid.</summary>
    public double At(double latitudeDegrees, double longitudeDegrees)
    {
        double turn = 360 / Math.Abs(Longitudes.Step), column = (longitudeDegrees - Longitudes.First) / Longitudes.Step;
        double row = (latitudeDegrees - Latitudes.First) / Latitudes.Step;
        column -= turn * Math.Floor(column / turn);

        // A global grid may leave out its last meridian, which repeats the first.
        int columns = Longitudes.Count + (Math.Abs(turn - Longitudes.Count) < 1e-6 ? 1 : 0);
        if (!(row >= 0 && row <= Latitudes.Count - 1 && column <= columns - 1))
        {
            return double.NaN;
        }

        (int top, int left) = (Math.Min((int)row, Latitudes.Count - 2), Math.Min((int)column, columns - 2));
        double Along(int line) =>
            double.Lerp(Tec[line * Longitudes.Count + left], Tec[line * Longitudes.Count + (left + 1) % Longitudes.Count], column - left);
        return double.Lerp(Along(top), Along(top + 1), row - top);
    }
}

/// <summary>A series of published maps.</summary>
internal sealed class TecMaps(IEnumerable<TecMap> all)
{
    /// <summary>Maps are at most two hours apart within a product, so a longer step is a gap between files.</summary>
    private const double LongestStepSeconds = 4 * 3600;

    /// <summary>Maps are in UTC, so a day of them begins some leap seconds after the GPS day.</summary>
    private const double MarginSeconds = 60;

    private readonly TecMap[] maps = [.. all.OrderBy(map => map.Time)];

    /// <summary>
    /// Vertical TEC above a site, between the two maps around a time, each turned with the Sun. NaN where they do not reach.
    /// </summary>
    public double Above(Site site, GpsTime time)
    {
        Ecef place = site.ToEcef();
        double latitude = 180 * double.AsinPi(place.Z / place.Length);
        double Turned(TecMap map) => map.At(latitude, site.LongitudeDegrees + (time - map.Time) / 240);
        TecMap? before = maps.LastOrDefault(map => map.Time <= time), after = maps.FirstOrDefault(map => map.Time > time);
        return before is not null && after is not null && after.Time - before.Time <= LongestStepSeconds
            ? double.Lerp(Turned(before), Turned(after), (time - before.Time) / (after.Time - before.Time))
            : maps.FirstOrDefault(map => Math.Abs(map.Time - time) <= MarginSeconds) is { } near ? Turned(near) : double.NaN;
    }
}
