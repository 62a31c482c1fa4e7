using CodelessSdr.Signals;

namespace CodelessSdr.Tracking;

/// <summary>The two products of the bands.</summary>
internal enum Tone
{
    /// <summary>x1 x2, a tone at f1 + f2.</summary>
    Sum,

    /// <summary>x1 conj(x2), a tone at f1 − f2.</summary>
    Difference,
}

/// <summary>A spectral line of a product: the tone itself, or the chip clock 10.23 MHz to either side of it.</summary>
internal enum Line
{
    Centre,
    Upper,
    Lower,
}

/// <summary>The ratios of the carriers' and the tones' frequencies, which are those of their Doppler shifts too.</summary>
internal static class Tones
{
    public const double L2PerL1 = Signal.L2Hz / Signal.L1Hz;
    public const double SumPerL1 = Signal.SumHz / Signal.L1Hz;
    public const double DifferencePerSum = Signal.DifferenceHz / Signal.SumHz;
    public const double DifferencePerL1 = SumPerL1 * DifferencePerSum;
}
