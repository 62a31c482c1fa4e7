using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>A satellite that a search has found.</summary>
/// <param name="Sum">The sum tone at the next frame to be tracked; when aided, what C/A leaves of it.</param>
/// <param name="Difference">The difference tone, likewise.</param>
/// <param name="Amplitude">The tones' amplitude.</param>
/// <param name="Noise">The variance of the real or imaginary part of that amplitude in one frame.</param>
/// <param name="Snr">One tone's signal-to-noise ratio over the dwell.</param>
/// <param name="DwellSeconds">How long the search looked.</param>
/// <param name="DelayBin">The delay bin that it is strongest in.</param>
/// <param name="Ca">The C/A signal that steered the search, if one did.</param>
internal sealed record Detection(
    Chirp Sum, Chirp Difference, double Amplitude, double Noise, double Snr, double DwellSeconds, int DelayBin,
    MasterMeasurement? Ca = null)
{
    /// <summary>
    /// The evidence for a satellite in two tones' signal-to-noise ratios. Its tones are equally strong, so neither counts for more than
    /// twice the other: one spur, however strong, is no evidence.
    /// </summary>
    public static double Evidence(double sumSnr, double differenceSnr) =>
        Math.Min(sumSnr, 2 * differenceSnr) + Math.Min(differenceSnr, 2 * sumSnr);

    /// <summary>
    /// The evidence that noise exceeds with some chance in any of many cells. In one cell that chance is (1 + x) exp(−x).
    /// </summary>
    public static double Threshold(double cells, double falseAlarmChance)
    {
        double exponent = Math.Log(cells / falseAlarmChance);
        return exponent + Math.Log(1 + exponent + Math.Log(1 + exponent));
    }
}
