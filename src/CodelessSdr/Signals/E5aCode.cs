namespace CodelessSdr.Signals;

/// <summary>Galileo's E5a, the lower sideband of E5, taken by itself. I carries the data, and Q is the pilot.</summary>
internal static class E5aCode
{
    private const int Length = 10_230;
    private const int SecondaryLength = 100;

    public static OpenSignal Description { get; } = new(
        "E5AQ", "C5Q", FrequencyBand.L5, Signal.ChipHz, Modulation.Bpsk,
        new Component(new SpreadingCode(Length, DataChips), SpreadingCode.Shared("10000100001011101001")) { PowerShare = 0.5 },
        new Component(new SpreadingCode(Length, PilotChips), new SpreadingCode(SecondaryLength, SecondaryChips))
        {
            PowerShare = 0.5,
            PhaseCycles = 0.25,
        });

    public static OpenPair Pair { get; } = new(E1Code.Description, Description, E1Code.Satellites);

    /// <summary>The second register's first state for I, in octal, from E01 on. The lowest bit is stage 1.</summary>
    private static string[] DataStarts =>
    [
        "30305", "14234", "27213", "20577", "23312", "33463", "15614", "12537", "01527", "30236", "27344", "07272",
        "36377", "17046", "06434", "15405", "24252", "11631", "24776", "00630", "11560", "17272", "27445", "31702",
        "13012", "14401", "34727", "22627", "30623", "27256", "01520", "14211", "31465", "22164", "33516", "02737",
    ];

    /// <summary>The same for Q.</summary>
    private static string[] PilotStarts =>
    [
        "25652", "05142", "24723", "31751", "27366", "24660", "33655", "27450", "07626", "01705", "12717", "32122",
        "16075", "16644", "37556", "02477", "02265", "06430", "25046", "12735", "04262", "11230", "00037", "06137",
        "04312", "20606", "11162", "22252", "30533", "24614", "07767", "32705", "05052", "27553", "03711", "02041",
    ];

    /// <summary>The secondary codes of Q, in hexadecimal.</summary>
    private static string[] Secondaries =>
    [
        "83F6F69D8F6E15411FB8C9B1C", "66558BD3CE0C7792E83350525", "59A025A9C1AF0651B779A8381", "D3A32640782F7B18E4DF754B7",
        "B91FCAD7760C218FA59348A93", "BAC77E933A779140F094FBF98", "537785DE280927C6B58BA6776", "EFCAB4B65F38531ECA22257E2",
        "79F8CAE838475EA5584BEFC9B", "CA5170FEA3A810EC606B66494", "1FC32410652A2C49BD845E567", "FE0A9A7AFDAC44E42CB95D261",
        "B03062DC2B71995D5AD8B7DBE", "F6C398993F598E2DF4235D3D5", "1BB2FB8B5BF24395C2EF3C5A1", "2F920687D238CC7046EF6AFC9",
        "34163886FC4ED7F2A92EFDBB8", "66A872CE47833FB2DFD5625AD", "99D5A70162C920A4BB9DE1CA8", "81D71BD6E069A7ACCBEDC66CA",
        "A654524074A9E6780DB9D3EC6", "C3396A101BEDAF623CFC5BB37", "C3D4AB211DF36F2111F2141CD", "3DFF25EAE761739265AF145C1",
        "994909E0757D70CDE389102B5", "B938535522D119F40C25FDAEC", "C71AB549C0491537026B390B7", "0CDB8C9E7B53F55F5B0A0597B",
        "61C5FA252F1AF81144766494F", "626027778FD3C6BB4BAA7A59D", "E745412FF53DEBD03F1C9A633", "3592AC083F3175FA724639098",
        "52284D941C3DCAF2721DDB1FD", "73B3D8F0AD55DF4FE814ED890", "94BF16C83BD7462F6498E0282", "A8C3DE1AC668089B0B45B3579",
    ];

    private static byte[] DataChips(SatelliteId satellite) => Generate(DataStarts[satellite.Number - 1]);

    private static byte[] PilotChips(SatelliteId satellite) => Generate(PilotStarts[satellite.Number - 1]);

    private static byte[] SecondaryChips(SatelliteId satellite) => SpreadingCode.FromHex(Secondaries[satellite.Number - 1]);

    private static byte[] Generate(string octalStart) => ShiftRegister.Combine(
        new ShiftRegister(1, 6, 8, 14).Run(ShiftRegister.AllOnes, Length),
        new ShiftRegister(4, 5, 7, 8, 12, 14).Run(Convert.ToInt32(octalStart, 8), Length));
}
