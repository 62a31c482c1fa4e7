namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// A first-order DLL. The carrier aids it, so it follows only what the code does of its own. It starts wide and narrows as it settles.
/// </summary>
/// <param name="WidestHz">The noise bandwidth at the start.</param>
/// <param name="NarrowestHz">The noise bandwidth in the end.</param>
/// <param name="MemoryShare">In between, its time constant is this share of its age.</param>
internal readonly record struct Dll(double WidestHz, double NarrowestHz, double MemoryShare)
{
    public double BandwidthHz(double ageSeconds) => Math.Clamp(1 / (4 * MemoryShare * ageSeconds), NarrowestHz, WidestHz);

    /// <summary>How far to move the replica for a discriminator's error, in the error's own unit.</summary>
    public double Correction(double error, double ageSeconds, double stepSeconds) =>
        Math.Min(1, 4 * BandwidthHz(ageSeconds) * stepSeconds) * error;
}
