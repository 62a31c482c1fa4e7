using System.Numerics;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// The covariance of vertical TEC between a place and some points, in units of the variance of the ionosphere's weather. It is the sum
/// of an unknown mean, the daily pattern that turns with the Sun, the weather that does not, and what belongs to one ray alone.
/// </summary>
/// <remarks>
/// The constants are round values near the best for predicting one real station from others, as maps.md tells. That optimum is flat:
/// halving or doubling one of them changes the error by a few percent.
/// </remarks>
internal sealed class TecCovariance(int capacity, double patternVariance)
{
    /// <summary>The daily pattern's variance on a quiet day at middle latitudes. <see cref="PatternChoice"/> may raise it.</summary>
    public const double UsualPatternVariance = 20;

    /// <summary>So large that the points alone set the mean, as in ordinary kriging.</summary>
    private const double MeanVariance = 1000;

    /// <summary>The daily pattern is smooth (Matérn 3/2), and changes fastest across the geomagnetic field.</summary>
    private const double PatternKm = 10_000, PatternModipKm = 3000, PatternHours = 18;

    /// <summary>Waves and patches are rough (exponential), and short-lived.</summary>
    private const double WeatherKm = 2000, WeatherModipKm = 2000, WeatherHours = 0.8;

    /// <summary>Structure too small for a network to resolve, and the mapping function's error, which grows with the obliquity.</summary>
    private const double ArcVariance = 0.25, ArcObliqueVariance = 0.6, ArcHours = 1;

    /// <summary>Noise, and the difference between a quarter hour's mean and its middle.</summary>
    private const double WhiteVariance = 0.02;

    private readonly double[] x = Column(capacity), y = Column(capacity), z = Column(capacity), modip = Column(capacity);
    private readonly double[] hours = Column(capacity), sunX = Column(capacity), sunY = Column(capacity);
    private readonly double[] arcs = Column(capacity), obliquity = Column(capacity);

    public double Variance(in Ray ray) =>
        MeanVariance + patternVariance + 1 + ArcVariance + WhiteVariance
        + (ArcObliqueVariance + WhiteVariance) * ray.Obliquity * ray.Obliquity;

    /// <summary>An array with room for a last whole vector.</summary>
    public static double[] Column(int capacity) => new double[capacity + Vector<double>.Count];

    public void Set(int slot, in Location at, in Ray ray)
    {
        (x[slot], y[slot], z[slot], modip[slot]) = (at.X, at.Y, at.Z, at.Modip);
        (hours[slot], sunX[slot], sunY[slot], arcs[slot], obliquity[slot]) = (at.Hours, at.SunX, at.SunY, ray.Arc, ray.Obliquity);
    }

    /// <summary>Fills a <see cref="Column"/> with the covariance of a place with each of the first points.</summary>
    public void Row(in Location at, in Ray ray, int count, Span<double> row)
    {
        for (int i = 0; i < count; i += Vector<double>.Count)
        {
            Vector<double> dz = Squared(z, i, at.Z), dm = Squared(modip, i, at.Modip), dt = Squared(hours, i, at.Hours);
            Vector<double> pattern = Vector.SquareRoot(
                (Squared(sunX, i, at.SunX) + Squared(sunY, i, at.SunY) + dz) * PerSquare(PatternKm) + dm * PerSquare(PatternModipKm)
                + dt * (1 / (PatternHours * PatternHours)));
            Vector<double> weather = Vector.SquareRoot(
                (Squared(x, i, at.X) + Squared(y, i, at.Y) + dz) * PerSquare(WeatherKm) + dm * PerSquare(WeatherModipKm)
                + dt * (1 / (WeatherHours * WeatherHours)));
            Vector<double> sum = Vector.Create(MeanVariance) + Vector.Exp(-weather)
                + patternVariance * (Vector<double>.One + pattern) * Vector.Exp(-pattern);
            Vector<long> sameArc = Vector.Equals(new Vector<double>(arcs, i), Vector.Create<double>(ray.Arc));
            if (ray.Arc != 0 && sameArc != Vector<long>.Zero)
            {
                Vector<double> shared = Vector.Create(ArcVariance) + ArcObliqueVariance * ray.Obliquity * new Vector<double>(obliquity, i);
                sum += Vector.ConditionalSelect(sameArc, shared * Vector.Exp(Vector.SquareRoot(dt) / -ArcHours), Vector<double>.Zero);
            }

            sum.CopyTo(row[i..]);
        }
    }

    /// <summary>Turns a squared distance in Earth radii into squared correlation lengths.</summary>
    private static double PerSquare(double km) => Location.EarthRadiusKm * Location.EarthRadiusKm / (km * km);

    private static Vector<double> Squared(double[] column, int start, double value)
    {
        Vector<double> difference = new Vector<double>(column, start) - Vector.Create(value);
        return difference * difference;
    }
}
