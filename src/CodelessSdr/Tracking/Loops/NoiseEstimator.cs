namespace CodelessSdr.Tracking.Loops;

/// <summary>The variance of white noise on up to four slowly changing series, from the steps between their successive values.</summary>
/// <param name="memory">How many steps it averages over.</param>
/// <param name="first">A first estimate.</param>
/// <param name="worth">How many steps that estimate counts for.</param>
internal sealed class NoiseEstimator(int memory, double first, int worth)
{
    private readonly double[] previous = [double.NaN, double.NaN, double.NaN, double.NaN];
    private int steps = worth;

    public double Variance { get; private set; } = first;

    public void Add(int series, double value)
    {
        double step = value - previous[series];
        previous[series] = value;
        if (!double.IsNaN(step))
        {
            steps = Math.Min(steps + 1, memory);
            Variance += (step * step / 2 - Variance) / steps;
        }
    }
}
