using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>Counts each satellite's observations of each type, and chooses the signals from the counts.</summary>
internal sealed class SignalCensus
{
    private readonly Dictionary<SatelliteId, List<(string[] Types, int[] Counts)>> tallies = [];

    public IEnumerable<SatelliteId> Satellites => tallies.Keys;

    public void Add(SatelliteRecord record)
    {
        var lists = tallies.TryGetValue(record.Satellite, out var known) ? known : tallies[record.Satellite] = [];
        if (lists.Count == 0 || lists[^1].Types != record.Types)
        {
            lists.Add((record.Types, new int[record.Types.Length]));
        }

        int[] counts = lists[^1].Counts;
        for (int i = 0; i < counts.Length; i++)
        {
            counts[i] += double.IsNaN(record.Values[i]) ? 0 : 1;
        }
    }

    /// <summary>The signals of each system that has usable ones. It takes the first of the user's pairs on which it was observed.</summary>
    public Dictionary<GnssSystem, SignalChoice> OfSystems(string[] pairs, bool ours) => Satellites
        .GroupBy(satellite => satellite.System)
        .Select(system => (system.Key, Counts(system)))
        .Select(each => (each.Key, SignalChoice.From(each.Key, each.Item2, Forced(each.Key, pairs, each.Item2), ours)))
        .Where(each => each.Item2.Usable).ToDictionary();

    /// <summary>The signals of each satellite: its system's, unless it mostly lacks those and has others.</summary>
    public Dictionary<SatelliteId, SignalChoice> OfSatellites(string[] pairs, bool ours)
    {
        Dictionary<SatelliteId, SignalChoice> choices = [];
        foreach ((GnssSystem system, SignalChoice usual) in OfSystems(pairs, ours))
        {
            SatelliteId[] members = [.. Satellites.Where(satellite => satellite.System == system)];
            string[]? forced = Forced(system, pairs, Counts(members));
            foreach (SatelliteId satellite in members)
            {
                Dictionary<string, int> own = Counts([satellite]);
                choices[satellite] = usual.Or(SignalChoice.From(system, own, forced, ours), own);
            }
        }

        return choices;
    }

    /// <summary>Refuses a pair on which no system was observed.</summary>
    public void Check(string[] pairs)
    {
        foreach (string pair in pairs)
        {
            if (!Satellites.GroupBy(satellite => satellite.System)
                .Any(system => SignalChoice.Parse(system.Key, pair, Counts(system)) is not null))
            {
                string observed =
                    string.Join(", ", Counts(Satellites).Keys.Where(type => type.StartsWith('C')).Order(StringComparer.Ordinal));
                throw new InputException(
                    $"{Setting.Pair} {pair}", "these are not two observed codes of one system, the higher frequency first",
                    $"Choose from {observed}.");
            }
        }
    }

    private static string[]? Forced(GnssSystem system, string[] pairs, Dictionary<string, int> counts) =>
        pairs.Select(pair => SignalChoice.Parse(system, pair, counts)).FirstOrDefault(codes => codes is not null);

    private Dictionary<string, int> Counts(IEnumerable<SatelliteId> satellites)
    {
        Dictionary<string, int> sums = [];
        foreach ((string[] types, int[] counts) in satellites.SelectMany(satellite => tallies[satellite]))
        {
            for (int i = 0; i < types.Length; i++)
            {
                if (counts[i] > 0)
                {
                    sums[types[i]] = sums.GetValueOrDefault(types[i]) + counts[i];
                }
            }
        }

        return sums;
    }
}
