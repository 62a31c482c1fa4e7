namespace CodelessSdr.Signals;

/// <summary>BeiDou-3's B1C, of BDS-SIS-ICD-B1C. All its codes are Weil codes. The tables run from C01 to C63.</summary>
internal static class B1cCode
{
    private const int Length = 10_230;
    private const int Prime = 10_243;
    private const int SecondaryLength = 1800;
    private const int SecondaryPrime = 3607;
    private const int SatelliteCount = 63;

    /// <summary>C01 to C63.</summary>
    public static IReadOnlyList<SatelliteId> Satellites { get; } =
        [.. Enumerable.Range(1, SatelliteCount).Select(number => new SatelliteId(GnssSystem.BeiDou, number))];

    /// <summary>The 1/11 of the power that the shares leave is the pilot's BOC(6,1).</summary>
    public static OpenSignal Description { get; } = new(
        "B1CP", "C1P", FrequencyBand.L1, CaCode.ChipHz, Modulation.Boc,
        new Component(new SpreadingCode(Length, DataChips)) { PowerShare = 0.25 },
        new Component(new SpreadingCode(Length, PilotChips), new SpreadingCode(SecondaryLength, SecondaryChips))
        {
            PowerShare = 29.0 / 44,
            PhaseCycles = 0.25,
        });

    /// <summary>The phase difference w of the data code.</summary>
    private static ReadOnlySpan<short> DataShifts =>
    [
        2678, 4802, 958, 859, 3843, 2232, 124, 4352, 1816, 1126, 1860, 4800, 2267, 424, 4192, 4333,
        2656, 4148, 243, 1330, 1593, 1470, 882, 3202, 5095, 2546, 1733, 4795, 4577, 1627, 3638, 2553,
        3646, 1087, 1843, 216, 2245, 726, 1966, 670, 4130, 53, 4830, 182, 2181, 2006, 1080, 2288,
        2027, 271, 915, 497, 139, 3693, 2054, 4342, 3342, 2592, 1007, 310, 4203, 455, 4318,
    ];

    /// <summary>The truncation point p of the data code.</summary>
    private static ReadOnlySpan<short> DataStarts =>
    [
        699, 694, 7318, 2127, 715, 6682, 7850, 5495, 1162, 7682, 6792, 9973, 6596, 2092, 19, 10151,
        6297, 5766, 2359, 7136, 1706, 2128, 6827, 693, 9729, 1620, 6805, 534, 712, 1929, 5355, 6139,
        6339, 1470, 6867, 7851, 1162, 7659, 1156, 2672, 6043, 2862, 180, 2663, 6940, 1645, 1582, 951,
        6878, 7701, 1823, 2391, 2606, 822, 6403, 239, 442, 6769, 2560, 2502, 5072, 7268, 341,
    ];

    /// <summary>w of the pilot code.</summary>
    private static ReadOnlySpan<short> PilotShifts =>
    [
        796, 156, 4198, 3941, 1374, 1338, 1833, 2521, 3175, 168, 2715, 4408, 3160, 2796, 459, 3594,
        4813, 586, 1428, 2371, 2285, 3377, 4965, 3779, 4547, 1646, 1430, 607, 2118, 4709, 1149, 3283,
        2473, 1006, 3670, 1817, 771, 2173, 740, 1433, 2458, 3459, 2155, 1205, 413, 874, 2463, 1106,
        1590, 3873, 4026, 4272, 3556, 128, 1200, 130, 4494, 1871, 3073, 4386, 4098, 1923, 1176,
    ];

    /// <summary>p of the pilot code.</summary>
    private static ReadOnlySpan<short> PilotStarts =>
    [
        7575, 2369, 5688, 539, 2270, 7306, 6457, 6254, 5644, 7119, 1402, 5557, 5764, 1073, 7001, 5910,
        10060, 2710, 1546, 6887, 1883, 5613, 5062, 1038, 10170, 6484, 1718, 2535, 1158, 526, 7331, 5844,
        6423, 6968, 1280, 1838, 1989, 6468, 2091, 1581, 1453, 6252, 7122, 7711, 7216, 2113, 1095, 1628,
        1713, 6102, 6123, 6070, 1115, 8047, 6795, 2575, 53, 1729, 6388, 682, 5565, 7160, 2277,
    ];

    /// <summary>w of the pilot's secondary code.</summary>
    private static ReadOnlySpan<short> SecondaryShifts =>
    [
        269, 1448, 1028, 1324, 822, 5, 155, 458, 310, 959, 1238, 1180, 1288, 334, 885, 1362,
        181, 1648, 838, 313, 750, 225, 1477, 309, 108, 1457, 149, 322, 271, 576, 1103, 450,
        399, 241, 1045, 164, 513, 687, 422, 303, 324, 495, 725, 780, 367, 882, 631, 37,
        647, 1043, 24, 120, 134, 136, 158, 214, 335, 340, 661, 889, 929, 1002, 1149,
    ];

    /// <summary>p of the pilot's secondary code.</summary>
    private static ReadOnlySpan<short> SecondaryStarts =>
    [
        1889, 1268, 1593, 1186, 1239, 1930, 176, 1696, 26, 1344, 1271, 1182, 1381, 1604, 1333, 1185,
        31, 704, 1190, 1646, 1385, 113, 860, 1656, 1921, 1173, 1928, 57, 150, 1214, 1148, 1458,
        1519, 1635, 1257, 1687, 1382, 1514, 1, 1583, 1806, 1664, 1338, 1111, 1706, 1543, 1813, 228,
        2871, 2884, 1823, 75, 11, 63, 1937, 22, 1768, 1526, 1402, 1445, 1680, 1290, 1245,
    ];

    private static byte[] DataChips(SatelliteId satellite) =>
        WeilCode.Generate(Prime, DataShifts[satellite.Number - 1], DataStarts[satellite.Number - 1], Length);

    private static byte[] PilotChips(SatelliteId satellite) =>
        WeilCode.Generate(Prime, PilotShifts[satellite.Number - 1], PilotStarts[satellite.Number - 1], Length);

    private static byte[] SecondaryChips(SatelliteId satellite) =>
        WeilCode.Generate(SecondaryPrime, SecondaryShifts[satellite.Number - 1], SecondaryStarts[satellite.Number - 1], SecondaryLength);
}
