using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Signals;
using MathNet.Numerics.LinearAlgebra;

namespace CodelessSdr.Formats.Rinex;

/// <summary>
/// Finds the antenna from how a run's first ranges change, which needs no satellite clocks and so works with any orbits. Over a quarter of
/// an hour, a kilometre of position changes a range by about 100 m.
/// </summary>
internal sealed class RangeSurvey(Orbits orbits)
{
    private const int MostEpochs = 60;
    private const double SpacingSeconds = 30;
    private const int Iterations = 20;
    private const double EarthRadiusMetres = 6371e3;

    /// <summary>Four satellites fit some place whatever their ranges, and the fifth checks it.</summary>
    private const int FewestSatellites = 5;

    /// <summary>The noise of the difference of two codes.</summary>
    private const double NoiseMetres = 3;

    /// <summary>The fastest satellite clocks drift by this much, and so do the delays near the horizon.</summary>
    private const double DriftMetresPerSecond = 0.03;

    /// <summary>Ranges that misfit by this many times their error are of a moving antenna, or do not belong to the orbits.</summary>
    private const double MostMisfit = 5;

    /// <summary>A site that is this far off turns the directions by about a twentieth of a degree.</summary>
    private const double WrongSiteMetres = 5000;

    /// <summary>A stated site is wrong only if it is off by this many standard deviations more.</summary>
    private const double WrongSiteSigmas = 5;

    private readonly List<(GpsTime Time, Dictionary<SatelliteId, Ray> Rays)> epochs = [];
    private GpsTime? due;

    public void Add(ObservationEpoch epoch)
    {
        if (epochs.Count == MostEpochs || epoch.Time < due)
        {
            return;
        }

        // A time tag may come a little early.
        due = epoch.Time + (SpacingSeconds - 1);
        Dictionary<SatelliteId, Ray> rays = [];
        foreach (SatelliteRecord record in epoch.Satellites)
        {
            double flight = record.FirstCodeMetres / Signal.SpeedOfLight;
            if (Math.Abs(flight) < 1 && orbits.Path(record.Satellite, epoch.Time) is { } orbit && orbit.IsFresh(epoch.Time))
            {
                rays[record.Satellite] = new Ray(orbit.PositionAt(epoch.Time, -flight).After(flight), record.FirstCodeMetres);
            }
        }

        if (rays.Count >= FewestSatellites)
        {
            epochs.Add((epoch.Time, rays));
        }
    }

    /// <summary>The site to use: the user's, or the header's unless the ranges show that it is wrong or it is missing.</summary>
    public Site? Choose(Site? given, Ecef? header, string path, Action<ReceiverEvent> warn)
    {
        Site? stated = given ?? (header is { } place ? Site.FromEcef(place) : null);
        if (Solve() is not var (found, sigma))
        {
            return stated;
        }

        double? off = (stated?.ToEcef() - found)?.Length;
        if (stated is null ? sigma > WrongSiteMetres : off < WrongSiteMetres + WrongSiteSigmas * sigma)
        {
            return stated;
        }

        Site site = Site.FromEcef(found);
        Message where = $"{site.LatitudeDegrees:F3},{site.LongitudeDegrees:F3},{site.HeightMetres:F0} (±{sigma / 1000:F1} km)";
        Message fault = off is null ? (Message)"is missing" : $"is {off / 1000:F0} km off";
        warn(new InputWarning(given is null
            ? (Message)$"{path}: the header's position {fault}. The ranges give {where}, which is used. {Setting.Site} sets another."
            : $"The position from {Setting.Site} {fault}: the ranges in {path} give {where}. Check it, for it is used as given."));
        return given ?? site;
    }

    /// <summary>Gauss-Newton from the point under the satellites, with weights that pass over a range that jumps.</summary>
    private (Ecef Place, double SigmaMetres)? Solve()
    {
        // Each epoch of the first half is paired with one of the second.
        var pairs = epochs.Zip(epochs.Skip((epochs.Count + 1) / 2)).ToArray();
        (Ray Before, Ray After)[][] changes =
        [
            .. pairs.Select(pair => pair.First.Rays.Where(each => pair.Second.Rays.ContainsKey(each.Key))
                .Select(each => (each.Value, pair.Second.Rays[each.Key])).ToArray())
                .Where(rays => rays.Length >= FewestSatellites),
        ];
        if (changes.Length == 0)
        {
            return null;
        }

        double error = NoiseMetres + DriftMetresPerSecond * pairs.Min(pair => pair.Second.Time - pair.First.Time);
        Ecef above = changes.SelectMany(rays => rays).Aggregate(default(Ecef), (sum, ray) => sum + ray.Before.Satellite);
        Ecef place = above * (EarthRadiusMetres / above.Length);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[][] misfits = Array.ConvertAll(changes, rays => Misfits(rays, place));
            double scale = Math.Max(error, Robust.Sigma([.. misfits.SelectMany(each => each)]));
            Matrix<double> normal = Matrix<double>.Build.Dense(3, 3);
            Vector<double> pull = Vector<double>.Build.Dense(3);
            foreach (((Ray Before, Ray After)[] rays, double[] misfit) in changes.Zip(misfits))
            {
                // Taking out the mean slope takes out the receiver's clock.
                double[] weights = Array.ConvertAll(misfit, metres => 1 / (1 + Math.Pow(metres / scale / 2, 2)));
                Vector<double>[] slopes = Array.ConvertAll(rays, ray => ray.Before.Towards(place) - ray.After.Towards(place));
                Vector<double> mean = slopes.Zip(weights, (slope, weight) => slope * weight).Aggregate((a, b) => a + b) / weights.Sum();
                for (int i = 0; i < rays.Length; i++)
                {
                    Vector<double> slope = slopes[i] - mean;
                    normal += slope.OuterProduct(slope) * weights[i];
                    pull += slope * (weights[i] * misfit[i]);
                }
            }

            Matrix<double> covariance = normal.Inverse();
            Vector<double> step = covariance * pull;
            place += new Ecef(step[0], step[1], step[2]);

            // The clocks' drifts are the same in every pair, so more pairs make the place no surer.
            double sigma = scale * Math.Sqrt(covariance.Trace() * changes.Length);
            if (step.L2Norm() < sigma / 100 && scale < MostMisfit * error)
            {
                bool onGround = Math.Abs(Site.FromEcef(place).HeightMetres) < WrongSiteMetres + WrongSiteSigmas * sigma;
                return onGround ? (place, sigma) : null;
            }
        }

        return null;
    }

    /// <summary>How much more each range changed than it would at a place, less the median, which is the receiver's clock.</summary>
    private static double[] Misfits((Ray Before, Ray After)[] rays, Ecef place)
    {
        double[] misfits = Array.ConvertAll(rays, ray => ray.After.Excess(place) - ray.Before.Excess(place));
        double clock = Robust.Median(misfits);
        return Array.ConvertAll(misfits, misfit => misfit - clock);
    }

    private readonly record struct Ray(Ecef Satellite, double CodeMetres)
    {
        public double Excess(Ecef place) => CodeMetres - (Satellite - place).Length;

        public Vector<double> Towards(Ecef place)
        {
            Ecef sight = Satellite - place;
            return Vector<double>.Build.Dense([sight.X, sight.Y, sight.Z]) / sight.Length;
        }
    }
}
