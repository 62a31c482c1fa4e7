using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>Holds a run's biases against what is known of the ionosphere: TEC is not negative, and neighbouring rays agree.</summary>
internal static class Plausibility
{
    /// <summary>
    /// An estimate is moved by at most this many of its standard deviations. A larger need shows that something else is wrong.
    /// </summary>
    private const double MostShiftSigmas = 3;

    /// <summary>Vertical TEC gains about two thirds of what is added to all slant TEC, so a few steps of this ratio reach zero.</summary>
    private const double SlantPerVertical = 1.5;
    private const int MostSteps = 4;

    /// <summary>The lowest pierce points are those of short and badly levelled arcs, so this share of them is passed over.</summary>
    private const double OutlierShare = 0.02;

    /// <summary>
    /// At the edge of a gap the value overhead is extrapolated, and has over this many times its usual standard deviation.
    /// </summary>
    private const double ExtrapolatedSigmas = 2;

    /// <summary>
    /// The local model misses real rays by under 3% of vertical TEC. A ray is off when it misses by the first figure plus the second.
    /// </summary>
    private const double MisfitTecu = 2, MisfitShare = 0.1;

    /// <summary>Plasma bubbles and storm fronts put some rays off, but not this share of a run's.</summary>
    private const double MostMisfits = 0.05;

    /// <summary>The least bias that is disputed, however sure the estimate: a receiver's codes and firmware explain less.</summary>
    private const double DisputedNs = 3, DisputedSigmas = 4;

    /// <summary>
    /// Fits the values overhead. Where they or the rays come out negative, an estimated receiver bias is raised until they do not.
    /// </summary>
    public static (BiasSet Biases, List<Overhead> Overhead) Constrain(
        List<FitPoint> points, BiasSet biases, bool receiverEstimated, Action<ReceiverEvent> warn)
    {
        (List<Overhead> overhead, double[] residuals) = Overhead.Fit(points, biases);
        if (overhead.Count == 0)
        {
            return (biases, overhead);
        }

        double limit = MisfitTecu + MisfitShare * Math.Abs(Robust.Median([.. overhead.Select(each => each.Tec)]));
        if (residuals.Count(residual => Math.Abs(residual) > limit) / (double)residuals.Length is > MostMisfits and var share)
        {
            warn(new RaysDisagree(share, limit));
        }

        double room = receiverEstimated ? MostShiftSigmas * biases.Receivers.Min(each => each.Value.SigmaNs * each.Key.Pair.TecuPerNs) : 0;
        (double tecu, GpsTime time) = Lowest(points, biases, overhead);
        for (int step = 0; step < MostSteps && tecu < 0 && (room += SlantPerVertical * tecu) > 0; step++)
        {
            biases = Raised(biases, -SlantPerVertical * tecu + 0.01);
            overhead = Overhead.Fit(points, biases).Values;
            (tecu, time) = Lowest(points, biases, overhead);
        }

        if (tecu < 0)
        {
            warn(new NegativeTec(tecu, time));
        }

        return (biases, overhead.ConvertAll(each => each with { Tec = Math.Max(0, each.Tec) }));
    }

    /// <summary>
    /// Warns where a given receiver bias is far from the data's own, as when it is another station's or another receiver's.
    /// </summary>
    public static void Compare(Station station, BiasSet given, BiasSet estimated, Action<ReceiverEvent> warn)
    {
        foreach (ReceiverPath path in station.Paths.Where(path => path.GlonassChannel is null))
        {
            if (given.Receivers.GetValueOrDefault(path) is { } stated && estimated.Receivers.GetValueOrDefault(path) is { } found
                && Math.Abs(stated.Ns - found.Ns) > Math.Max(DisputedNs, DisputedSigmas * double.Hypot(stated.SigmaNs, found.SigmaNs)))
            {
                warn(new ReceiverBiasDisputed(station.NameOf(path.Pair), stated, found));
            }
        }
    }

    private static BiasSet Raised(BiasSet biases, double tecu) => biases with
    {
        Receivers = biases.Receivers.ToDictionary(
            each => each.Key, each => each.Value with { Ns = each.Value.Ns + tecu / each.Key.Pair.TecuPerNs }),
    };

    private static (double Tecu, GpsTime Time) Lowest(List<FitPoint> all, BiasSet biases, List<Overhead> overhead)
    {
        FitPoint[] points = [.. all.Where(point => biases.Covers(point.Track.Link))];
        double[] vertical = Array.ConvertAll(points, point => (point.Tec + biases.Total(point.Track.Link).Tecu) / point.SlantFactor);
        double[] sorted = [.. vertical];
        Array.Sort(sorted);
        double pierced = sorted[(int)(OutlierShare * points.Length)];
        double usualSigma = Robust.Median([.. overhead.Select(each => each.SigmaTecu)]);
        Overhead above = overhead.Where(each => !(each.SigmaTecu > ExtrapolatedSigmas * usualSigma)).MinBy(each => each.Tec)!;
        return above.Tec <= pierced
            ? (above.Tec, above.Time)
            : (pierced, default(GpsTime) + Math.Round(3600 * points[Array.IndexOf(vertical, pierced)].Hours));
    }
}
