namespace CodelessSdr.Signals;

/// <summary>The L5 codes of IS-GPS-705, which GPS and QZSS send. I carries the data, and the pilot Q lags it by a quarter cycle.</summary>
internal static class L5Code
{
    private const int Length = 10_230;

    /// <summary>XA is restarted one chip before its natural end.</summary>
    private const int XaLength = 8190;

    public static OpenSignal Description { get; } = new(
        "L5Q", "C5Q", FrequencyBand.L5, Signal.ChipHz, Modulation.Bpsk,
        new Component(new SpreadingCode(Length, DataChips), SpreadingCode.Shared("0000110101")) { PowerShare = 0.5 },
        new Component(new SpreadingCode(Length, PilotChips), SpreadingCode.Shared("00000100110101001110"))
        {
            PowerShare = 0.5,
            PhaseCycles = -0.25,
        });

    public static OpenPair Pair { get; } = new(CaCode.Description, Description, CaCode.Satellites);

    /// <summary>The advance of XB in chips for I, in the order of <see cref="CaCode.Satellites"/>.</summary>
    private static ReadOnlySpan<short> DataAdvances =>
    [
        266, 365, 804, 1138, 1509, 1559, 1756, 2084, 2170, 2303, 2527, 2687, 2930, 3471, 3940, 4132,
        4332, 4924, 5343, 5443, 5641, 5816, 5898, 5918, 5955, 6243, 6345, 6477, 6518, 6875, 7168, 7187,
        5836, 926, 6086, 950, 5905, 3240, 6675, 3197, 1555, 3589,
    ];

    /// <summary>The same for Q.</summary>
    private static ReadOnlySpan<short> PilotAdvances =>
    [
        1701, 323, 5292, 2020, 5429, 7136, 1041, 5947, 4315, 148, 535, 1939, 5206, 5910, 3595, 5135,
        6082, 6990, 3546, 1523, 4548, 4484, 1893, 3961, 7106, 5299, 4660, 276, 4389, 3783, 1591, 1601,
        4757, 427, 5452, 5182, 6606, 6531, 4268, 3115, 6835, 862,
    ];

    private static byte[] DataChips(SatelliteId satellite) => Generate(DataAdvances[CaCode.IndexOf(satellite)]);

    private static byte[] PilotChips(SatelliteId satellite) => Generate(PilotAdvances[CaCode.IndexOf(satellite)]);

    private static byte[] Generate(int advance)
    {
        byte[] xa = new ShiftRegister(9, 10, 12, 13).Run(ShiftRegister.AllOnes, XaLength);
        byte[] xb = new ShiftRegister(1, 3, 4, 6, 7, 8, 12, 13).Run(ShiftRegister.AllOnes, advance + Length);
        return ShiftRegister.Combine(xa, xb.AsSpan(advance));
    }
}
