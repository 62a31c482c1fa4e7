using CodelessSdr.Input;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Formats.Rinex;

/// <summary>The one code and one carrier on each band that a whole run uses, since every code has a bias of its own.</summary>
/// <param name="Types">RINEX 3 names of L1 code, L2 code, L1 phase, L2 phase, L1 Doppler and L2 Doppler; null where there is none.</param>
internal sealed record SignalChoice(string?[] Types)
{
    /// <summary>
    /// RINEX 3 tracking modes, best first: P(Y), which every satellite sends and bias products refer to, then the civil codes.
    /// </summary>
    private const string CodeOrder = "WPYDCLXSNM";

    /// <summary>On L1 the C/A carrier is the strongest.</summary>
    private const string L1CarrierOrder = "CWPYLXSNM";

    /// <summary>A better signal is passed over when it has less than this share of the commonest one's observations.</summary>
    private const double LeastShare = 0.7;

    /// <summary>Chooses by what was observed, because headers often list types whose columns are empty.</summary>
    /// <param name="counts">Observations of each type, by RINEX 3 name.</param>
    /// <param name="pair">The user's choice of codes, such as C1-P2, or C1C for L1 alone.</param>
    public static SignalChoice From(IReadOnlyDictionary<string, int> counts, string? pair)
    {
        string? Best(string kindAndBand, string order)
        {
            string[] seen = [.. order.Select(mode => kindAndBand + mode).Where(counts.ContainsKey)];
            return seen.FirstOrDefault(type => counts[type] >= LeastShare * seen.Max(other => counts[other]));
        }

        string?[] types =
        [
            Best("C1", CodeOrder), Best("C2", CodeOrder), Best("L1", L1CarrierOrder), Best("L2", CodeOrder),
            Best("D1", L1CarrierOrder), Best("D2", CodeOrder),
        ];
        if (pair is null)
        {
            return new SignalChoice(types);
        }

        string[] codes = [.. pair.ToUpperInvariant().Split('-', StringSplitOptions.TrimEntries).Select(CodePair.ModernName)];
        if (codes.Length > 2
            || codes.Where((code, band) => !code.StartsWith($"C{band + 1}", StringComparison.Ordinal) || !counts.ContainsKey(code)).Any())
        {
            string observed = string.Join(", ", counts.Keys.Where(type => type is ['C', '1' or '2', _]).Order());
            throw new InputException($"--pair {pair}", "these are not an L1 and an L2 code that were observed", $"Choose from {observed}.");
        }

        return new SignalChoice(
            codes is [var first, var second] ? [first, second, .. types[2..]] : [codes[0], null, types[2], null, null, null]);
    }

    /// <summary>Whether these signals say anything about the ionosphere: two codes, or a code and its carrier.</summary>
    public bool Usable => Types[0] is not null && (Types[1] ?? Types[2]) is not null;

    /// <summary>The column of each chosen type among a file's, or -1.</summary>
    public int[] ColumnsIn(string[] fileTypes) =>
        [.. Types.Select(type => Array.FindIndex(fileTypes, name => CodePair.ModernName(name) == type))];

    /// <summary>A record as a sample, or null if it lacks a chosen code or carrier.</summary>
    public Sample? ToSample(ObservationEpoch epoch, SatelliteRecord record, int[] columns)
    {
        Span<double> values = stackalloc double[columns.Length];
        for (int i = 0; i < columns.Length; i++)
        {
            values[i] = columns[i] < 0 ? double.NaN : record.Values[columns[i]];
            if (i < 4 && Types[i] is not null && double.IsNaN(values[i]))
            {
                return null;
            }
        }

        return Sample.FromBands(epoch.Time, (values[0], values[1]), (values[2], values[3]), (values[4], values[5]))
            with
        { LostLock = LostLock(epoch, record, columns) };
    }

    /// <summary>Whether the receiver doubts the cycle count of a chosen carrier since its previous record.</summary>
    public static bool LostLock(ObservationEpoch epoch, SatelliteRecord record, int[] columns) =>
        epoch.PowerFailed || (columns[2] >= 0 && record.LostLock[columns[2]]) || (columns[3] >= 0 && record.LostLock[columns[3]]);
}
