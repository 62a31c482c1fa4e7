using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// Chooses the strength of the daily pattern against the weather, which decides how far a map carries a gradient into a gap. A smooth
/// sky with much TEC bears more of that than a rough one. The choice is the one that best predicts points across a gap made around them.
/// </summary>
internal static class PatternChoice
{
    /// <summary>About as far as the nodes at the edge of a map lie from the nearest ray.</summary>
    private const double GapKm = 500;

    /// <summary>Every candidate is tried on the same points, so that this many tell them apart.</summary>
    private const int SamplePoints = 400;

    /// <summary>A stronger pattern is taken only for this gain, since it also carries errors further.</summary>
    private const double LeastGain = 0.03;

    /// <summary>Each candidate is this many times the last.</summary>
    private const int Step = 4, Candidates = 4;

    public static double Variance(Network network, OffsetFit fit)
    {
        (double variance, double error) = (TecCovariance.UsualPatternVariance, Error(network, fit, TecCovariance.UsualPatternVariance));
        for (int tried = 1; tried < Candidates; tried++)
        {
            double next = Error(network, fit, Step * variance);
            if (next >= (1 - LeastGain) * error)
            {
                break;
            }

            (variance, error) = (Step * variance, next);
        }

        return variance;
    }

    /// <summary>The sum of the absolute errors.</summary>
    private static double Error(Network network, OffsetFit fit, double patternVariance)
    {
        (var kriging, double sum) = (new LocalKriging(network, patternVariance), 0);
        for (int point = 0; point < Math.Min(SamplePoints, network.Points.Length); point++)
        {
            Location at = network.Locations[point];
            double Km(in Location other) => Location.EarthRadiusKm * new Ecef(other.X - at.X, other.Y - at.Y, other.Z - at.Z).Length;
            kriging.Centre(at, network.Points.Length, other => !fit.IsOutlier[other] && Km(network.Locations[other]) > GapKm);
            kriging.Load(fit.Tecu);
            sum += fit.IsOutlier[point] ? 0 : Math.Abs(kriging.Predict(at).Tecu - fit.Tecu[point]);
        }

        return sum;
    }
}
