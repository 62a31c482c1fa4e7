using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>What a map made of one station.</summary>
/// <param name="Station">The station.</param>
/// <param name="Used">False if it was left out.</param>
/// <param name="OffsetTecu">How much too high its receiver bias left its slant TEC, on average, by its neighbours.</param>
/// <param name="Residuals">Its differences from its neighbours. A station by itself has none.</param>
internal sealed record StationFit(MapStation Station, bool Used, double OffsetTecu, Residual[] Residuals)
{
    public double ResidualTecu => Math.Sqrt(Residuals.Select(each => each.Tecu * each.Tecu).DefaultIfEmpty(double.NaN).Average());

    public double ResidualSigmas => StationCheck.Sigmas(Residuals);

    /// <summary>The receiver's bias that takes the offset out, or NaN if there is none.</summary>
    public double ReceiverDcbNs => Used && Station.ReceiverDcbNs is { } ns ? ns - OffsetTecu / SignalPair.P1P2.TecuPerNs : double.NaN;
}

/// <summary>Vertical TEC over a region through time, from the pierce points of one or more stations.</summary>
/// <param name="Grid">The nodes.</param>
/// <param name="Maps">TEC and its standard deviation at each quarter hour of UTC.</param>
/// <param name="Stations">All the stations, in the order given.</param>
internal sealed record RegionalMap(MapGrid Grid, (TecMap Tec, TecMap Rms)[] Maps, StationFit[] Stations)
{
    /// <summary>The least value of a node: one step of IONEX, since RTKLIB takes zero for unknown.</summary>
    public const float LeastTecu = 0.1f;

    /// <summary>A correction of this many standard deviations means that the bias was wrong, and not just imprecise.</summary>
    private const double WrongBiasSigmas = 4;

    /// <summary>A published bias that is within 1 ns of the neighbours' is not worth a warning, whatever it claims.</summary>
    private const double NotableOffsetTecu = 3;

    /// <summary>
    /// Over some hours, the mapping function checks the level that stations share. With published biases it has been wrong by 0.4 of the
    /// mean TEC under the equatorial anomaly, so only a larger difference is warned of.
    /// </summary>
    private const double LevelHours = 6, WrongLevelTecu = 10, WrongLevelShare = 0.6;

    /// <summary>Errors may take a node below zero by this many standard deviations.</summary>
    private const double NegativeSigmas = 3;

    public IEnumerable<MapStation> Used => Stations.Where(fit => fit.Used).Select(fit => fit.Station);

    /// <summary>Adjusts the biases, leaves out any station that disagrees, and kriges the rest.</summary>
    /// <exception cref="InputException">The stations do not belong in one map.</exception>
    public static RegionalMap Fit(IReadOnlyList<MapStation> stations, Action<ReceiverEvent> warn, CancellationToken stop)
    {
        Compatibility.Require(stations);

        // The points are sampled at random, so the stations go in an order of their own to give the same map however they are listed.
        List<MapStation> used = [.. stations.OrderBy(each => (each.Site.LatitudeDegrees, each.Site.LongitudeDegrees, each.Points[0].Tecu))];
        List<StationFit> leftOut = [];
        while (true)
        {
            var network = new Network([.. used]);
            var offsets = new OffsetFit(network, stop);
            var check = new StationCheck(network, offsets);
            StationFit[] fits =
                [.. used.Select((station, i) => new StationFit(station, true, offsets.ReceiverOffsetTecu[i], check.Residuals[i]))];
            if (check.Culprit() is { } culprit)
            {
                leftOut.Add(fits[culprit] with { Used = false });
                warn(new StationLeftOut(leftOut[^1]));
                used.RemoveAt(culprit);
                continue;
            }

            if (check.Suspects() is { Length: > 0 } suspects)
            {
                warn(new StationsDisagree(Array.ConvertAll(suspects, suspect => fits[suspect])));
            }

            WarnOfBiases(fits, offsets, warn);
            var grid = MapGrid.Around(network.Points.Select(point => point.Direction), GridKriging.MarginKm);
            (TecMap, TecMap)[] maps =
                [.. Epochs(used).AsParallel().AsOrdered().WithCancellation(stop).Select(new GridKriging(network, offsets, grid).At)];
            RaiseNegatives(maps, warn);
            Dictionary<MapStation, StationFit> all = fits.Concat(leftOut).ToDictionary(fit => fit.Station);
            return new RegionalMap(grid, maps, [.. stations.Select(station => all[station])]);
        }
    }

    /// <summary>
    /// Bilinear in space and linear in time. NaN where a node that counts is unknown. The maps are too close for the Sun to turn them.
    /// </summary>
    public (double Tecu, double RmsTecu) At(GpsTime time, double latitudeDegrees, double longitudeDegrees)
    {
        // The maps are at round times of UTC, so a GPS day begins some leap seconds before its first map.
        const double Margin = 60.0 / QuarterHourMeans.Seconds;
        double place = (time - Maps[0].Tec.Time) / QuarterHourMeans.Seconds;
        if (!(place >= -Margin && place <= Maps.Length - 1 + Margin))
        {
            return (double.NaN, double.NaN);
        }

        place = Math.Clamp(place, 0, Maps.Length - 1);
        ((TecMap Tec, TecMap Rms) before, (TecMap Tec, TecMap Rms) after) = (Maps[(int)place], Maps[(int)Math.Ceiling(place)]);
        double Between(TecMap one, TecMap other) =>
            double.Lerp(one.At(latitudeDegrees, longitudeDegrees), other.At(latitudeDegrees, longitudeDegrees), place % 1);
        return (Between(before.Tec, after.Tec), Between(before.Rms, after.Rms));
    }

    /// <summary>The quarter hours around the rows, at least two. Both scales are read as UTC, so that a GPS day gives 97.</summary>
    private static GpsTime[] Epochs(List<MapStation> stations)
    {
        const long Ticks = QuarterHourMeans.Seconds * TimeSpan.TicksPerSecond;
        long first = stations.Min(station => station.Span.First).Ticks / Ticks;
        long last = Math.Max(first + 1, (stations.Max(station => station.Span.Last).Ticks + Ticks - 1) / Ticks);
        return [.. Enumerable.Range(0, (int)(last - first + 1)).Select(i => GpsTime.FromUtc(new GpsTime((first + i) * Ticks).Calendar))];
    }

    private static void WarnOfBiases(StationFit[] fits, OffsetFit offsets, Action<ReceiverEvent> warn)
    {
        foreach (StationFit fit in fits.Where(
            (fit, i) => Math.Abs(fit.OffsetTecu) > Math.Max(NotableOffsetTecu, WrongBiasSigmas * offsets.BiasSigmaTecu(i))))
        {
            warn(new BiasCorrected(fit));
        }

        foreach (IGrouping<double, MapStation> group in
            fits.Index().GroupBy(each => offsets.GroupOffsetTecu(each.Index), each => each.Item.Station))
        {
            double meanTecu = group.SelectMany(station => station.Points).Average(point => point.Tecu);
            if (group.Any(station => station.Span.Last - station.Span.First >= 3600 * LevelHours)
                && Math.Abs(group.Key) > Math.Max(WrongLevelTecu, WrongLevelShare * meanTecu))
            {
                warn(new WrongLevel([.. group], group.Key));
            }
        }
    }

    private static void RaiseNegatives((TecMap Tec, TecMap Rms)[] maps, Action<ReceiverEvent> warn)
    {
        double least = 0;
        foreach ((TecMap tec, TecMap rms) in maps)
        {
            for (int node = 0; node < tec.Tec.Length; node++)
            {
                least = tec.Tec[node] < -NegativeSigmas * rms.Tec[node] ? Math.Min(least, tec.Tec[node]) : least;
                tec.Tec[node] = Math.Max(tec.Tec[node], LeastTecu);
            }
        }

        if (least < 0)
        {
            warn(new NegativeMap(least));
        }
    }
}
