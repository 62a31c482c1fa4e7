namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>The periods that differential TEC keeps. Half of a wave's amplitude passes at either edge.</summary>
internal sealed record PeriodBand(double ShortestMinutes, double LongestMinutes)
{
    /// <summary>From the acoustic waves of an earthquake to medium-scale travelling disturbances.</summary>
    public static PeriodBand Usual { get; } = new(2, 30);

    /// <summary>From three seconds to the length of a long pass.</summary>
    public static (double Least, double Most) MinutesRange => (0.05, 360);

    /// <summary>What a valid band is, in words for the user.</summary>
    public static string Rule => $"two periods from {MinutesRange.Least} to {MinutesRange.Most} minutes, the shorter first";

    public bool Valid => ShortestMinutes >= MinutesRange.Least && ShortestMinutes < LongestMinutes && LongestMinutes <= MinutesRange.Most;

    public double ShortestSeconds => 60 * ShortestMinutes;

    public double LongestSeconds => 60 * LongestMinutes;
}
