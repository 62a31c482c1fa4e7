using System.Text.RegularExpressions;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Biases;

/// <summary>One line of a bias product.</summary>
/// <param name="Station">A station's name of four or nine characters, or empty for a satellite's own bias.</param>
/// <param name="Satellite">The satellite. Its number is 0 where a station's bias holds for the whole system.</param>
/// <param name="First">The first code's RINEX 3 name.</param>
/// <param name="Second">The second's. For an observable-specific bias it names the common reference, and is no code.</param>
/// <param name="Bias">The first's delay minus the second's.</param>
/// <param name="From">When it begins to hold, if stated.</param>
/// <param name="Until">When it ends.</param>
internal sealed record PublishedBias(
    string Station, SatelliteId Satellite, string First, string Second, Bias Bias, GpsTime? From = null, GpsTime? Until = null)
{
    /// <summary>IONEX and CODE call a station's bias P1-P2 whether they took P1 or C1 from it.</summary>
    public bool EitherL1Code { get; init; }

    /// <summary>The station's DOMES number, or empty.</summary>
    public string Domes { get; init; } = "";
}

/// <summary>Finds the bias of a pair of codes among published ones, adding up pairs where it has to. Earlier lines are preferred.</summary>
internal sealed partial class BiasTable(IEnumerable<PublishedBias> published, Station station)
{
    /// <summary>The broadcast TGD has steps of 0.47 ns and is renewed only every few months.</summary>
    private const double BroadcastSigmaNs = 0.4;

    private readonly ILookup<SatelliteId, PublishedBias> satellites =
        published.Where(line => line.Station.Length == 0).ToLookup(line => line.Satellite);

    private readonly PublishedBias[] own = station.Codeless ? [] : [.. published.Where(line => IsOf(station, line))];

    /// <summary>
    /// GPS's broadcast group delays as P1 − P2 = TGD (1 − f1²/f2²), less their mean of about 3.7 ns, which moves to the receiver.
    /// </summary>
    public static (List<PublishedBias> Lines, double MeanNs) FromBroadcast(IEnumerable<Ephemeris> gps, string source)
    {
        const double NsPerSecondOfTgd = 1e9 * (1 - Signal.L2OverL1Delay);
        Dictionary<SatelliteId, double> raw = gps.GroupBy(orbit => orbit.Satellite).ToDictionary(
            satellite => satellite.Key, satellite => NsPerSecondOfTgd * Robust.Median([.. satellite.Select(orbit => orbit.Tgd)]));
        double mean = raw.Values.Average();
        return (
            [.. raw.Select(each => new PublishedBias("", each.Key, "C1W", "C2W", new Bias(each.Value - mean, BroadcastSigmaNs, source)))],
            mean);
    }

    /// <summary>The DOMES number in some text, or empty.</summary>
    public static string DomesIn(string text) => DomesNumber().Match(text.ToUpperInvariant()).Value;

    /// <summary>A satellite's bias. With <paramref name="c1IsP1"/>, its P1-C1 bias is out of the observations already.</summary>
    public Bias? OfSatellite(Link link, bool c1IsP1)
    {
        (string first, string second) = Codes(link);
        return Nearest([.. satellites[link.Satellite]], c1IsP1 && first == "C1C" ? "C1W" : first, second);
    }

    public Bias? OfReceiver(Link link)
    {
        (string first, string second) = Codes(link);
        if (Nearest([.. own.Where(line => line.Satellite == link.Satellite)], first, second) is { } ofChannel)
        {
            return ofChannel;
        }

        // An analysis centre prefers P1 to C1 as we do, so it took the L1 code that we chose.
        PublishedBias[] lines = [.. own.Where(line => line.Satellite == link.Satellite with { Number = 0 })];
        bool sameChoice = !station.PairForced && first == "C1C";
        Bias? bias = Chain(lines, first, second)
            ?? Nearest([.. lines.Select(line => line.EitherL1Code && sameChoice ? line with { First = first } : line)], first, second);
        return link.Satellite.System == GnssSystem.Glonass ? bias?.Approximate(Bias.GlonassChannelSpreadNs) : bias;
    }

    /// <summary>
    /// A product's station is ours if the DOMES numbers are equal. Where one is missing, the marker must be, or begin with the word that
    /// is, the station's code: BOGO or BOGO00POL, but not Bogota.
    /// </summary>
    private static bool IsOf(Station station, PublishedBias line)
    {
        if (line.Station.Length < 4 || !station.Name.StartsWith(line.Station[..4], StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        string code = station.Name.Split(' ')[0].ToUpperInvariant();
        bool named = code.Length == 4 || (LongCode().IsMatch(code) && (!LongCode().IsMatch(line.Station) || code == line.Station));

        // The first five digits name the site. Products and headers often disagree about the monument's number after them.
        return station.Domes.Length == 0 || line.Domes.Length == 0 ? named
            : station.Domes == line.Domes || (named && station.Domes[..5] == line.Domes[..5]);
    }

    private static (string First, string Second) Codes(Link link)
    {
        (string first, string second) = (link.Pair.First.Code, link.Pair.Second.Code);
        if (link.Satellite.System != GnssSystem.Gps)
        {
            return (first, second);
        }

        // P, Y, W and semi-codeless tracking all measure one signal. C2D is C/A + (P2 − P1), so its difference from C/A is P2 − P1.
        static string Canonical(string code) => code is ['C', var band, 'P' or 'Y' or 'D'] ? $"C{band}W" : code;
        return (first == "C1C" && second == "C2D" ? "C1W" : Canonical(first), Canonical(second));
    }

    /// <summary>The bias of two codes, or else that of the most similar codes on the same bands, marked as approximate.</summary>
    private static Bias? Nearest(PublishedBias[] lines, string first, string second)
    {
        IEnumerable<string> OnBandOf(string wanted) => lines.SelectMany(line => new[] { line.First, line.Second }).Distinct()
            .Where(code => code.StartsWith(wanted[..2], StringComparison.Ordinal)).OrderBy(code => code != wanted);
        return Chain(lines, first, second) ?? OnBandOf(first)
            .SelectMany(one => OnBandOf(second).Select(other => Chain(lines, one, other)))
            .FirstOrDefault(bias => bias is not null)?.Approximate(Bias.SameBandSpreadNs);
    }

    /// <summary>The bias between two codes by the fewest published steps.</summary>
    private static Bias? Chain(PublishedBias[] lines, string first, string second)
    {
        var reached = new Dictionary<string, Bias> { [first] = new Bias(0, 0, "") };
        for (Queue<string> next = new([first]); next.TryDequeue(out string? code);)
        {
            foreach (PublishedBias line in lines)
            {
                (string other, int sign) = line.First == code ? (line.Second, 1) : (line.First, -1);
                if ((line.First == code || line.Second == code) && !reached.ContainsKey(other))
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

    [GeneratedRegex("^[0-9A-Z]{4}[0-9]{2}[A-Z]{3}$")]
    private static partial Regex LongCode();

    [GeneratedRegex("[0-9]{5}[MS][0-9]{3}")]
    private static partial Regex DomesNumber();
}
