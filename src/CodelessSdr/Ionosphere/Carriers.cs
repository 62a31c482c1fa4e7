using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere;

/// <summary>Each system's carriers by their band numbers in RINEX 3, and the codes' names in RINEX 2 and 3.</summary>
internal static class Carriers
{
    public const int LowestGlonassChannel = -7, HighestGlonassChannel = 13;

    private const double GlonassL1Hz = 1602e6, GlonassL1StepHz = 562_500, GlonassL2OverL1 = 7.0 / 9;

    /// <summary>The frequency of a band, or NaN if the system has no such band.</summary>
    public static double Hz(GnssSystem system, char band, int glonassChannel = 0) => (system, band) switch
    {
        (GnssSystem.Glonass, '1') => GlonassL1Hz + GlonassL1StepHz * glonassChannel,
        (GnssSystem.Glonass, '2') => GlonassL2OverL1 * (GlonassL1Hz + GlonassL1StepHz * glonassChannel),
        (GnssSystem.Glonass, _) => double.NaN,
        (GnssSystem.BeiDou, '2') => 152.6 * Signal.ChipHz,
        (GnssSystem.BeiDou, '6') => 124 * Signal.ChipHz,
        (_, '1') => Signal.L1Hz,
        (GnssSystem.Gps or GnssSystem.Qzss, '2') => Signal.L2Hz,
        (_, '5') => 115 * Signal.ChipHz,
        (GnssSystem.Galileo or GnssSystem.Qzss, '6') => 125 * Signal.ChipHz,
        (GnssSystem.Galileo or GnssSystem.BeiDou, '7') => 118 * Signal.ChipHz,
        (GnssSystem.Galileo or GnssSystem.BeiDou, '8') => 116.5 * Signal.ChipHz,
        _ => double.NaN,
    };

    public static string Name(GnssSystem system) =>
        system is GnssSystem.Galileo or GnssSystem.BeiDou ? system.ToString() : system.ToString().ToUpperInvariant();

    public static int GlonassChannel(double l1Hz) => (int)Math.Round((l1Hz - GlonassL1Hz) / GlonassL1StepHz);

    /// <summary>
    /// The RINEX 3 name of an observation type. RINEX 2 does not say how a signal was tracked, so the usual way is assumed.
    /// </summary>
    public static string Rinex3Name(GnssSystem system, string type) => (system, type) switch
    {
        (_, not [_, _]) => type,
        (GnssSystem.Glonass, ['P', var band]) => $"C{band}P",
        (GnssSystem.Glonass, "C2" or [_, '1']) => type + "C",
        (GnssSystem.Glonass, _) => type + "P",
        (GnssSystem.Gps, ['P', var band]) => $"C{band}W",
        (GnssSystem.Gps or GnssSystem.Qzss, [_, '1']) => type + "C",
        (GnssSystem.Gps, [not 'C', '2']) => type + "W",
        (GnssSystem.BeiDou, [var kind, '1']) => $"{kind}2I",
        (GnssSystem.BeiDou, _) => type + "I",
        _ => type + "X",
    };

    /// <summary>The RINEX 2 name of a code.</summary>
    public static string Rinex2Name(string code) => $"{(code[2] is 'W' or 'P' or 'Y' or 'D' ? 'P' : 'C')}{code[1]}";
}
