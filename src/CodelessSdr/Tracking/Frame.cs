using CodelessSdr.Input;
using CodelessSdr.Samples;

namespace CodelessSdr.Tracking;

/// <summary>
/// Some 10 ms of signal on its way through the receiver. It is immutable: each stage hands on a copy with its own result added.
/// </summary>
/// <param name="Index">The index of its first sample, counted from the start of the input with any lost samples.</param>
/// <param name="Seconds">Its middle, in seconds from the first sample.</param>
/// <param name="Products">The lag correlator's result.</param>
internal sealed record Frame(long Index, double Seconds, ToneProducts Products) : IDisposable
{
    /// <summary>The exact time of its middle less <see cref="Seconds"/>, whose rounding reaches 2 ns after a year.</summary>
    public double RoundingSeconds { get; init; }

    /// <summary>The break between the previous frame and this one, if there is one.</summary>
    public SampleGap? Gap { get; init; }

    /// <summary>What the stages so far have to tell the user.</summary>
    public IReadOnlyList<ReceiverEvent> Events { get; init; } = [];

    /// <summary>The master channels' result.</summary>
    public MasterFrame Master { get; init; } = MasterFrame.Empty;

    /// <summary>The samples, while they wait for the second pass.</summary>
    public ICodeCorrelator? Samples { get; init; }

    /// <summary>The second pass's result: what each aided channel measured.</summary>
    public PairMeasurement[] Pairs { get; init; } = [];

    /// <summary>Gives the frame's memory back to its source.</summary>
    public void Dispose() => Products.Dispose();
}
