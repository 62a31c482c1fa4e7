using CodelessSdr.Input;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Streaming;

/// <summary>One stream of samples as its format describes it, before it is known which band it is.</summary>
/// <param name="Name">The file, and the channel where it has several.</param>
/// <param name="Format">The container and the data type, for people.</param>
/// <param name="Data">Where its bytes are.</param>
/// <param name="Unpacker">How they become I + jQ, or real samples.</param>
/// <param name="RateHz">Stored samples per second, if the format says.</param>
internal sealed record RecordedChannel(string Name, string Format, DataFile Data, Unpacker Unpacker, double? RateHz)
{
    /// <summary>The count of a run that lasts as long as its data.</summary>
    public const long Endless = 1L << 56;

    public Tuning? Tuning { get; init; }

    /// <summary>The time of the first sample in seconds of GPS time. It is decimal because bands are aligned by it.</summary>
    public decimal? StartSeconds { get; init; }

    /// <summary>Whether that time is a computer's clock as it made the file, which is too rough to align bands by.</summary>
    public bool StartIsRough { get; init; }

    /// <summary>The recorder's own count of the first sample.</summary>
    public long StartIndex { get; init; }

    /// <summary>The unbroken runs of samples, in order, the first at index 0.</summary>
    public IReadOnlyList<SampleRun> Runs { get; init; } = [new SampleRun(0, Endless, 0)];

    /// <inheritdoc cref="SourceInfo.Opening"/>
    public string? Opening { get; init; }

    /// <summary>The band's delay in the front end, if the format says.</summary>
    public double DelaySeconds { get; init; }

    /// <summary>Warnings that matter only if this channel is used.</summary>
    public IReadOnlyList<Message> Warnings { get; init; } = [];

    /// <summary>Warnings about the LO, which do not matter if the user gives the carrier's offset.</summary>
    public Message? TuningWarning { get; init; }

    /// <summary>The name of a file's channel, which is counted from 0 here and from 1 for people.</summary>
    public static string NameOf(string file, int index, int count) => count == 1 ? file : $"{file} channel {index + 1}";

    /// <summary>The warning for a format that could have given the frequency but does not.</summary>
    public static Message Untuned(string file, int index) =>
        $"{file} gives no frequency{(index > 0 ? $" for channel {index + 1}" : "")}, so the bands are taken in order, L1 first, "
        + $"with the carrier at 0 Hz. Pass {Setting.If1Hz} and {Setting.If2Hz} if it lies elsewhere.";

    /// <summary>The warning for a frequency that may be the one asked for, and not the one that the synthesizer made.</summary>
    public static Message NominalLo(string file, string reason) =>
        $"{file}: its LO is only nominal, because {reason}. Phase TEC may drift, by about 2 TECU a second for each hertz of error. "
        + $"If it drifts from code TEC, pass {Setting.LoErrorHz}, or the exact {Setting.If1Hz} and {Setting.If2Hz}.";

    /// <summary>The samples in a number of bytes.</summary>
    public long SamplesIn(long bytes) => Math.Min(Endless / Unpacker.FrameSamples, bytes / Unpacker.FrameBytes) * Unpacker.FrameSamples;
}

/// <summary>What radio frequencies a channel holds.</summary>
/// <param name="LoHz">The radio frequency that lies at 0 Hz.</param>
/// <param name="CenterHz">The middle of what it holds.</param>
/// <param name="ReachHz">How far from the middle a carrier may lie.</param>
internal sealed record Tuning(double LoHz, double CenterHz, double ReachHz)
{
    /// <summary>A channel that holds everything within half its rate of its LO.</summary>
    public static Tuning Around(double loHz, double rateHz) => new(loHz, loHz, rateHz / 2);

    public bool Holds(double carrierHz) => Math.Abs(carrierHz - CenterHz) < ReachHz;
}

/// <summary>Samples with no gap among them.</summary>
/// <param name="Index">The first one's place in time, in samples from the channel's start.</param>
/// <param name="Count">How many there are.</param>
/// <param name="ByteOffset">Where the first one lies in the data.</param>
/// <param name="AlignmentLost">The bands may have slipped against each other in the gap before it.</param>
internal readonly record struct SampleRun(long Index, long Count, long ByteOffset, bool AlignmentLost = false)
{
    public long End => Index + Count;
}
