using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking;

/// <summary>One frame's samples, kept until the master channels have told where each satellite's codes and carriers lie in them.</summary>
internal interface ICodeCorrelator : IDisposable
{
    /// <summary>Takes the P code out of both bands, for each replica.</summary>
    void Correlate(ReadOnlySpan<Replica> replicas, Span<PSums> sums);

    /// <summary>Takes a pair's open codes out of the bands, for each replica.</summary>
    void Correlate(ReadOnlySpan<Replica> replicas, Span<OpenSums> sums);
}

/// <summary>A satellite's codes and carriers on both bands, at a frame's middle.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Pair">Its open signals.</param>
/// <param name="Millisecond">
/// The satellite's time on L1, in whole milliseconds of the week. Open codes need it modulo their periods.
/// </param>
/// <param name="Seconds">The rest of that time.</param>
/// <param name="DelaySeconds">How much later the second band's code arrives.</param>
/// <param name="L1">The carrier of the code on L1.</param>
/// <param name="L2">That on the second band.</param>
internal readonly record struct Replica(
    SatelliteId Satellite, OpenPair Pair, long Millisecond, double Seconds, double DelaySeconds, NcoState L1, NcoState L2)
{
    /// <summary>C/A lags P(Y) on L1 by this.</summary>
    public const double QuadratureCycles = 0.25;

    /// <summary>Which codes of an open pair are wanted.</summary>
    public SearchStep Step { get; init; }

    /// <summary>The codes' rate over their nominal one.</summary>
    public double Stretch => 1 + L1.Hz / Signal.L1Hz;

    /// <summary>A replica at the master's code phase, with the second carrier where the master's puts it.</summary>
    /// <param name="master">The open signal on L1.</param>
    /// <param name="technique">The technique, which decides L1's carrier.</param>
    /// <param name="periodZero">The millisecond of the week at which the master's count began.</param>
    /// <param name="delaySeconds">How much later the second band's code arrives.</param>
    public static Replica From(MasterMeasurement master, Technique technique, long periodZero, double delaySeconds)
    {
        double whole = Math.Floor(master.Milliseconds);
        var quadrature = new NcoState(technique == Technique.OpenCodes ? 0 : QuadratureCycles, 0);
        return new Replica(
            master.Satellite, master.Pair, periodZero + (long)whole, (master.Milliseconds - whole) * Signal.Millisecond, delaySeconds,
            master.Carrier + quadrature, master.Carrier * master.Pair.Second.Band.PerL1);
    }
}

/// <summary>One frame's semi-codeless sums.</summary>
/// <param name="Means">The mean products per interval, with each band scaled so that its Q has unit variance.</param>
/// <param name="Intervals">How many W intervals went into them.</param>
/// <param name="L1OffsetSeconds">How much later than asked L1's prompt lay, on average.</param>
/// <param name="L2OffsetSeconds">The same for L2.</param>
internal readonly record struct PSums(IntervalSums Means, int Intervals, double L1OffsetSeconds, double L2OffsetSeconds)
{
    /// <summary>The factor that gives noise alone a power of 1 in <see cref="Product"/>.</summary>
    public double Scale => Math.Sqrt(Intervals / 2.0);

    /// <summary>L1's in-phase sum times L2's complex one.</summary>
    public Complex Product => new Complex(Means.I1I2, Means.I1Q2) * Scale;
}

/// <summary>How far the search for a pair of open signals has come.</summary>
internal enum SearchStep
{
    /// <summary>It is tracked, and wants all that <see cref="PairSums"/> holds.</summary>
    Done,

    /// <summary>It wants the power of the second signal's short code.</summary>
    ShortCode,

    /// <summary>It wants that of both signals.</summary>
    Peaks,

    /// <summary>It wants the prompt of the second signal's pilot.</summary>
    LongCode,
}

/// <summary>A code's power, added over some milliseconds, in each of which noise alone has a power of 1.</summary>
internal readonly record struct CodePower(double Power, int Parts)
{
    public double Snr => Power - Parts;

    public static CodePower operator +(CodePower a, CodePower b) => new(a.Power + b.Power, a.Parts + b.Parts);
}

/// <summary>One frame's sums of two open signals, of which those that a replica's step wants hold. Noise has a power of 1.</summary>
/// <param name="First">The first signal's power.</param>
/// <param name="Second">That of the second signal's short code.</param>
/// <param name="Pilot">The prompt of its pilot.</param>
/// <param name="Pair">The second signal against the first, with the symbols taken off.</param>
internal readonly record struct OpenSums(CodePower First, CodePower Second, Complex Pilot, PairSums Pair);

/// <summary>What a code-aided technique gives its loops for one frame.</summary>
/// <param name="Carrier">The signal's amplitude, at the phase by which L2 leads its replica.</param>
/// <param name="L1">L1's code.</param>
/// <param name="L2">L2's code.</param>
/// <param name="Noise">The noise power in <paramref name="Carrier"/>.</param>
internal readonly record struct PairSums(Complex Carrier, CodeSums L1, CodeSums L2, double Noise = 1);

/// <summary>One code's in-phase correlations, all on one scale, and how much later than asked its prompt lay.</summary>
internal readonly record struct CodeSums(double Prompt, double LateLessEarly, double EarlyPlusLate, double OffsetSeconds);
