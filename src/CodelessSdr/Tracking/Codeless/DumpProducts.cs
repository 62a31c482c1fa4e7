using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>Makes and reuses the frames of one correlator, so that a run allocates no more once its look-back is full.</summary>
internal sealed class DumpPool(LagWindow lags, int dumpLength, bool chipLines, BandPlan? plan = null)
{
    /// <summary>Dumps per frame.</summary>
    public const int Dumps = DelayBins.SumSamples;

    /// <summary>Fast enough for ±9 kHz of Doppler at a loss of 0.15 dB, and for a clock 10 ppm off at 2.5 dB.</summary>
    private const double DumpHz = 90e3;

    /// <summary>Stacks, because the last one back is the likeliest to be in the cache.</summary>
    private readonly ConcurrentStack<DumpProducts> frames = [];
    private readonly ConcurrentStack<DumpBins> delayBins = [];

    public FrameLayout Layout { get; } = new(lags, Dumps * dumpLength / lags.RateHz, chipLines) { Plan = plan ?? BandPlan.L2 };

    /// <summary>Samples per dump.</summary>
    public int DumpLength => dumpLength;

    /// <summary>How many products a frame holds: both tones of each line.</summary>
    public int Products => Layout.ChipLines ? 6 : 2;

    /// <summary>The memory that they take.</summary>
    public int FrameBytes => Products * Layout.Lags.Count * Dumps * 2 * sizeof(float);

    /// <summary>Scratch for the thread that integrates.</summary>
    private PlaneBuffer Steered { get; } = new(Dumps);

    /// <summary>The dump length that suits a sample rate.</summary>
    public static int DumpLengthAt(double rateHz) =>
        VectorWidths.MaxLanes * Math.Max(1, (int)(rateHz / DumpHz / VectorWidths.MaxLanes + 0.3));

    public DumpProducts Rent() => frames.TryPop(out DumpProducts? frame) ? frame : new DumpProducts(this);

    public DumpBins RentBins() => delayBins.TryPop(out DumpBins? kept) ? kept : new DumpBins(this);

    public void Return(DumpProducts frame) => frames.Push(frame);

    public void Return(DumpBins kept) => delayBins.Push(kept);

    /// <summary>The conjugate of a steering tone at each dump, scaled so that a dot product with dumps is a mean per sample.</summary>
    public Planes Conjugate(NcoState steering)
    {
        double step = steering.Hz * Layout.FrameSeconds / Dumps;
        new Oscillator(step * (Dumps - 1) / 2 - steering.Cycles, -step).Fill(1.0 / (Dumps * dumpLength), Steered.All);
        return Steered.All;
    }
}

/// <summary>A frame's products, held as the correlator's dumps.</summary>
internal sealed class DumpProducts(DumpPool pool) : ToneProducts
{
    private readonly PlaneBuffer[] products =
        [.. Enumerable.Range(0, pool.Products).Select(_ => new PlaneBuffer(DumpPool.Dumps, pool.Layout.Lags.Count))];

    private DumpBins? formed;

    /// <summary>A line's dumps, each the sum over its samples: a row per lag and a column per dump.</summary>
    public PlaneBuffer this[Tone tone, Line line = Line.Centre] => products[2 * (int)line + (int)tone];

    public override void Integrate(Tone tone, Line line, NcoState steering, Span<Complex> lags)
    {
        Planes conjugate = pool.Conjugate(steering);
        for (int lag = 0; lag < lags.Length; lag++)
        {
            lags[lag] = Sums.Dot(this[tone, line][lag], conjugate);
        }
    }

    /// <summary>Does the work of the next <see cref="Bins"/> now, on the thread that has the dumps in its cache.</summary>
    public DumpBins FormBins()
    {
        formed ??= pool.RentBins();
        formed.Form(this);
        return formed;
    }

    public override DelayBins Bins()
    {
        DumpBins delayBins = formed ?? FormBins();
        formed = null;
        return delayBins;
    }

    public override void Dispose()
    {
        formed?.Dispose();
        formed = null;
        pool.Return(this);
    }
}

/// <summary>The delay bins of a <see cref="DumpProducts"/>.</summary>
internal sealed class DumpBins(DumpPool pool) : DelayBins
{
    private const int DumpsPerSample = DumpPool.Dumps / DifferenceSamples;
    private readonly PlaneBuffer sum = new(DumpPool.Dumps, pool.Layout.Lags.BinDelays.Length);
    private readonly PlaneBuffer difference = new(DifferenceSamples, pool.Layout.Lags.BinDelays.Length);

    public void Form(DumpProducts frame)
    {
        double[][] weights = pool.Layout.Lags.BinWeights;
        for (int delayBin = 0; delayBin < weights.Length; delayBin++)
        {
            // The sum's row serves as scratch for the difference first.
            WeightedSum.Compute(frame[Tone.Difference], weights[delayBin], sum[delayBin]);
            Gather(sum[delayBin].Re, difference[delayBin].Re);
            Gather(sum[delayBin].Im, difference[delayBin].Im);
            WeightedSum.Compute(frame[Tone.Sum], weights[delayBin], sum[delayBin]);
        }
    }

    public override void ReadSum(int delayBin, Span<Complex> samples) => Read(sum[delayBin], 1.0 / pool.DumpLength, samples);

    public override void ReadDifference(int delayBin, Span<Complex> samples) =>
        Read(difference[delayBin], 1.0 / (DumpsPerSample * pool.DumpLength), samples);

    public override Complex IntegrateSum(int delayBin, NcoState steering) => Sums.Dot(sum[delayBin], pool.Conjugate(steering));

    public override void Dispose() => pool.Return(this);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Read(Planes row, double scale, Span<Complex> samples)
    {
        for (int n = 0; n < row.Length; n++)
        {
            samples[n] = new Complex(row.Re[n] * scale, row.Im[n] * scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<float> dumps, Span<float> samples)
    {
        for (int n = 0; n < samples.Length; n++)
        {
            ReadOnlySpan<float> run = dumps.Slice(n * DumpsPerSample, DumpsPerSample);
            samples[n] = run[0] + run[1] + (run[2] + run[3]) + (run[4] + run[5] + (run[6] + run[7]));
        }
    }
}
