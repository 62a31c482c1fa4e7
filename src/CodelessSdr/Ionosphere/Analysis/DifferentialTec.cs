using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>Slant phase TEC through a zero-phase band-pass, which shows waves and needs neither a bias nor a code.</summary>
internal static class DifferentialTec
{
    /// <summary>Within this share of the longest period from an arc's end, the trend follows a wave and would hide it.</summary>
    private const double EdgeShare = 0.5;

    /// <summary>Nyquist's limit: shorter periods are not in the samples.</summary>
    private const double LeastSamplesPerPeriod = 2;

    public static Track[] Add(Track[] tracks, PeriodBand band, Action<ReceiverEvent> warn)
    {
        Track[] filtered = Array.ConvertAll(tracks, track => track with { Dtec = Of(track.Arc.Repaired, band) });

        // Most runs of a few minutes are not made for waves, so only a band that the user chose is missed.
        if (band != PeriodBand.Usual && !filtered.Any(track => track.Kept.Any(index => double.IsFinite(track.Dtec[index]))))
        {
            warn(new NoDifferentialTec(band));
        }

        return filtered;
    }

    /// <summary>The value at each sample of an arc in TECU, or NaN near its ends and where it has no two carriers.</summary>
    public static double[] Of(Sample[] arc, PeriodBand band)
    {
        double[] seconds = Array.ConvertAll(arc, sample => sample.Time - arc[0].Time);
        double edgeSeconds = EdgeShare * band.LongestSeconds;
        double resolvedSeconds = LeastSamplesPerPeriod * seconds[^1] / (arc.Length - 1);
        if (seconds[^1] < 2 * edgeSeconds || band.LongestSeconds <= resolvedSeconds)
        {
            return Array.ConvertAll(arc, _ => double.NaN);
        }

        double[] tec = Array.ConvertAll(arc, sample => sample.TecPhase - arc[0].TecPhase);
        double[] trend = SmoothingSpline.LowPass(seconds, tec, band.LongestSeconds);
        double[] waves = [.. tec.Zip(trend, (value, slow) => value - slow)];
        if (band.ShortestSeconds > resolvedSeconds)
        {
            waves = SmoothingSpline.LowPass(seconds, waves, band.ShortestSeconds);
        }

        return [.. waves.Zip(seconds, (value, time) => time < edgeSeconds || seconds[^1] - time < edgeSeconds ? double.NaN : value)];
    }
}

/// <summary>No arc can show the periods that were asked for.</summary>
internal sealed record NoDifferentialTec(PeriodBand Band) : ReceiverEvent
{
    public override Message Message =>
        $"dtec is empty. It needs both carriers, arcs of over {Band.LongestMinutes} minutes, and rows under {Band.LongestSeconds / 2} s "
        + $"apart. Choose other periods, or a shorter {Setting.IntervalSeconds}.";
}
