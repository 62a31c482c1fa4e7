using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>A network's dTEC and ROTI, gathered for the pictures that show waves and irregularities. They need no biases.</summary>
internal sealed class Disturbances
{
    /// <summary>The pictures of an event begin this long before it, to show the undisturbed sky.</summary>
    public const double HoursBeforeOrigin = 1;

    /// <summary>They end this long after it, when a tsunami has crossed the Pacific.</summary>
    public const double HoursAfterOrigin = 24;

    /// <summary>A day gets a column each minute.</summary>
    private const int MostColumns = 1440;

    /// <summary>A day gets a frame each five minutes, which is the window of ROTI.</summary>
    private const int MostFrames = 288;

    /// <summary>About two pixels to a line of cells.</summary>
    private const int MostLines = 150;

    /// <summary>A sixth of the length of a ten-minute wave at 200 m/s.</summary>
    private const double FinestKm = 20;

    /// <summary>How far from its station a pierce point lies at the mask, on the usual shell.</summary>
    private const double ReachKm = 1000;

    /// <summary>A keogram averages the rows in a strip this wide. A wider one would cancel a wave that crosses it.</summary>
    private const double StripKm = 50;

    private const double KmPerDegree = Location.EarthRadiusKm * Math.PI / 180;

    private readonly RowTimes window;

    /// <param name="sites">The stations.</param>
    /// <param name="window">The rows to be shown, from <see cref="Window"/>.</param>
    /// <param name="origin">The event to measure distance from, if any.</param>
    public Disturbances(IReadOnlyList<Site> sites, RowTimes window, Origin? origin)
    {
        this.window = window;
        Origin = origin;
        Ecef[] directions = [.. sites.Select(site => Location.Direction(site.LatitudeDegrees, site.LongitudeDegrees))];
        Centre = Location.Degrees(directions.Aggregate((sum, each) => sum + each));

        var columns = TimeBins.Covering(window, MostColumns);
        double latitudeStep = StepKm(sites.Select(site => site.LatitudeDegrees * KmPerDegree)) / KmPerDegree;
        double longitudeStep = LongitudeStepDegrees(sites);
        DtecByLatitude = new Section(columns, latitudeStep);
        DtecByLongitude = new Section(columns, longitudeStep);
        RotiByLatitude = new Section(columns, latitudeStep);
        DtecByDistance = new Section(columns, origin is null ? FinestKm : StepKm(directions.Select(origin.DistanceKm)));
        Points = new PierceFrames(TimeBins.Covering(window, MostFrames));
    }

    public Origin? Origin { get; }

    /// <summary>The middle of the network, through which the keograms are taken.</summary>
    public (double Latitude, double Longitude) Centre { get; }

    /// <summary>The keogram from south to north: the rows nearest to the centre's meridian.</summary>
    public Section DtecByLatitude { get; }

    /// <summary>The keogram from west to east: the rows nearest to the centre's parallel.</summary>
    public Section DtecByLongitude { get; }

    /// <summary>The greatest ROTI at any longitude.</summary>
    public Section RotiByLatitude { get; }

    /// <summary>The mean dTEC at each distance from the origin, in km. It is empty without one.</summary>
    public Section DtecByDistance { get; }

    public PierceFrames Points { get; }

    /// <summary>The part of some rows' times that the pictures cover. It is empty if none lies near the origin's.</summary>
    public static RowTimes Window(RowTimes rows, Origin? origin)
    {
        if (origin is null)
        {
            return rows;
        }

        GpsTime first = origin.Time - 3600 * HoursBeforeOrigin;
        GpsTime last = origin.Time + 3600 * HoursAfterOrigin;
        return rows with { First = rows.First > first ? rows.First : first, Last = rows.Last < last ? rows.Last : last };
    }

    /// <summary>A longitude within 180° of the centre's, so that the date line makes no seam.</summary>
    public double East(double longitudeDegrees) => Centre.Longitude + Math.IEEERemainder(longitudeDegrees - Centre.Longitude, 360);

    /// <summary>Adds the rows of one folder.</summary>
    public void Add(IEnumerable<PierceRow> rows) => Points.Add(AddToSections(rows));

    private static double StepKm(IEnumerable<double> stationsKm) =>
        Math.Max(FinestKm, Math.Round((stationsKm.Max() - stationsKm.Min() + 2 * ReachKm) / MostLines));

    private double LongitudeStepDegrees(IReadOnlyList<Site> sites)
    {
        double polewardDegrees = Math.Min(90, sites.Max(site => Math.Abs(site.LatitudeDegrees)) + ReachKm / KmPerDegree);
        double kmPerDegreeEast = KmPerDegree * double.CosPi(polewardDegrees / 180);
        double stepKm = StepKm(sites.Select(site => East(site.LongitudeDegrees) * kmPerDegreeEast));
        return Math.Min(stepKm / Math.Abs(kmPerDegreeEast), 360.0 / MostLines);
    }

    /// <summary>Passes on the rows that are shown, so that a file is read only once.</summary>
    private IEnumerable<PierceRow> AddToSections(IEnumerable<PierceRow> rows)
    {
        static double Nearness(double km) => -Math.Round(Math.Abs(km) / StripKm);
        foreach (PierceRow row in rows.Where(row => row.ShowsDisturbance && row.Time >= window.First && row.Time <= window.Last))
        {
            double east = East(row.LongitudeDegrees);
            double eastKm = (east - Centre.Longitude) * KmPerDegree * double.CosPi(row.LatitudeDegrees / 180);
            double northKm = (row.LatitudeDegrees - Centre.Latitude) * KmPerDegree;
            DtecByLatitude.Add(row.Time, row.LatitudeDegrees, row.DtecTecu, Nearness(eastKm));
            DtecByLongitude.Add(row.Time, east, row.DtecTecu, Nearness(northKm));
            RotiByLatitude.Add(row.Time, row.LatitudeDegrees, row.RotiTecuPerMinute, rank: row.RotiTecuPerMinute);
            if (Origin is not null)
            {
                DtecByDistance.Add(row.Time, Origin.DistanceKm(row.Direction), row.DtecTecu);
            }

            yield return row;
        }
    }
}
