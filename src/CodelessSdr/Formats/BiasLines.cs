using System.Text.RegularExpressions;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats;

/// <summary>What the lines of IONEX, CODE DCB and Bias-SINEX files have in common.</summary>
internal static partial class BiasLines
{
    /// <summary>No satellite or receiver comes near this.</summary>
    private const double MostNs = 1e4;

    /// <summary>A bias and its error from two fields of the current line.</summary>
    public static Bias Value(LineReader lines, string ns, string sigmaNs) =>
        new Bias(lines.Real(ns), Math.Abs(lines.Real(sigmaNs)), Path.GetFileName(lines.Path)) is { Ns: > -MostNs and < MostNs } bias
            ? bias
            : throw lines.Fault($"{ns} ns is no possible bias");

    /// <summary>A code's RINEX 3 name. GPS's P and Y codes are the signal that W names.</summary>
    public static string Code(GnssSystem system, ReadOnlySpan<char> name) =>
        Carriers.Rinex3Name(system, name.Trim().ToString()) is var code && system == GnssSystem.Gps && code is ['C', _, 'P' or 'Y']
            ? code[..2] + 'W'
            : code;

    /// <summary>The pair of codes that some text names, such as P1-C1 or C1C-C2W, or null.</summary>
    public static string? PairIn(ReadOnlySpan<char> text) => Pair().Match(text.ToString()) is { Success: true } named ? named.Value : null;

    /// <summary>
    /// A differential bias from a line's words: a station's name and DOMES number if it is a station's, the bias, and its RMS.
    /// </summary>
    public static PublishedBias Differential(LineReader lines, SatelliteId satellite, string[] words, string pair)
    {
        if (words is not [.. var names, var value, var sigma] || (names.Length == 0 && satellite.Number <= 0))
        {
            throw lines.Fault("a name, a bias and its RMS should stand here");
        }

        string station = names.FirstOrDefault("").ToUpperInvariant();
        string[] codes = pair.Split('-');
        return new PublishedBias(
            station, satellite, Code(satellite.System, codes[0]), Code(satellite.System, codes[1]), Value(lines, value, sigma))
        {
            EitherL1Code = station.Length > 0 && pair == "P1-P2",
            Domes = names.Length > 0 ? BiasTable.DomesIn(string.Concat(names)) : "",
        };
    }

    /// <summary>Products list what they did not solve for as 0 ± 0. Only a file of nothing but such satellites means it.</summary>
    public static List<PublishedBias> WithoutPlaceholders(List<PublishedBias> lines)
    {
        static bool Zero(PublishedBias line) => line.Bias is { Ns: 0, SigmaNs: 0 };
        bool meant = lines.TrueForAll(line => line.Station.Length > 0 || line.Bias.SigmaNs == 0);
        return lines.FindAll(line => !Zero(line) || (meant && line.Station.Length == 0));
    }

    [GeneratedRegex(@"\b[PC][1-8][A-Z]?-[PC][1-8][A-Z]?\b")]
    private static partial Regex Pair();
}
