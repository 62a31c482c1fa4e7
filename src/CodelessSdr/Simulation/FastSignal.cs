using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>One code at a frame's middle, as a receiver that tracks it sees it.</summary>
/// <param name="Carrier">Its carrier.</param>
/// <param name="DelaySeconds">The receiver's time minus the satellite's time in the code.</param>
/// <param name="Cn0Hz">Its C/N0 before the front end's filter. For an open signal it is that of the component that is tracked.</param>
internal readonly record struct FastCode(NcoState Carrier, double DelaySeconds, double Cn0Hz);

/// <summary>One satellite's codes at a frame's middle.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Seconds">The sky's time.</param>
/// <param name="P1">The P code on L1.</param>
/// <param name="P2">The P code on the second band.</param>
/// <param name="First">The open signal on L1.</param>
/// <param name="Second">The open signal on the second band.</param>
internal readonly record struct FastSignal(SatelliteId Satellite, double Seconds, FastCode P1, FastCode P2, FastCode First, FastCode Second)
{
    /// <summary>The rate of the delays.</summary>
    public double DelayRate { get; init; }

    /// <summary>The part of L1's phase that comes from fades and steps, and so can change faster than a PLL follows.</summary>
    public double SuddenCycles { get; init; }

    /// <summary>Whether its P code is the real one, which a replica can match.</summary>
    public bool RealPCode { get; init; }
}
