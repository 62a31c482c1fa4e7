using CodelessSdr.Signals;

namespace CodelessSdr.Samples.Streaming;

/// <summary>How a band comes to the rate that both share: it gives so many samples for so many of its own.</summary>
internal readonly record struct RateChange(int Up, int Down)
{
    /// <summary>The largest of either number.</summary>
    public const int Most = 64;

    /// <summary>Any real difference slides one band past the other: 1 part in 10¹² is already 10 TECU in an hour.</summary>
    private const double Rounding = 1e-14;

    public static RateChange None { get; } = new(1, 1);

    /// <summary>The change from one rate to another, or null if they are in no simple ratio.</summary>
    public static RateChange? Between(double fromHz, double toHz)
    {
        for (int down = 1; down <= Most; down++)
        {
            double up = Math.Round(toHz * down / fromHz);
            if (up is >= 1 and <= Most && Math.Abs((toHz * down / fromHz / up) - 1) <= Rounding)
            {
                return new RateChange((int)up, down);
            }
        }

        return null;
    }

    /// <summary>The rate that two bands are brought to, or null if there is none.</summary>
    public static double? CommonHz(double firstHz, double secondHz, BandPlan plan)
    {
        double slowHz = Math.Min(firstHz, secondHz);
        double fastHz = Math.Max(firstHz, secondHz);
        if (Between(slowHz, fastHz) is not { } ratio)
        {
            return null;
        }

        // The codeless products gain nothing from frequencies that only one band holds.
        if (plan.HasPCode)
        {
            return ratio.Down == 1 ? slowHz : null;
        }

        // The lowest rate that a whole factor leads to from both, and that keeps what was recorded of the second band's main lobes.
        double keptHz = Math.Min(secondHz, 2 * plan.Pairs.Max(pair => pair.Second.ElementHz));
        return Enumerable.Range(1, ratio.Up - 1).Where(factor => ratio.Down == 1 && ratio.Up % factor == 0)
            .Select(factor => slowHz * factor).FirstOrDefault(rateHz => rateHz >= keptHz, fastHz);
    }

    /// <summary>A band at the new rate.</summary>
    /// <param name="band">Its complex samples.</param>
    /// <param name="carrierCycles">Its carrier in cycles per sample, which a lower rate is centred on.</param>
    public IBandReader Apply(IBandReader band, double carrierCycles) =>
        Up > Down ? new Interpolator(band, this)
        : Down > 1 ? Decimator.FromComplex(band, Down, carrierCycles)
        : band;
}
