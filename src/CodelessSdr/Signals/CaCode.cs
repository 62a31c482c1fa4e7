namespace CodelessSdr.Signals;

/// <summary>The open L1 C/A codes of IS-GPS-200 section 3.3.2.3, which GPS and QZSS send.</summary>
internal static class CaCode
{
    public const int Length = 1023;
    public const int MaxPrn = 32;
    public const int PeriodsPerBit = 20;
    public const double ChipHz = Signal.ChipHz / 10;
    public const double PeriodSeconds = Length / ChipHz;

    private const int QzssCount = 10;

    /// <summary>The delay of G2 in chips, in the order of <see cref="Satellites"/> (tables 3-Ia and 6-I).</summary>
    private static readonly int[] G2Delays =
    [
        5, 6, 7, 8, 17, 18, 139, 140, 141, 251, 252, 254, 255, 256, 257, 258,
        469, 470, 471, 472, 473, 474, 509, 512, 513, 514, 515, 516, 859, 860, 861, 862,
        339, 208, 711, 189, 263, 537, 663, 942, 173, 900,
    ];

    private static readonly byte[] G1 = Sequence(3, 10);
    private static readonly byte[] G2 = Sequence(2, 3, 6, 8, 9, 10);

    /// <summary>Every satellite whose codes are known: G01 to G32, then J01 to J10.</summary>
    public static IReadOnlyList<SatelliteId> Satellites { get; } =
    [
        .. Enumerable.Range(1, MaxPrn).Select(SatelliteId.Gps),
        .. Enumerable.Range(1, QzssCount).Select(number => new SatelliteId(GnssSystem.Qzss, number)),
    ];

    public static OpenSignal Description { get; } = new(
        "L1CA", "C1C", FrequencyBand.L1, ChipHz, Modulation.Bpsk,
        new Component(new SpreadingCode(Length, Generate)) { PeriodsPerSymbol = PeriodsPerBit });

    /// <summary>A satellite's place in <see cref="Satellites"/>.</summary>
    public static int IndexOf(SatelliteId satellite) => satellite switch
    {
        (GnssSystem.Gps, >= 1 and <= MaxPrn) => satellite.Number - 1,
        (GnssSystem.Qzss, >= 1 and <= QzssCount) => MaxPrn + satellite.Number - 1,
        _ => throw new ArgumentOutOfRangeException(nameof(satellite), satellite, "This satellite has no C/A code."),
    };

    /// <summary>A satellite's name, such as G07.</summary>
    public static string Name(int prn) => SatelliteId.FromPrn(prn).ToString();

    private static byte[] Generate(SatelliteId satellite)
    {
        int delay = G2Delays[IndexOf(satellite)];
        return [.. G1.Select((chip, i) => (byte)(chip ^ G2[(i + Length - delay) % Length]))];
    }

    /// <summary>The output of a ten-stage register that starts with all ones and feeds back the given stages.</summary>
    private static byte[] Sequence(params int[] taps)
    {
        var chips = new byte[Length];
        int feedback = taps.Sum(tap => 1 << (tap - 1));
        int state = 0x3FF;
        for (int i = 0; i < Length; i++)
        {
            chips[i] = (byte)(state >> 9 & 1);
            state = state << 1 | int.PopCount(state & feedback) & 1;
        }

        return chips;
    }
}
