namespace CodelessSdr.Tracking.Codeless;

/// <summary>A function of time, tabulated evenly around zero and zero outside its table.</summary>
internal sealed class TabulatedFunction(double[] values, double stepSeconds)
{
    private const int StepsPerSample = 128, Frequencies = 96;

    /// <summary>The transform of a real, even spectrum that ends at half a sample rate, faded out over the outer half of a reach.</summary>
    public static TabulatedFunction FromSpectrum(Func<double, double> densityPerHz, double rateHz, double reachSeconds)
    {
        double step = 1 / (rateHz * StepsPerSample), spacing = rateHz / 2 / Frequencies;
        int half = (int)(reachSeconds / step) + 2;
        double[] values = new double[2 * half + 1];
        double[] shares = [.. Enumerable.Range(0, Frequencies).Select(i => densityPerHz((i + 0.5) * spacing) * 2 * spacing)];
        for (int n = 0; n <= half; n++)
        {
            // Σ shares[i] cos((i + ½) θ), by the cosine's three-term recurrence.
            double theta = Math.Tau * spacing * n * step, twice = 2 * Math.Cos(theta), now = Math.Cos(theta / 2), before = now, total = 0;
            foreach (double share in shares)
            {
                total += share * now;
                (before, now) = (now, twice * now - before);
            }

            double outer = Math.Clamp(2 * n * step / reachSeconds - 1, 0, 1);
            values[half + n] = values[half - n] = total * (1 + double.CosPi(outer)) / 2;
        }

        return new TabulatedFunction(values, step);
    }

    public double At(double seconds)
    {
        double position = seconds / stepSeconds + values.Length / 2;
        if (!(position >= 0 && position < values.Length - 1))
        {
            return 0;
        }

        int index = (int)position;
        return double.Lerp(values[index], values[index + 1], position - index);
    }

    public TabulatedFunction Derivative()
    {
        double[] slopes = new double[values.Length];
        for (int n = 1; n < values.Length - 1; n++)
        {
            slopes[n] = (values[n + 1] - values[n - 1]) / (2 * stepSeconds);
        }

        return new TabulatedFunction(slopes, stepSeconds);
    }
}
