namespace CodelessSdr.Gps;

/// <summary>A satellite's evenly spaced positions without a gap, as SP3 lists them, joined by Lagrange polynomials.</summary>
internal sealed class PreciseOrbit(GpsTime first, double stepSeconds, Ecef[] positions) : IOrbit
{
    /// <summary>Ten nodes at 15 minutes are good to a centimetre between them, and to some metres one step beyond the last.</summary>
    private const int Nodes = 10;

    /// <summary>Six nodes at 15 minutes still give the direction to 0.01°.</summary>
    private const int FewestNodes = 6;

    /// <summary>Products have 5 or 15 minutes. At an hour the polynomial no longer follows the orbit.</summary>
    private const double LongestStepSeconds = 1800;

    /// <summary>A receiver's clock, or a product's time scale, may put an epoch just past the last step.</summary>
    private const double MarginSeconds = 60;

    /// <summary>The unbroken runs among a satellite's positions, which are in order of time.</summary>
    public static IEnumerable<PreciseOrbit> Runs(List<(GpsTime Time, Ecef Position)> nodes)
    {
        for (int start = 0, end = 1; start + 1 < nodes.Count; end++)
        {
            double step = nodes[start + 1].Time - nodes[start].Time;
            if (end == nodes.Count || nodes[end].Time - nodes[end - 1].Time != step)
            {
                if (end - start >= FewestNodes && step is > 0 and <= LongestStepSeconds)
                {
                    yield return new PreciseOrbit(nodes[start].Time, step, [.. nodes[start..end].Select(node => node.Position)]);
                }

                start = --end;
            }
        }
    }

    /// <summary>A day's file ends one step before midnight, so the orbit reaches a step beyond its ends.</summary>
    public bool IsFresh(GpsTime time) => time - first >= -stepSeconds && time - first <= positions.Length * stepSeconds + MarginSeconds;

    public Ecef PositionAt(GpsTime time, double seconds)
    {
        double place = (time - first + seconds) / stepSeconds;
        int count = Math.Min(Nodes, positions.Length);
        int from = Math.Clamp((int)place + 1 - count / 2, 0, positions.Length - count);
        Ecef sum = default;
        for (int i = 0; i < count; i++)
        {
            double numerator = 1, denominator = 1;
            for (int j = 0; j < count; j++)
            {
                numerator *= j == i ? 1 : place - from - j;
                denominator *= j == i ? 1 : i - j;
            }

            sum += positions[from + i] * (numerator / denominator);
        }

        return sum;
    }
}
