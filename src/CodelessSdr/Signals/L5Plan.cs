namespace CodelessSdr.Signals;

/// <summary>The signals on L1 and L5.</summary>
internal static class L5Plan
{
    private static readonly BandPlan Plan = new("L5", FrequencyBand.L5, [L5Code.Pair, E5aCode.Pair, B2aCode.Pair]);

    extension(BandPlan)
    {
        public static BandPlan L5 => Plan;
    }
}
