namespace CodelessSdr.Signals;

/// <summary>
/// Galileo's open signal on E1. The data component B and the pilot C are sent in opposite phases. Their codes have no generator, and
/// are read from GalileoE1Codes.txt.
/// </summary>
internal static class E1Code
{
    private const int Length = 4092;
    private const int SatelliteCount = 36;

    /// <summary>Each component has half of the power, and sends 10/11 of that as BOC(1,1). The rest is BOC(6,1).</summary>
    private const double PowerShare = 0.5 * 10 / 11;

    /// <summary>E01 to E36.</summary>
    public static IReadOnlyList<SatelliteId> Satellites { get; } =
        [.. Enumerable.Range(1, SatelliteCount).Select(number => new SatelliteId(GnssSystem.Galileo, number))];

    public static OpenSignal Description { get; } = new(
        "E1C", "C1C", FrequencyBand.L1, CaCode.ChipHz, Modulation.Boc,
        new Component(new SpreadingCode(Length, satellite => Read(satellite, 'B'))) { PowerShare = PowerShare },
        new Component(new SpreadingCode(Length, satellite => Read(satellite, 'C')), SpreadingCode.Shared("0011100000001010110110010"))
        {
            PowerShare = PowerShare,
            PhaseCycles = 0.5,
        });

    private static byte[] Read(SatelliteId satellite, char component)
    {
        string label = $"{satellite} {component} ";
        using var table = new StreamReader(typeof(E1Code).Assembly.GetManifestResourceStream("GalileoE1Codes.txt")!);
        while (table.ReadLine() is { } line)
        {
            if (line.StartsWith(label, StringComparison.Ordinal))
            {
                return SpreadingCode.FromHex(line[label.Length..]);
            }
        }

        throw new ArgumentOutOfRangeException(nameof(satellite), satellite, "This satellite has no E1 code.");
    }
}
