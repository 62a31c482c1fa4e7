using System.Buffers.Binary;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Formats.Dumps;

/// <summary>A hardware correlator's output, in place of samples and the software correlator. See fpga-notes/README.md.</summary>
internal sealed class DumpFile : IFrameSource, IDisposable
{
    public const string Extension = ".dumps";

    /// <summary>A larger step in the dumps' numbers, some three minutes' worth, is taken for damage rather than for a gap.</summary>
    private const uint MostLost = 1 << 24;

    /// <summary>More steps than this in a row mean that the dumps are being read out of line with their numbers.</summary>
    private const int MostJumps = 16;

    private readonly Stream stream;
    private readonly DumpHeader header;
    private readonly Action<ReceiverEvent> raise;
    private readonly long mostDumps;
    private DumpUnpacker? unpacker;

    /// <summary>Reads the header, and takes over the stream, which may be a pipe. Only the first seconds are used, if given.</summary>
    public DumpFile(Stream stream, string name, Action<ReceiverEvent> raise, double? seconds = null)
    {
        (this.stream, this.raise) = (new BufferedStream(stream, 1 << 16), raise);
        try
        {
            header = DumpHeader.Read(this.stream, name);
        }
        catch
        {
            stream.Dispose();
            throw;
        }

        long? dumps = stream.CanSeek ? (this.stream.Length - this.stream.Position) / header.DumpBytes : null;
        mostDumps = seconds is { } some ? (long)(some * header.RateHz / header.DumpSamples) : long.MaxValue;
        Info = new SourceInfo(name, header.RateHz, 0, 0)
        {
            Start = header.Start,
            Length = (dumps > mostDumps ? mostDumps : dumps) * header.DumpSamples,
        };
    }

    public SourceInfo Info { get; }

    public static bool IsNamed(string path) => path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase);

    public FrameLayout Configure(FrameRequest request)
    {
        if (request.ChipLines)
        {
            Warn($"{Info.Name}: dumps hold no chip clock, so every track stays float. Fixing the integers needs the samples.");
        }

        unpacker = new DumpUnpacker(header, Covered(request.Lags), request.LoErrorHz);
        return unpacker.Layout;
    }

    public IEnumerable<Frame> Frames(CancellationToken stop)
    {
        DumpUnpacker frame = unpacker ?? throw new InvalidOperationException("Configure comes first.");
        byte[] dump = new byte[header.DumpBytes];
        (uint expected, long index, long lost, int jumps, bool any) = (0, 0, 0, 0, false);
        for (long read = 0; index < mostDumps && !stop.IsCancellationRequested && ReadDump(dump); read++, index++, expected++)
        {
            uint number = BinaryPrimitives.ReadUInt32LittleEndian(dump), skipped = read == 0 ? 0 : number - expected;
            jumps = skipped == 0 ? 0 : jumps + 1;
            if (skipped > MostLost || jumps > MostJumps)
            {
                throw new InputException(
                    Info.Name,
                    $"it is damaged after {read} dumps, where number {number} follows {expected - 1}",
                    "Check that the header is one line of UTF-8 with the hardware's lags and word_bits, that no blank line follows it, "
                        + "and that the link loses only whole dumps.");
            }

            if (skipped > 0)
            {
                (index, lost) = (index + skipped, lost + skipped + frame.Clear());
            }

            expected = number;
            if (frame.Add(dump.AsSpan(DumpHeader.NumberBytes)))
            {
                Frame whole = frame.Take(index + 1 - DumpPool.Dumps)
                    with
                { Gap = lost > 0 ? new SampleGap(lost * header.DumpSamples) : null };
                (lost, any) = (0, true);
                yield return whole;
            }
        }

        if (!any && !stop.IsCancellationRequested)
        {
            throw new InputException(Info.Name, $"it holds no run of {DumpPool.Dumps} consecutive dumps", "Record for longer.");
        }

        if (frame.ClippedFraction > 0.01)
        {
            Warn($"{Info.Name}: {frame.ClippedFraction * 100:F0}% of the words are at full scale, which costs signal. Raise SHIFT.");
        }
    }

    public void Dispose() => stream.Dispose();

    private void Warn(Message text) => raise(new InputWarning(text));

    private bool ReadDump(byte[] dump)
    {
        int count = stream.ReadAtLeast(dump, dump.Length, throwOnEndOfStream: false);
        if (count > 0 && count < dump.Length)
        {
            Warn($"{Info.Name}: it is cut off inside its last dump, which is left out.");
        }

        return count == dump.Length;
    }

    /// <summary>The wanted window, less a sample of delay for each lag that the hardware lacks at either end.</summary>
    private LagWindow Covered(LagWindow wanted)
    {
        // Hardware has no chip clock, so it needs none of the extra lags that go with one.
        wanted = new LagWindow(header.RateHz, wanted.MinDelaySeconds, wanted.MaxDelaySeconds);
        int early = Math.Max(0, header.FirstLag - wanted.First);
        int late = Math.Max(0, wanted.First + wanted.Count - (header.FirstLag + header.Lags));
        if (early == 0 && late == 0)
        {
            return wanted;
        }

        double least = wanted.MinDelaySeconds + early / header.RateHz, most = wanted.MaxDelaySeconds - late / header.RateHz;
        Message remedy = $"Build the correlator with FIRST_LAG = {wanted.First} and LAGS = {wanted.Count}, or check {Setting.L2DelayNs}.";
        if (most <= least)
        {
            throw new InputException(Info.Name, "its lags do not reach the delays to be measured", remedy);
        }

        Warn($"{Info.Name}: its lags measure only delays from {least * 1e9:F0} to {most * 1e9:F0} ns. {remedy}");
        return new LagWindow(header.RateHz, least, most);
    }
}
