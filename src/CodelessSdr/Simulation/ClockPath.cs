namespace CodelessSdr.Simulation;

/// <summary>
/// One run of a noisy clock. Each noise is drawn at the ends of a span of 68 years and then at midpoints given the ends (a Brownian
/// bridge), so any instant can be had in a few dozen steps, in any order, with no memory of the past. Not thread-safe.
/// </summary>
internal sealed class ClockPath(Clock clock, long seed)
{
    /// <summary>White frequency noise is drawn at this many instants a second, and joined by straight lines.</summary>
    private const int KnotsPerSecond = 128;
    private const int BlockSeconds = 4, KnotsPerBlock = BlockSeconds * KnotsPerSecond;
    private const long AllKnots = (1L << 31) * KnotsPerSecond;

    private readonly CounterRng white = new(seed, RandomStream.WhiteClock), walk = new(seed, RandomStream.WalkClock);

    /// <summary>A random walk in frequency with diffusion q has Allan variance q τ / 3.</summary>
    private readonly double diffusion = 3 * clock.WalkAdev * clock.WalkAdev;
    private readonly Knot[] knots = new Knot[KnotsPerBlock + 1];
    private long block = -1;

    /// <summary>
    /// The receiver's time minus GPS time, and its rate. White frequency noise has no rate, so it is in the first only.
    /// Before the first sample there is no noise.
    /// </summary>
    public (double LeadSeconds, double Rate) At(double seconds)
    {
        if (seconds <= 0 || (clock.WhiteAdev == 0 && clock.WalkAdev == 0))
        {
            return (Steady(seconds), clock.OffsetPpm * 1e-6);
        }

        long knot = (long)(seconds * KnotsPerSecond);
        if (knot / KnotsPerBlock != block)
        {
            block = knot / KnotsPerBlock;
            (knots[0], knots[^1]) = Ends(block * KnotsPerBlock);
            Refine(0, KnotsPerBlock);
        }

        (Knot a, Knot b) = (knots[knot % KnotsPerBlock], knots[knot % KnotsPerBlock + 1]);
        double part = seconds * KnotsPerSecond - knot;
        double noise = a.Lead + (b.Lead - a.Lead) * part;
        return (Steady(seconds) + noise, clock.OffsetPpm * 1e-6 + a.Frequency + (b.Frequency - a.Frequency) * part);
    }

    /// <summary>The lead at a multiple of 4 s, without disturbing the stretch that <see cref="At"/> keeps.</summary>
    public double CoarseLead(long seconds) => Steady(seconds) + (seconds > 0 ? Ends(seconds * KnotsPerSecond).First.Lead : 0);

    private double Steady(double seconds) => clock.LeadSeconds + clock.OffsetPpm * 1e-6 * seconds;

    private (Knot First, Knot Last) Ends(long firstKnot)
    {
        const double Span = AllKnots / KnotsPerSecond;
        (double x, double y) = walk.Normals(AllKnots);
        double frequency = y * Math.Sqrt(diffusion * Span);
        Knot a = default, b = new(
            white.Normals(AllKnots).Item1 * clock.WhiteAdev * Math.Sqrt(Span),
            frequency * Span / 2 + x * Math.Sqrt(diffusion * Span * Span * Span / 12), frequency);
        for (long start = 0, half = AllKnots / 2; half >= KnotsPerBlock; half /= 2)
        {
            Knot middle = Middle(a, b, start + half, 2 * half);
            (a, b, start) = firstKnot < start + half ? (a, middle, start) : (middle, b, start + half);
        }

        return (a, b);
    }

    private void Refine(int first, int width)
    {
        if (width > 1)
        {
            knots[first + width / 2] = Middle(knots[first], knots[first + width], block * KnotsPerBlock + first + width / 2, width);
            Refine(first, width / 2);
            Refine(first + width / 2, width / 2);
        }
    }

    /// <summary>
    /// Given the ends of a span h, the walk's midpoint is Hermite's cubic, with variances q h³/192 in time and q h/16 in rate.
    /// </summary>
    private Knot Middle(Knot a, Knot b, long index, long width)
    {
        double h = (double)width / KnotsPerSecond, spread = Math.Sqrt(diffusion * h) / 4;
        (double x, double y) = walk.Normals(index);
        return new Knot(
            (a.White + b.White) / 2 + white.Normals(index).Item1 * clock.WhiteAdev * Math.Sqrt(h) / 2,
            (a.Walk + b.Walk) / 2 + (a.Frequency - b.Frequency) * h / 8 + x * spread * h / Math.Sqrt(12),
            1.5 * (b.Walk - a.Walk) / h - (a.Frequency + b.Frequency) / 4 + y * spread);
    }

    /// <summary>The time error from each noise, and the random walk's fractional frequency.</summary>
    private readonly record struct Knot(double White, double Walk, double Frequency)
    {
        public double Lead => White + Walk;
    }
}
