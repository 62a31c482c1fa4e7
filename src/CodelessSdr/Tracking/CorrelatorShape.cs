using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking;

/// <summary>The correlators of one code, behind a front end that is flat.</summary>
/// <param name="SpacingSeconds">The time from early to prompt, and from prompt to late.</param>
/// <param name="NominalDrop">The share by which early and late lie under prompt.</param>
/// <param name="SampleSeconds">The time between the samples.</param>
/// <param name="SlopeShare">The slope of late less early, over that of a Gaussian peak through the same three points.</param>
internal readonly record struct CorrelatorShape(double SpacingSeconds, double NominalDrop, double SampleSeconds, double SlopeShare = 1)
{
    public static CorrelatorShape OfPCode(double rateHz) =>
        Of(seconds => ChipGrid.Correlation(Signal.ChipHz, rateHz, seconds), rateHz) with { SlopeShare = 1 };

    public static CorrelatorShape Of(OpenSignal signal, double rateHz) => Of(seconds => Correlation(signal, rateHz, seconds), rateHz);

    /// <summary>An open code's correlation some time from its peak: the P code's, at every lag between the chips of the grid.</summary>
    public static double Correlation(OpenSignal signal, double rateHz, double seconds)
    {
        int[] chip = signal.Modulation == Modulation.Boc
            ? [.. Enumerable.Repeat(1, signal.ElementChips), .. Enumerable.Repeat(-1, signal.ElementChips)]
            : [.. Enumerable.Repeat(1, signal.ElementChips)];
        return Enumerable.Range(1 - chip.Length, 2 * chip.Length - 1).Sum(lag =>
            chip.Zip(chip.Skip(Math.Abs(lag)), (a, b) => a * b).Sum()
            * ChipGrid.Correlation(Signal.ChipHz, rateHz, seconds - lag / Signal.ChipHz)) / chip.Length;
    }

    /// <summary>The slope of late less early on a Gaussian peak of unit height, whose early and late have some height.</summary>
    public double GaussianSlope(double height) => -4 * height * Math.Log(height) / SpacingSeconds;

    private static CorrelatorShape Of(Func<double, double> correlation, double rateHz)
    {
        double spacing = ChipGrid.SpacingSeconds(Signal.ChipHz, rateHz);
        var shape = new CorrelatorShape(spacing, 1 - correlation(spacing) / correlation(0), 1 / rateHz);

        // A replica falls evenly on all places within half a spacing of a row.
        double slope = 2 * (correlation(spacing / 2) - correlation(3 * spacing / 2)) / spacing / correlation(0);
        return shape with { SlopeShare = slope / shape.GaussianSlope(1 - shape.NominalDrop) };
    }
}
