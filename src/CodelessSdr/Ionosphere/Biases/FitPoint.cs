using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Ionosphere.Biases;

/// <summary>One levelled measurement, placed for the models of vertical TEC.</summary>
/// <param name="Track">Its arc.</param>
/// <param name="Hours">GPS time in hours since the origin.</param>
/// <param name="Tec">Slant TEC, with the biases in it.</param>
/// <param name="SlantFactor">Slant over vertical.</param>
/// <param name="Weight">The squared sine of the elevation: the shell is a worse model the lower the ray.</param>
/// <param name="EastDegrees">How far east of the station the pierce point lies, in degrees of great circle.</param>
/// <param name="NorthDegrees">How far north.</param>
/// <param name="LatitudeDegrees">The pierce point's latitude.</param>
/// <param name="LocalHours">The mean solar time there, counted on through the days.</param>
internal sealed record FitPoint(
    Track Track, double Hours, double Tec, double SlantFactor, double Weight,
    double EastDegrees, double NorthDegrees, double LatitudeDegrees, double LocalHours)
{
    /// <summary>Below this the mapping errs by more than the ray is worth, whatever mask the rows have.</summary>
    public const double LowestDegrees = 10;

    /// <summary>Closer points add nothing, because the misfit of a model changes more slowly.</summary>
    public const double SpacingSeconds = 300;

    /// <summary>The model plasmasphere's content along the ray.</summary>
    public double PlasmasphereTecu { get; init; }

    /// <summary>Slant over vertical for the ionosphere alone, without the plasmasphere.</summary>
    public double LayerFactor { get; init; }

    public static double HoursOf(GpsTime time) => (time - default(GpsTime)) / 3600;

    /// <summary>The quarter hours that hold a point, in hours.</summary>
    public static double HoursCovered(List<FitPoint> points) => points.Select(point => (int)(point.Hours * 4)).Distinct().Count() / 4.0;

    /// <summary>The points of levelled tracks, each track's together and in order of time.</summary>
    public static List<FitPoint> From(IEnumerable<Track> tracks, Site site, ThinShell shell)
    {
        // The modified mapping allows for a plasmasphere, which must not count twice.
        ThinShell layer = shell.Mapping == Mapping.Modified ? shell with { Mapping = Mapping.Thin } : shell;
        Plasmasphere? plasmasphere = null;
        List<FitPoint> points = [];
        foreach (Track track in tracks.Where(track => !double.IsNaN(track.LevelTecu) && !track.Faded))
        {
            plasmasphere ??= new Plasmasphere(site, track.Start);
            double lastSlot = double.NaN;
            foreach (int i in track.Kept)
            {
                (Sight sight, GpsTime time) = (track.Sights[i], track.Arc.Raw[i].Time);
                double slot = Math.Floor((time - default(GpsTime)) / SpacingSeconds), hours = HoursOf(time);
                if (slot != lastSlot && sight.ElevationDegrees >= LowestDegrees)
                {
                    lastSlot = slot;
                    double away = double.RadiansToDegrees(shell.CentralAngle(sight.ElevationDegrees, site.HeightMetres / 1000));
                    double longitude =
                        site.LongitudeDegrees + Math.IEEERemainder(sight.PierceLongitudeDegrees - site.LongitudeDegrees, 360);
                    (double east, double north) = double.SinCosPi(sight.AzimuthDegrees / 180);
                    double weight = Math.Pow(double.SinPi(sight.ElevationDegrees / 180), 2);
                    points.Add(new FitPoint(
                        track, hours, track.Levelled(i), sight.SlantFactor, weight,
                        away * east, away * north, sight.PierceLatitudeDegrees, hours + longitude / 15)
                    {
                        PlasmasphereTecu = plasmasphere.SlantTecu(sight.AzimuthDegrees, sight.ElevationDegrees),
                        LayerFactor = layer.SlantFactor(sight.ElevationDegrees, site.HeightMetres / 1000),
                    });
                }
            }
        }

        return points;
    }

    /// <summary>The point some share of the way to the track's next one.</summary>
    public FitPoint Towards(FitPoint next, double share) => this with
    {
        Hours = double.Lerp(Hours, next.Hours, share),
        Tec = double.Lerp(Tec, next.Tec, share),
        SlantFactor = double.Lerp(SlantFactor, next.SlantFactor, share),
    };
}
