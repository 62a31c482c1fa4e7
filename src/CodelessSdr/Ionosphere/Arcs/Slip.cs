using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>The cycles that the two carriers gained.</summary>
internal readonly record struct Slip(double First, double Second)
{
    public static Slip None => default;

    /// <summary>One cycle on both bands, which moves TEC least, or no slip at all.</summary>
    public bool Slight => First == Second && Math.Abs(First) <= 1;

    public bool HasHalfCycle => !double.IsInteger(First) || !double.IsInteger(Second);

    public double WideLaneCycles => First - Second;

    /// <summary>The slip, whole or not, that makes these steps.</summary>
    public static Slip Of(SignalPair pair, double ionosphereFreeMetres, double tecu) => new(
        (ionosphereFreeMetres - pair.First.MetresPerTecu * tecu) / pair.First.WavelengthMetres,
        (ionosphereFreeMetres - pair.Second.MetresPerTecu * tecu) / pair.Second.WavelengthMetres);

    public double Tecu(SignalPair pair) => pair.PhaseTecu(First, Second);

    public double IonosphereFreeMetres(SignalPair pair) => First * pair.First.WavelengthMetres + pair.First.MetresPerTecu * Tecu(pair);
}
