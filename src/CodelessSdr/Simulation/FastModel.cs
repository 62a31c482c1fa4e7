using System.Numerics;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Simulation;

/// <summary>What the frames of a <see cref="FastSimulator"/> share: the peak's true shape, a store of noise, and spare frames.</summary>
internal sealed class FastModel
{
    /// <summary>Drawing a run from a random place in this many ready numbers is ten times faster than making it.</summary>
    private const int NoiseLength = 1 << 17;

    private static readonly Lazy<Complex[]> Store = new(() =>
    {
        var random = new CounterRng(0, RandomStream.FastNoise);
        Complex[] noise =
            [.. Enumerable.Range(0, NoiseLength).Select(i => random.Normals(i)).Select(pair => new Complex(pair.Item1, pair.Item2))];
        Complex mean = noise.Aggregate(Complex.Add) / NoiseLength;
        return [.. noise.Select(value => (value - mean) / Math.Sqrt(2))];
    });

    private readonly CounterRng random;
    private readonly Stack<FastProducts> frames = [];
    private readonly Stack<FastBins> delayBins = [];
    private readonly Stack<FastCodes> codes = [];
    private readonly Dictionary<(double ElementHz, bool Boc), FastCodeShape> openShapes = [];
    private readonly FrontEndFilter filter;
    private long draws;

    public FastModel(Scenario scenario, LagWindow lags, double frameSeconds)
    {
        (Lags, FrameSeconds, random) = (lags, frameSeconds, new CounterRng(scenario.Seed, RandomStream.FastNoise));
        filter = scenario.FrontEnd.Filter;
        Shape = new PeakShape(filter.Gain, lags.RateHz, 2 * (1 / Signal.ChipHz + filter.ReachSeconds));
        PShape = new FastCodeShape(null, lags.RateHz, filter);
        StartMilliseconds = scenario.Start.Ticks % (7 * TimeSpan.TicksPerDay) / (double)TimeSpan.TicksPerMillisecond;
        LagNoise = 1 / Math.Sqrt(lags.RateHz * frameSeconds);
    }

    public LagWindow Lags { get; }

    public double FrameSeconds { get; }

    public PeakShape Shape { get; }

    public FastCodeShape PShape { get; }

    /// <summary>The scenario's start, in milliseconds of the week.</summary>
    public double StartMilliseconds { get; }

    /// <summary>The RMS noise at one lag in one frame, when each band holds white noise of unit power.</summary>
    public double LagNoise { get; }

    public FastCodeShape ShapeOf(OpenSignal signal)
    {
        (double, bool) kind = (signal.ElementHz, signal.Modulation == Modulation.Boc);
        return openShapes.GetValueOrDefault(kind) ?? (openShapes[kind] = new FastCodeShape(signal, Lags.RateHz, filter));
    }

    /// <summary>Complex Gaussian numbers of unit power.</summary>
    public ReadOnlySpan<Complex> Noise(int count) => Store.Value.AsSpan((int)(random.Bits(draws++) % (ulong)(NoiseLength - count)), count);

    public FastProducts Rent() => frames.TryPop(out FastProducts? frame) ? frame : new FastProducts(this);

    public FastBins RentBins() => delayBins.TryPop(out FastBins? kept) ? kept : new FastBins(this);

    public FastCodes RentCodes() => codes.TryPop(out FastCodes? kept) ? kept : new FastCodes(this);

    public void Return(FastCodes kept) => codes.Push(kept);

    public void Return(FastProducts frame) => frames.Push(frame);

    public void Return(FastBins kept) => delayBins.Push(kept);
}
