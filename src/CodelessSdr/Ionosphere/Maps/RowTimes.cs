using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>When some rows were measured.</summary>
/// <param name="First">The earliest.</param>
/// <param name="Last">The latest.</param>
/// <param name="StepSeconds">The least time between two that differ, or infinity.</param>
internal readonly record struct RowTimes(GpsTime First, GpsTime Last, double StepSeconds)
{
    public static RowTimes None { get; } = new(new GpsTime(long.MaxValue), default, double.PositiveInfinity);

    public bool IsEmpty => First > Last;

    /// <summary>With one more row. They may come in rising or falling order, or satellite by satellite.</summary>
    public RowTimes With(GpsTime time)
    {
        double step = IsEmpty ? 0 : Math.Min(Math.Abs(time - First), Math.Abs(time - Last));
        return With(new RowTimes(time, time, step > 0 ? step : double.PositiveInfinity));
    }

    public RowTimes With(RowTimes other) =>
        new(other.First < First ? other.First : First, other.Last > Last ? other.Last : Last, Math.Min(StepSeconds, other.StepSeconds));
}
