using CodelessSdr.Navigation;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>One signal's fields in the lines of our observation files.</summary>
/// <param name="Code">Its band and attribute, such as 1C.</param>
/// <param name="Types">What is written of it: C for the code, L the phase, D the Doppler and S the strength.</param>
/// <param name="In">Finds it in a satellite's observation.</param>
internal sealed record ObservedSignal(string Code, string Types, Func<RangeObservation, BandObservation?> In)
{
    private static readonly ObservedSignal Product = new("2D", "CLS", seen => seen.L2);
    private static readonly ObservedSignal P2 = new("2W", "CLS", seen => seen.P2);
    private static readonly ObservedSignal P1 =
        new("1W", "C", seen => seen.P1Metres is { } metres ? seen.L1 with { PseudorangeMetres = metres } : null);

    public bool SemiCodeless => Code[1] == 'W';

    /// <summary>The signals of a system's satellites, in the order of their fields.</summary>
    public static ObservedSignal[] Of(GnssSystem system, OpenPair pair)
    {
        var first = new ObservedSignal(pair.First.RinexCode[1..], "CLDS", seen => seen.L1);
        var second = new ObservedSignal(pair.Second.RinexCode[1..], "CLS", seen => seen.Second);
        return system == GnssSystem.Gps && pair.Second.Band == FrequencyBand.L2 ? [first, Product, second, P1, P2] : [first, second];
    }

    /// <summary>P(Y) has one arc for both techniques, which may begin while it is still codeless.</summary>
    public bool BeginsArc(RangeObservation seen) => (SemiCodeless ? seen.L2 : In(seen)) is { NewArc: true };
}
