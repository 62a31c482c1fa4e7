using CodelessSdr.Input;

namespace CodelessSdr.Samples;

/// <summary>A choice among the two bands.</summary>
[Flags]
public enum Bands
{
    /// <summary>Neither.</summary>
    None = 0,

    /// <summary>The band at 1575.42 MHz.</summary>
    L1 = 1,

    /// <summary>The second band: L2, or L5 in its place.</summary>
    L2 = 2,

    /// <summary>L1 and the second band.</summary>
    Both = L1 | L2,
}

/// <summary>What the files of a recording do not say. A value given here replaces the one in the metadata.</summary>
public sealed record RecordingOptions
{
    /// <summary>
    /// The format of headerless samples: a SigMF data type such as ci8, ci16_le or ri8, or a packed one such as raw8. ci8:4 is four
    /// interleaved channels.
    /// </summary>
    public string? Format { get; init; }

    /// <summary>Stored samples per second in each band.</summary>
    public double? RateHz { get; init; }

    /// <summary>The L1 carrier minus the LO, after any mirroring. For real samples it may lie in any Nyquist zone.</summary>
    public double? If1Hz { get; init; }

    /// <summary>The second carrier minus the LO, likewise.</summary>
    public double? If2Hz { get; init; }

    /// <summary>
    /// The carrier of the second band: L2's 1227.6 MHz, or L5's 1176.45 MHz. The default is the one that the recording is tuned to, and
    /// L2 where it holds both or does not say.
    /// </summary>
    public double? SecondCarrierHz { get; init; }

    /// <summary>The bands that are stored mirrored: as I − jQ or, for real samples, with the LO above the carrier.</summary>
    public Bands Invert { get; init; }

    /// <summary>The channels of the two bands, counted from 1 through all the files. Otherwise frequency or order decides.</summary>
    public (int L1, int L2)? Channels { get; init; }

    /// <summary>Receives each warning, while opening or on the thread that reads.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Receives the same warnings as typed events.</summary>
    internal Action<ReceiverEvent>? OnEvent { get; init; }

    /// <summary>Hands an event to both callbacks.</summary>
    internal Action<ReceiverEvent> Raise => OnEvent + ReceiverEvent.AsText(Warn);

    /// <summary>Ends a read that waits on a pipe.</summary>
    public CancellationToken Stop { get; init; }

    /// <summary>Whether any option but <see cref="Invert"/> describes the samples.</summary>
    internal bool DescribesSamples =>
        Format is not null || (RateHz ?? If1Hz ?? If2Hz ?? SecondCarrierHz) is not null || Channels is not null;

    /// <summary>Raises a warning about the input that has no event type of its own.</summary>
    internal void RaiseWarning(Message text) => Raise(new InputWarning(text));

    /// <summary>These options, with each warning raised once. Two bands in one file have the same faults.</summary>
    internal RecordingOptions WithoutRepeats()
    {
        var raised = new HashSet<string>();
        return this with
        {
            Warn = null,
            OnEvent = warning =>
            {
                if (raised.Add(warning.ToString()))
                {
                    Raise(warning);
                }
            },
        };
    }
}
