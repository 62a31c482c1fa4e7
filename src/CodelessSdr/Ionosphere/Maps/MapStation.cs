using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>Vertical TEC at one pierce point: a row of a station's analysis, or the mean of several.</summary>
/// <param name="Time">When it was measured.</param>
/// <param name="Arc">The phase arc. Its rows share one levelling error.</param>
/// <param name="Direction">The unit vector from the Earth's centre to the pierce point.</param>
/// <param name="Tecu">Vertical TEC.</param>
/// <param name="SlantFactor">Slant over vertical TEC.</param>
/// <param name="SigmaTecu">The standard deviation of the slant TEC, biases included.</param>
internal readonly record struct PiercePoint(GpsTime Time, ArcKey Arc, Ecef Direction, double Tecu, double SlantFactor, double SigmaTecu);

/// <summary>
/// What tells a station's arcs apart. Those of one system, one alignment of the radios and one run of <c>tec</c> share a receiver bias.
/// </summary>
internal readonly record struct ArcKey(Signals.SatelliteId Satellite, int Track, int Alignment = 0, int Run = 0);

/// <summary>One station's part in a map.</summary>
/// <param name="Name">The station's name.</param>
/// <param name="Source">Where its rows came from, for messages.</param>
/// <param name="Site">Its antenna.</param>
/// <param name="Points">Its vertical TEC, as <see cref="QuarterHourMeans"/> gives it.</param>
internal sealed record MapStation(string Name, string Source, Site Site, PiercePoint[] Points)
{
    /// <summary>A site that was found from the ranges moves by some metres from day to day.</summary>
    private const double SameSiteMetres = 1000;

    /// <summary>The height of the pierce points.</summary>
    public required double ShellKm { get; init; }

    /// <summary>The name of the mapping function that made its TEC vertical.</summary>
    public required string Mapping { get; init; }

    /// <summary>The standard deviation of its receiver bias, or null if that was given without one.</summary>
    public required double? BiasSigmaTecu { get; init; }

    /// <summary>The times of its first and last rows.</summary>
    public required (GpsTime First, GpsTime Last) Span { get; init; }

    /// <summary>The lowest elevation of a row.</summary>
    public required double MaskDegrees { get; init; }

    /// <summary>Its receiver's bias, if that is one number for L1 and L2.</summary>
    public double? ReceiverDcbNs { get; init; }

    /// <summary>How many runs of <c>tec</c> were joined to make it. <see cref="Source"/> is the first.</summary>
    public int Runs { get; private init; } = 1;

    /// <summary>Whether another run is of the same antenna and shell at a later time.</summary>
    public bool GoesOnIn(MapStation later) =>
        later.Name == Name && later.Span.First >= Span.Last && (later.ShellKm, later.Mapping) == (ShellKm, Mapping)
        && (later.Site.ToEcef() - Site.ToEcef()).Length < SameSiteMetres;

    /// <summary>This station with a later run of it, which keeps its own arcs and biases.</summary>
    public MapStation Then(MapStation later) => this with
    {
        Points = [.. Points, .. later.Points.Select(point => point with { Arc = point.Arc with { Run = Runs } })],
        Runs = Runs + 1,
        Span = (Span.First, later.Span.Last),
        MaskDegrees = Math.Min(MaskDegrees, later.MaskDegrees),
        BiasSigmaTecu = (Runs * BiasSigmaTecu + later.BiasSigmaTecu) / (Runs + 1),
        ReceiverDcbNs = null,
    };

    public override string ToString() => $"{Name} ({Source}{(Runs > 1 ? $" and {Runs - 1} more" : "")})";
}

/// <summary>
/// Averages each arc over the quarter hour around each map's epoch, so that memory does not depend on the rate of the rows. They may come
/// in any order. Weights keep out the code noise of a row that has no carrier phase.
/// </summary>
internal sealed class QuarterHourMeans
{
    public const int Seconds = 900;

    private readonly Dictionary<(ArcKey Arc, long Epoch), Sums> sums = [];

    public int Count => sums.Count;

    public (GpsTime First, GpsTime Last) Span { get; private set; } = (new GpsTime(long.MaxValue), default);

    public void Add(in PiercePoint row)
    {
        Span = (row.Time < Span.First ? row.Time : Span.First, row.Time > Span.Last ? row.Time : Span.Last);
        double seconds = row.Time - default(GpsTime);
        long epoch = (long)Math.Floor(seconds / Seconds + 0.5);
        ref Sums sum = ref System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(sums, (row.Arc, epoch), out _);
        double weight = 1 / (row.SigmaTecu * row.SigmaTecu);
        sum = new Sums(
            sum.Weight + weight, sum.Seconds + weight * (seconds - epoch * Seconds), sum.Direction + row.Direction * weight,
            sum.Tecu + weight * row.Tecu, sum.InverseFactor + weight / row.SlantFactor, sum.Sigma + weight * row.SigmaTecu);
    }

    public PiercePoint[] ToArray() =>
    [
        .. sums.OrderBy(each => (each.Key.Epoch, each.Key.Arc.Satellite, each.Key.Arc.Track, each.Key.Arc.Alignment)).Select(each =>
        {
            Sums sum = each.Value;
            return new PiercePoint(
                default(GpsTime) + (each.Key.Epoch * Seconds + sum.Seconds / sum.Weight), each.Key.Arc,
                sum.Direction * (1 / sum.Direction.Length), sum.Tecu / sum.Weight, sum.Weight / sum.InverseFactor, sum.Sigma / sum.Weight);
        }),
    ];

    private readonly record struct Sums(double Weight, double Seconds, Ecef Direction, double Tecu, double InverseFactor, double Sigma);
}
