using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>
/// A way to measure the delay between the bands. Each weighs the spectrum differently, so behind a filter whose group delay ripples each
/// has a receiver bias of its own.
/// </summary>
/// <param name="Technique">The technique.</param>
/// <param name="System">The system, since Galileo's codes have the same names as GPS's and another spectrum.</param>
/// <param name="Pair">The two codes as RINEX names them.</param>
internal sealed record Observable(Technique Technique, GnssSystem System, string Pair)
{
    public static Observable Codeless { get; } = new(Technique.Codeless, GnssSystem.Gps, SignalPair.P1P2.ToString());

    public static Observable SemiCodeless { get; } = Codeless with { Technique = Technique.SemiCodeless };

    public bool IsPCode => Technique is Technique.Codeless or Technique.SemiCodeless;

    /// <summary>That of a measurement. QZSS sends GPS's signals.</summary>
    public static Observable Of(in Measurement now, SatelliteId? satellite) => now.Technique switch
    {
        Technique.Codeless => Codeless,
        Technique.SemiCodeless => SemiCodeless,
        _ => new(now.Technique, satellite is { System: not GnssSystem.Qzss and var own } ? own : GnssSystem.Gps, now.Signals.ToString()),
    };

    public override string ToString() => Technique switch
    {
        Technique.Codeless => "codeless P(Y)",
        Technique.SemiCodeless => "semi-codeless P(Y)",
        _ => $"{(char)System}:{Pair}",
    };
}
