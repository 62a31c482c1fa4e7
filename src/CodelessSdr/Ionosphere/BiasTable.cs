using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere;

/// <summary>One line of a bias product.</summary>
/// <param name="Id">G07, or a station's four letters.</param>
/// <param name="First">The first code's RINEX 3 name.</param>
/// <param name="Second">The second's; empty for an observable-specific bias, which is against a common reference.</param>
/// <param name="Bias">The first's delay minus the second's.</param>
/// <param name="From">When it begins to hold, if stated.</param>
/// <param name="Until">When it ends.</param>
internal sealed record PublishedBias(string Id, string First, string Second, Bias Bias, GpsTime? From = null, GpsTime? Until = null)
{
    /// <summary>IONEX and CODE call a station's bias P1-P2 whichever codes they took from it.</summary>
    public bool AnyCodes { get; init; }
}

/// <summary>Finds the biases of a run's pair of codes in published ones, adding up pairs where it has to.</summary>
internal static class BiasTable
{
    private const string P1 = "C1W", P2 = "C2W";

    /// <summary>The broadcast TGD has steps of 0.47 ns and is renewed only every few months.</summary>
    private const double BroadcastSigmaNs = 0.4;

    /// <summary>The biases that a station's satellites and receiver have in some products.</summary>
    public static Biases Select(IReadOnlyList<PublishedBias> published, Station station, GpsTime start, GpsTime end, Action<string> warn)
    {
        if (station.Pair is not { } pair)
        {
            return Biases.Unknown;
        }

        (string first, string second) = (Canonical(pair.First), Canonical(pair.Second));
        if (pair.Second == "C2D")
        {
            // This code is made as C/A + (P2 − P1), so the pair's difference is that of the P(Y) codes.
            first = first == "C1C" ? P1 : first;
        }

        bool Current(PublishedBias line) => !(line.Until <= start || line.From > end);
        foreach (IGrouping<string, PublishedBias> file in published.GroupBy(line => line.Bias.Source).Where(file => !file.Any(Current)))
        {
            warn($"{file.Key} holds biases for {file.First().From?.Calendar:yyyy-MM-dd}, not for these observations. "
                + "Receivers change, and a PRN may have passed to another satellite.");
        }

        ILookup<string, PublishedBias> byId = published.OrderByDescending(Current).ToLookup(line => line.Id);
        var satellites = new Dictionary<int, Bias>();
        foreach (int prn in station.Satellites.Keys)
        {
            PublishedBias[] lines = [.. byId[CaCode.Name(prn)]];
            if ((Chain(lines, first, second) ?? Widened(Chain(lines, P1, P2))) is { } bias)
            {
                satellites[prn] = bias;
            }
        }

        PublishedBias[] own = station.Codeless ? [] : [.. byId[station.Id]];
        Bias? receiver = Chain(own, first, second) ?? (station.PairForced ? null : Chain([.. own.Where(line => line.AnyCodes)], P1, P2));
        return new Biases(receiver, satellites);
    }

    /// <summary>
    /// The broadcast group delays as P1 − P2 = TGD (1 − f1²/f2²), less their mean of about 3.7 ns, which moves to the receiver.
    /// </summary>
    public static (List<PublishedBias> Lines, double MeanNs) FromBroadcast(Orbits orbits, string source)
    {
        const double NsPerSecondOfTgd = 1e9 * (1 - Signal.L2OverL1Delay);
        Dictionary<int, double> raw = orbits.All.GroupBy(orbit => orbit.Satellite.Prn)
            .ToDictionary(
                satellite => satellite.Key, satellite => NsPerSecondOfTgd * Robust.Median([.. satellite.Select(orbit => orbit.Tgd)]));
        double mean = raw.Values.Average();
        return (
            [.. raw.Select(each =>
                new PublishedBias(CaCode.Name(each.Key), P1, P2, new Bias(each.Value - mean, BroadcastSigmaNs, source)))],
            mean);
    }

    /// <summary>P, Y, W and semi-codeless tracking all measure the same signal.</summary>
    private static string Canonical(string code) =>
        CodePair.ModernName(code) is ['C', var band, 'P' or 'Y' or 'D'] ? $"C{band}W" : CodePair.ModernName(code);

    private static Bias? Widened(Bias? precise) =>
        precise is null ? null : precise with { SigmaNs = double.Hypot(precise.SigmaNs, BiasEstimator.CivilSpreadNs), Incomplete = true };

    /// <summary>The bias between two codes by the fewest published steps, of which the earlier lines are preferred.</summary>
    private static Bias? Chain(PublishedBias[] lines, string first, string second)
    {
        var reached = new Dictionary<string, Bias> { [first] = new Bias(0, 0, "") };
        for (Queue<string> next = new([first]); next.TryDequeue(out string? code);)
        {
            foreach (PublishedBias line in lines)
            {
                (string from, string to) = (Canonical(line.First), Canonical(line.Second));
                (string other, int sign) = from == code ? (to, 1) : (from, -1);
                if ((from == code || to == code) && !reached.ContainsKey(other))
                {
                    (Bias so, Bias step) = (reached[code], line.Bias);
                    string source = so.Source.Length == 0 || so.Source == step.Source ? step.Source : $"{so.Source} + {step.Source}";
                    reached[other] = new Bias(so.Ns + sign * step.Ns, double.Hypot(so.SigmaNs, step.SigmaNs), source);
                    next.Enqueue(other);
                }
            }
        }

        return reached.GetValueOrDefault(second);
    }
}
