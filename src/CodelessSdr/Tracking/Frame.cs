using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Samples;

namespace CodelessSdr.Tracking;

/// <summary>
/// Some 10 ms of two bands on their way through the receiver. Each stage hands on a copy with its own result added. The copies share the
/// frame's memory, which goes back to its source once, whichever of them is disposed.
/// </summary>
/// <param name="Index">The index of its first sample, counted from the start of the input with any lost samples.</param>
/// <param name="Seconds">Its middle, in seconds from the first sample.</param>
internal sealed record Frame(long Index, double Seconds) : IDisposable
{
    private readonly Lease<ToneProducts>? products;
    private readonly Lease<ICodeCorrelator>? samples;

    /// <summary>The lag correlator's result, which only bands with P(Y) have.</summary>
    [AllowNull]
    public ToneProducts Products
    {
        get => products?.Value ?? throw new InvalidOperationException("This frame has no products, or has given them back.");
        init => products = new Lease<ToneProducts>(value);
    }

    /// <summary>The samples, while they wait for the second pass.</summary>
    public ICodeCorrelator? Samples
    {
        get => samples?.Value;
        init => samples = new Lease<ICodeCorrelator>(value);
    }

    /// <summary>The exact time of its middle less <see cref="Seconds"/>, whose rounding reaches 2 ns after a year.</summary>
    public double RoundingSeconds { get; init; }

    /// <summary>The break between the previous frame and this one, if there is one.</summary>
    public SampleGap? Gap { get; init; }

    /// <summary>What the stages so far have to tell the user.</summary>
    public IReadOnlyList<ReceiverEvent> Events { get; init; } = [];

    /// <summary>Each band's envelope, where the frame was made from samples.</summary>
    public IReadOnlyList<Envelope> Envelopes { get; init; } = [];

    /// <summary>The master channels' result.</summary>
    public MasterFrame Master { get; init; } = MasterFrame.Empty;

    /// <summary>The second pass's result: what each aided channel measured.</summary>
    public PairMeasurement[] Pairs { get; init; } = [];

    /// <summary>The locks whose first search for a second open signal goes on, so that its answer is worth waiting for.</summary>
    public int[] SearchingLocks { get; init; } = [];

    /// <summary>Roughly how far those searches have found the second carrier from where L1's puts it.</summary>
    public double SearchOffsetHz { get; init; }

    /// <summary>What an LO error that the second pass has found adds to the second carrier.</summary>
    public NcoState LoError { get; init; }

    /// <summary>A line's complex amplitude at each lag, against an NCO, with that error taken out.</summary>
    public void Integrate(Tone tone, Line line, NcoState steering, Span<Complex> lags) =>
        Products.Integrate(tone, line, tone == Tone.Sum ? steering + LoError : steering - LoError, lags);

    /// <summary>Whether a master lock's satellite scintillates deeply on either band.</summary>
    public bool IsFading(int? lockNumber) => lockNumber is int number
        && (Master.Find(number)?.Fading == true || Array.Exists(Pairs, pair => pair.Fading && pair.Master.Lock == number));

    /// <summary>Gives the samples back, which take far more memory than the rest.</summary>
    public void ReleaseSamples() => samples?.Release();

    public void Dispose()
    {
        ReleaseSamples();
        products?.Release();
    }

    private sealed class Lease<T>(T? value)
        where T : class, IDisposable
    {
        public T? Value => value;

        public void Release() => Interlocked.Exchange(ref value, null)?.Dispose();
    }
}
