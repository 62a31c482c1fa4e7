using System.Numerics;

namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// A second-order PLL for a carrier that data bits turn over. Its bandwidth follows the C/N0, so that thermal jitter and a TCXO's phase
/// noise stay in balance.
/// </summary>
/// <param name="cycles">The phase at the middle of the first period.</param>
/// <param name="hz">The frequency.</param>
/// <param name="periodSeconds">The time between updates.</param>
internal struct CostasPll(double cycles, double hz, double periodSeconds)
{
    /// <summary>
    /// The limits of the proportional path's noise bandwidth. The integrator adds ω²/(16 B), which makes the loop's own 25 to 89 Hz.
    /// </summary>
    private const double NarrowestHz = 15, WidestHz = 87.5;

    /// <summary>ω, which leaves under 0.001 cycle of error at the steepest Doppler rate seen from the ground.</summary>
    private const double NaturalRadiansPerSecond = 50;

    /// <summary>A TCXO's phase wanders by about this on L1, in rad² per second.</summary>
    private const double ClockWander = 2;

    public double Cycles { get; private set; } = cycles;

    public double Hz { get; private set; } = hz;

    /// <summary>The two-quadrant arctangent discriminator, atan(Q/I), in cycles (Kaplan and Hegarty, chapter 5).</summary>
    public static double Discriminator(Complex prompt) => Math.Atan(prompt.Imaginary / prompt.Real) / Math.Tau;

    /// <summary>The bandwidth at which a Kalman filter of that clock's phase would settle.</summary>
    public static double BandwidthHz(double cn0Hz) =>
        Math.Clamp(Math.Sqrt(2 * ClockWander * Math.Max(cn0Hz, 0)) / 4, NarrowestHz, WidestHz);

    /// <summary>The NCO's mean frequency until the next update, with the proportional path's share.</summary>
    public readonly double SteeredHz(double errorCycles, double bandwidthHz) => Hz + 4 * bandwidthHz * errorCycles;

    /// <summary>Takes a phase error, and moves on by the true length of the next period.</summary>
    public void Step(double errorCycles, double bandwidthHz, double seconds)
    {
        Cycles += Hz * seconds + 4 * bandwidthHz * periodSeconds * errorCycles;
        Hz += NaturalRadiansPerSecond * NaturalRadiansPerSecond * periodSeconds * errorCycles;
    }
}
