namespace CodelessSdr.Dsp;

/// <summary>Page's cumulative sum test: evidence for a change adds up, and evidence against it can only bring the sum to zero.</summary>
internal struct Cusum
{
    public double Sum { get; private set; }

    /// <summary>Adds a log likelihood ratio, and gives the sum, which is held at or under a ceiling.</summary>
    public double Add(double evidence, double ceiling = double.PositiveInfinity) => Sum = Math.Clamp(Sum + evidence, 0, ceiling);
}
