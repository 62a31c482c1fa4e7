namespace CodelessSdr.Signals;

/// <summary>BeiDou-3's B2a, of BDS-SIS-ICD-B2a. The tables run from C01 to C63.</summary>
internal static class B2aCode
{
    private const int Length = 10_230;

    /// <summary>The first register is restarted one chip before its natural end.</summary>
    private const int FirstRegisterLength = 8190;
    private const int SecondaryLength = 100;
    private const int SecondaryPrime = 1021;

    public static OpenSignal Description { get; } = new(
        "B2AP", "C5P", FrequencyBand.L5, Signal.ChipHz, Modulation.Bpsk,
        new Component(new SpreadingCode(Length, DataChips), SpreadingCode.Shared("00010")) { PowerShare = 0.5 },
        new Component(new SpreadingCode(Length, PilotChips), new SpreadingCode(SecondaryLength, SecondaryChips))
        {
            PowerShare = 0.5,
            PhaseCycles = 0.25,
        });

    public static OpenPair Pair { get; } = new(B1cCode.Description, Description, B1cCode.Satellites);

    /// <summary>The second register's first state for the data code. The lowest bit is stage 1.</summary>
    private static ReadOnlySpan<short> DataStates =>
    [
        0x1481, 0x0581, 0x16A1, 0x1E51, 0x1551, 0x0EB1, 0x0EF1, 0x1BF1, 0x1299, 0x0B79, 0x1585, 0x0445, 0x1545, 0x1B45, 0x0745, 0x18A5,
        0x1DE5, 0x1015, 0x0F95, 0x1AB5, 0x11B5, 0x194D, 0x08CD, 0x032D, 0x0DAD, 0x09ED, 0x1FED, 0x091D, 0x079D, 0x10BD, 0x027D, 0x057D,
        0x1AFD, 0x19FD, 0x1143, 0x0523, 0x1DA3, 0x1113, 0x1313, 0x1AB3, 0x11B3, 0x0973, 0x154B, 0x05CB, 0x1A6B, 0x1D5B, 0x0587, 0x1827,
        0x1A27, 0x18A7, 0x02A7, 0x1B97, 0x1D37, 0x024F, 0x052F, 0x132F, 0x0B6F, 0x03EF, 0x1FEF, 0x15BF, 0x0804, 0x15FB, 0x0978,
    ];

    /// <summary>The same for the pilot code.</summary>
    private static ReadOnlySpan<short> PilotStates =>
    [
        0x1481, 0x0581, 0x16A1, 0x1E51, 0x1551, 0x0EB1, 0x0EF1, 0x1BF1, 0x1299, 0x0B79, 0x1585, 0x0445, 0x1545, 0x1B45, 0x0745, 0x18A5,
        0x1DE5, 0x1015, 0x0F95, 0x1AB5, 0x11B5, 0x194D, 0x08CD, 0x032D, 0x0DAD, 0x09ED, 0x1FED, 0x091D, 0x079D, 0x10BD, 0x027D, 0x057D,
        0x1AFD, 0x19FD, 0x1143, 0x0523, 0x1DA3, 0x1113, 0x1313, 0x1AB3, 0x11B3, 0x0973, 0x154B, 0x05CB, 0x1A6B, 0x1D5B, 0x0587, 0x1827,
        0x1A27, 0x18A7, 0x02A7, 0x1B97, 0x1D37, 0x024F, 0x052F, 0x132F, 0x0B6F, 0x03EF, 0x1FEF, 0x15BF, 0x0C25, 0x03F4, 0x1558,
    ];

    /// <summary>The phase difference w of the pilot's secondary code, which is a Weil code.</summary>
    private static ReadOnlySpan<short> SecondaryShifts =>
    [
        123, 55, 40, 139, 31, 175, 350, 450, 478, 8, 73, 97, 213, 407, 476, 4,
        15, 47, 163, 280, 322, 353, 375, 510, 332, 7, 13, 16, 18, 25, 50, 81,
        118, 127, 132, 134, 164, 177, 208, 249, 276, 349, 439, 477, 498, 88, 155, 330,
        3, 21, 84, 111, 128, 153, 197, 199, 214, 256, 265, 291, 324, 326, 340,
    ];

    /// <summary>Its truncation point p.</summary>
    private static ReadOnlySpan<short> SecondaryStarts =>
    [
        138, 570, 351, 77, 885, 247, 413, 180, 3, 26, 17, 172, 30, 1008, 646, 158,
        170, 99, 53, 179, 925, 114, 10, 584, 60, 3, 684, 263, 545, 22, 546, 190,
        303, 234, 38, 822, 57, 668, 697, 93, 18, 66, 318, 133, 98, 70, 132, 26,
        354, 58, 41, 182, 944, 205, 23, 1, 792, 641, 83, 7, 111, 96, 92,
    ];

    private static byte[] DataChips(SatelliteId satellite) => ShiftRegister.Combine(
        new ShiftRegister(1, 5, 11, 13).Run(ShiftRegister.AllOnes, FirstRegisterLength),
        new ShiftRegister(3, 5, 9, 11, 12, 13).Run(DataStates[satellite.Number - 1], Length));

    private static byte[] PilotChips(SatelliteId satellite) => ShiftRegister.Combine(
        new ShiftRegister(3, 6, 7, 13).Run(ShiftRegister.AllOnes, FirstRegisterLength),
        new ShiftRegister(1, 5, 7, 8, 12, 13).Run(PilotStates[satellite.Number - 1], Length));

    private static byte[] SecondaryChips(SatelliteId satellite) =>
        WeilCode.Generate(SecondaryPrime, SecondaryShifts[satellite.Number - 1], SecondaryStarts[satellite.Number - 1], SecondaryLength);
}
