using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere;

/// <summary>
/// The ionosphere's code delays beyond the first order: s/f³ and r/f⁴. The carrier phase is advanced by a half of the one and a third of
/// the other.
/// </summary>
internal static class HigherOrder
{
    private const double ElectronsPerTecu = 1e16;

    /// <summary>s = this × c × (B·k) × TEC, in SI units.</summary>
    private const double SecondOrderConstant = 7527;

    /// <summary>r = this × ∫ N² ds, in SI units.</summary>
    private const double ThirdOrderConstant = 2437;

    /// <summary>∫ N² ds over Nmax × TEC, for a layer like Chapman's.</summary>
    private const double ShapeFactor = 0.66;

    /// <summary>Nmax over TEC, per metre: the inverse of a slab 226 km thick.</summary>
    private const double PeakDensityPerTec = 4.416e-6;

    /// <summary>The second-order code delay, which is positive where the field points along the ray towards the receiver.</summary>
    public static double SecondOrderMetres(double slantTecu, double fieldAlongRayTesla, double hz = Signal.L1Hz) =>
        SecondOrderConstant * Signal.SpeedOfLight * fieldAlongRayTesla * slantTecu * ElectronsPerTecu / (hz * hz * hz);

    /// <summary>The third-order code delay.</summary>
    public static double ThirdOrderMetres(double slantTecu, double hz = Signal.L1Hz)
    {
        double scaled = slantTecu * ElectronsPerTecu / (hz * hz);
        return ThirdOrderConstant * ShapeFactor * PeakDensityPerTec * scaled * scaled;
    }
}
