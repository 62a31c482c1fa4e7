using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>Equal stretches of time, each centred on a round GPS time, as the rows of most stations are.</summary>
/// <param name="First">The middle of the first.</param>
/// <param name="StepSeconds">The length of each.</param>
/// <param name="Count">How many there are.</param>
internal readonly record struct TimeBins(GpsTime First, double StepSeconds, int Count)
{
    /// <summary>Most stations record this often, and it resolves the four-minute acoustic waves of an earthquake.</summary>
    private const double FinestSeconds = 30;

    /// <summary>The finest that cover some rows, leave none empty between two rows, and number at most about so many.</summary>
    public static TimeBins Covering(RowTimes rows, int most)
    {
        double rowStep = double.IsFinite(rows.StepSeconds) ? rows.StepSeconds : 0;
        double wanted = Math.Max(rowStep, (rows.Last - rows.First) / most);
        double step = FinestSeconds * Math.Max(1, Math.Ceiling(wanted / FinestSeconds));
        var bins = new TimeBins(default(GpsTime) + step * Math.Floor((rows.First - default(GpsTime)) / step + 0.5), step, 0);
        return bins with { Count = bins.IndexOf(rows.Last) + 1 };
    }

    public GpsTime this[int index] => First + index * StepSeconds;

    public int IndexOf(GpsTime time) => (int)Math.Floor((time - First) / StepSeconds + 0.5);
}
