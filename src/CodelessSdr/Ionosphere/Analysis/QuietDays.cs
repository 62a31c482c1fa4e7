using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>What TEC overhead usually is at each time of day in a long run, so that a storm shows as a departure from it.</summary>
internal sealed class QuietDays(IReadOnlyList<Overhead> overhead)
{
    /// <summary>The median of four other days still passes over one that is disturbed.</summary>
    private const int LeastDays = 5;

    /// <summary>Where there are gaps. The median of fewer values would follow a disturbed one.</summary>
    private const int LeastOthers = 3;

    /// <summary>A run that ends at midnight has a value or two on the next date, which do not make that a day.</summary>
    private const int LeastValuesInDay = (int)(1 / Overhead.StepHours);

    private readonly ILookup<TimeSpan, Overhead> byTimeOfDay = overhead.ToLookup(each => each.Time.Calendar.TimeOfDay);

    private readonly int days = overhead.CountBy(each => each.Time.Calendar.Date).Count(day => day.Value >= LeastValuesInDay);

    /// <summary>The median of the other days at the same time of day, in TECU. NaN in a short run.</summary>
    public double At(GpsTime time)
    {
        double[] others = [.. byTimeOfDay[time.Calendar.TimeOfDay].Where(each => each.Time != time).Select(each => each.Tec)];
        return days >= LeastDays && others.Length >= LeastOthers ? Robust.Median(others) : double.NaN;
    }
}
