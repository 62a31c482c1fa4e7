using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Biases;

/// <summary>
/// Where a run's biases may come from, in order of precedence: the user's own value for the receiver, the products that hold for the
/// run's dates in the order given, and then the other products. What none of them gives is left to <see cref="BiasEstimator"/>.
/// </summary>
internal sealed record BiasSources
{
    public IReadOnlyList<PublishedBias> Published { get; init; } = [];

    /// <summary>The user's value for the receiver's first path.</summary>
    public Bias? Receiver { get; init; }

    /// <summary>The receiver's biases are to be estimated even where a product lists the station.</summary>
    public bool EstimateReceiver { get; init; }

    /// <summary>The bias of a GPS receiver without delay against the published satellites, where they are the broadcast TGD.</summary>
    public double? BroadcastMeanNs { get; init; }

    /// <summary>The times for which a product should hold, where those are not all of the run's.</summary>
    public (GpsTime Start, GpsTime End)? Dates { get; init; }

    public BiasSet For(Station station, BiasMethod method, Action<ReceiverEvent> warn)
    {
        var table = new BiasTable(CurrentFirst(Dates?.Start ?? station.Start, Dates?.End ?? station.End, warn), station);
        (Dictionary<ReceiverPath, Bias> receivers, Dictionary<SatelliteId, Bias> satellites) = ([], []);
        foreach (IGrouping<(GnssSystem, string, string), Link> links in
            station.Series.Select(series => series.Link).Where(link => link.TwoCodes).GroupBy(link => link.Receiver.Codes))
        {
            (GnssSystem system, string pair) = (links.First().Satellite.System, station.NameOf(links.First().Pair));
            bool corrected = station.BiasesApplied.TryGetValue(system, out string? by), onlyP1C1 = corrected && IsP1C1(by!);
            if (corrected)
            {
                warn(new BiasesAlreadyApplied(system, by!, onlyP1C1));
            }

            foreach (Link link in links)
            {
                if ((onlyP1C1 || !corrected) && table.OfSatellite(link, onlyP1C1) is { } satellite)
                {
                    satellites[link.Satellite] = satellite;
                }

                if (OfReceiver(station, link, table, method, warn) is { } receiver)
                {
                    receivers.TryAdd(link.Receiver, receiver);
                }
            }

            if (Published.Count > 0 && !links.Any(link => satellites.ContainsKey(link.Satellite)))
            {
                warn(new BiasesNotPublished(system, pair));
            }

            if (links.Any(link => satellites.GetValueOrDefault(link.Satellite)?.MissingNs > 0))
            {
                warn(new BiasOfOtherCodes(OfReceiver: false, pair));
            }

            if (links.Any(link => receivers.GetValueOrDefault(link.Receiver)?.MissingNs is > 0 and not Bias.GlonassChannelSpreadNs))
            {
                warn(new BiasOfOtherCodes(OfReceiver: true, pair));
            }
        }

        return new BiasSet(receivers, satellites);
    }

    /// <summary>cc2noncc is the IGS program that makes C1 consistent with P1.</summary>
    private static bool IsP1C1(string applied) => applied.Contains("CC2NONCC", StringComparison.OrdinalIgnoreCase)
        || applied.Replace("-", "", StringComparison.Ordinal).Contains("P1C1", StringComparison.OrdinalIgnoreCase);

    private Bias? OfReceiver(Station station, Link link, BiasTable table, BiasMethod method, Action<ReceiverEvent> warn)
    {
        ReceiverPath first = station.Paths[0];
        if (Receiver is not null && link.Receiver.Codes == first.Codes)
        {
            if (link.Alignment == first.Alignment)
            {
                return first.System == GnssSystem.Glonass ? Receiver.Approximate(Bias.GlonassChannelSpreadNs) : Receiver;
            }

            warn(new BiasOfOneAlignment(first.Alignment));
        }

        return EstimateReceiver ? null
            : table.OfReceiver(link) is { } published ? published
            : method == BiasMethod.None && BroadcastMeanNs is { } mean && link.Satellite.System == GnssSystem.Gps
                ? new Bias(mean, double.NaN, "taken as zero against the broadcast TGD")
                : null;
    }

    private PublishedBias[] CurrentFirst(GpsTime start, GpsTime end, Action<ReceiverEvent> warn)
    {
        bool Current(PublishedBias line) => !(line.Until <= start || line.From > end);
        foreach (IGrouping<string, PublishedBias> file in Published.GroupBy(line => line.Bias.Source).Where(file => !file.Any(Current)))
        {
            warn(new BiasesOutOfDate(file.Key, file.First().From?.Calendar));
        }

        return [.. Published.Where(Current), .. Published.Where(line => !Current(line))];
    }
}
