using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>The nodes of a map, row by row.</summary>
/// <remarks>
/// IONEX lets an axis run either way, but RTKLIB reads only one that rises to a positive end or falls to a negative one. So latitudes
/// rise in a northern region, and a region in the west or across the date line counts longitude eastward past 180°.
/// </remarks>
internal sealed record MapGrid(GridAxis Latitudes, GridAxis Longitudes)
{
    /// <summary>These bound the time that a map takes. The whole Earth gets the 2.5° by 5° of the IGS maps.</summary>
    private const int MostLatitudeSteps = 60, MostLongitudeSteps = 72;

    /// <summary>A pierce point moves about a degree in the quarter hour that is averaged, so a finer grid would show no more.</summary>
    private static readonly double[] LatitudeSteps = [1, 2, 2.5], LongitudeSteps = [1, 2, 2.5, 5];

    public int Count => Latitudes.Count * Longitudes.Count;

    /// <summary>The least grid that reaches some distance beyond every place.</summary>
    public static MapGrid Around(IEnumerable<Ecef> directions, double marginKm)
    {
        double margin = double.RadiansToDegrees(marginKm / Location.EarthRadiusKm), south = 90, north = -90;
        bool[] meridians = new bool[360];
        foreach ((double latitude, double longitude) in directions.Select(Location.Degrees))
        {
            (south, north) = (Math.Min(south, latitude - margin), Math.Max(north, latitude + margin));
            double half = Math.Abs(latitude) + margin >= 90
                ? 180
                : 180 * double.AsinPi(double.SinPi(margin / 180) / double.CosPi(latitude / 180));
            for (int degree = (int)Math.Floor(longitude - half); degree < longitude + half; degree++)
            {
                meridians[(degree + 360) % 360] = true;
            }
        }

        GridAxis rising = Axis(Math.Max(south, -90), Math.Min(north, 90), LatitudeSteps, MostLatitudeSteps);
        return new MapGrid(rising.First > 0 ? rising : new GridAxis(Last(rising), -rising.Step, rising.Count), LongitudeAxis(meridians));
    }

    public static double Last(GridAxis axis) => axis.First + axis.Step * (axis.Count - 1);

    public static double[] Degrees(GridAxis axis) => [.. Enumerable.Range(0, axis.Count).Select(i => axis.First + axis.Step * i)];

    /// <summary>The unit vector to each node.</summary>
    public Ecef[] Directions() =>
        [.. Degrees(Latitudes).SelectMany(_ => Degrees(Longitudes), Location.Direction)];

    /// <summary>The circle less its widest gap.</summary>
    private static GridAxis LongitudeAxis(bool[] meridians)
    {
        (int gap, int west) = (0, 0);
        for (int degree = 0, run = 0; degree < 2 * 360; degree++)
        {
            run = meridians[degree % 360] ? 0 : run + 1;
            (gap, west) = run > gap ? (run, (degree + 1) % 360) : (gap, west);
        }

        GridAxis axis = Axis(west, west + 360 - gap, LongitudeSteps, MostLongitudeSteps);
        return Last(axis) - axis.First >= 360 ? Axis(-180, 180, LongitudeSteps, MostLongitudeSteps)
            : Last(axis) >= 360 ? axis with { First = axis.First - 360 }
            : axis;
    }

    private static GridAxis Axis(double least, double most, double[] steps, int mostSteps)
    {
        double step = steps.FirstOrDefault(step => most - least <= step * mostSteps, steps[^1]), first = Math.Floor(least / step);
        return new GridAxis(first * step, step, (int)(Math.Ceiling(most / step) - first) + 1);
    }
}
