namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// The error that reflections put into code TEC: a sum of Gauss-Markov processes, since distant reflectors change it in seconds and near
/// ones over many minutes.
/// </summary>
/// <param name="Variances">Each part's variance in TECU², in the order of <see cref="CorrelationSeconds"/>. Empty for none at all.</param>
internal sealed record Multipath(IReadOnlyList<double> Variances)
{
    /// <summary>The RMS of one epoch's error at <see cref="StatedDegrees"/>, at a middling geodetic station.</summary>
    public const double UsualTecu = 5;

    /// <summary>The most that a user may state, which is about what a strong reflection does to the open codes.</summary>
    public const double MostTecu = 300;

    /// <summary>The elevation for which multipath is stated, and which a satellite of unknown direction is taken to have.</summary>
    public const double StatedDegrees = 30;

    /// <summary>Each part's share of the variance at <see cref="StatedDegrees"/>, at real stations.</summary>
    private static readonly double[] Shares = [0.80, 0.12, 0.08];

    /// <summary>The power of 1 / sin(elevation) by which each part's variance grows. Near reflectors reach high satellites too.</summary>
    private static readonly double[] ElevationPowers = [2, 2, 1];

    public static IReadOnlyList<double> CorrelationSeconds { get; } = [20, 150, 1200];

    public static Multipath None { get; } = new([]);

    /// <summary>The variance of one instant's error.</summary>
    public double Variance { get; } = Variances.Sum();

    /// <summary>How many times the usual variance the whole station has shown so far, and at least 1.</summary>
    public double Severity { get; init; } = 1;

    /// <summary>What real stations show at an elevation, scaled to an RMS at <see cref="StatedDegrees"/>.</summary>
    public static Multipath Typical(double tecu, double elevationDegrees)
    {
        double growth = double.SinPi(StatedDegrees / 180) / double.SinPi(elevationDegrees / 180);
        return tecu == 0 ? None : new([.. Shares.Zip(ElevationPowers, (share, power) => tecu * tecu * share * Math.Pow(growth, power))]);
    }

    /// <summary>
    /// A part's variance in epochs that each average over some time. It leaves the mean of many epochs with the error of the unbroken
    /// process.
    /// </summary>
    public double EpochVariance(int part, double epochSeconds)
    {
        double half = epochSeconds / (2 * CorrelationSeconds[part]);
        return half > 0 ? Variances[part] * Math.Tanh(half) / half : Variances[part];
    }

    /// <summary>Half the variance of the difference between the means of two adjacent blocks, for a part of unit variance.</summary>
    public static double AllanVariance(int part, double blockSeconds)
    {
        double x = blockSeconds / CorrelationSeconds[part];
        return (2 * x - 3 + 4 * Math.Exp(-x) - Math.Exp(-2 * x)) / (x * x);
    }
}
