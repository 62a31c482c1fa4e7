using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using CodelessSdr.Input;

namespace CodelessSdr.Radio;

/// <summary>Unbroken samples of one stream, in the pump's memory.</summary>
internal readonly record struct SampleBlock(int Slot, int Count, StreamPlace Place)
{
    public long End => Place.Index + Count;
}

/// <summary>
/// Empties a stream into memory on a thread of its own, which waits for nothing but the driver. When the memory is full it goes on
/// reading, and drops and counts what it reads.
/// </summary>
internal sealed unsafe class StreamPump : IDisposable
{
    private const int BlockSamples = 1 << 16;

    private readonly SoapyStream stream;
    private readonly int bytesPerSample, slots;
    private readonly nint memory;

    // A stack, so that the same few blocks go round in the cache and the rest is never touched unless there is a stall.
    private readonly ConcurrentStack<int> free;
    private readonly BlockingCollection<(SampleBlock Block, long DroppedBefore)> filled = [];
    private TimestampFilter? reader;
    private Thread? thread;
    private volatile bool stopping;
    private ExceptionDispatchInfo? failure;
    private long dropped, droppedBeforeTaken;

    /// <summary>Takes over a stream.</summary>
    public StreamPump(SoapyStream stream, int bytesPerSample, double bufferSamples)
    {
        (this.stream, this.bytesPerSample, slots) = (stream, bytesPerSample, (int)Math.Max(8, Math.Ceiling(bufferSamples / BlockSamples)));
        free = new ConcurrentStack<int>(Enumerable.Range(0, slots).Reverse());
        try
        {
            memory = (nint)NativeMemory.Alloc((nuint)slots, (nuint)(BlockSamples * bytesPerSample * stream.Channels));
        }
        catch (OutOfMemoryException error)
        {
            stream.Dispose();
            throw new InputException(stream.Device.Name, "the sample buffer does not fit in memory", "Lower buffer_s.", error);
        }
    }

    /// <summary>Samples per channel that the radio delivered and there was no room for.</summary>
    public long Dropped => Interlocked.Read(ref dropped);

    /// <summary>Those of them that came before the last block taken.</summary>
    public long DroppedBeforeTaken => Interlocked.Read(ref droppedBeforeTaken);

    /// <inheritdoc cref="TimestampFilter.Fault"/>
    public ReceiverEvent? TimestampFault => reader?.Fault;

    /// <summary>The part of the memory that waits to be taken, 0 to 1.</summary>
    public double Fill => filled.Count / (double)slots;

    /// <summary>The computer's clock when the first sample arrived. It is known once a block has been taken.</summary>
    public DateTime FirstSampleUtc { get; private set; }

    /// <summary>Its memory is gone.</summary>
    public bool IsDisposed { get; private set; }

    /// <summary>The driver never came back from a read, so its device must not be closed under it.</summary>
    public bool IsStuck { get; private set; }

    /// <summary>Starts the stream, at a time on the radio's clock if one is given.</summary>
    /// <param name="timeNs">That time.</param>
    /// <param name="rateHz">The sample rate.</param>
    /// <param name="countFromStart">Sample indices count from that time, and not from the first sample that arrives.</param>
    public void Start(long? timeNs, double rateHz, bool countFromStart)
    {
        stream.Start(timeNs);
        reader = new TimestampFilter(stream, bytesPerSample, rateHz, timeNs);
        thread = new Thread(() => Pump(reader, new StreamTimeline(rateHz, countFromStart ? timeNs : null)))
        {
            Name = "radio",
            IsBackground = true,
            Priority = ThreadPriority.Highest,
        };
        thread.Start();
    }

    /// <summary>Ends the reading. What has been read can still be taken.</summary>
    public void Stop() => stopping = true;

    /// <summary>The next block, to <see cref="Release"/> afterwards, or null after the last. A failure comes after its samples.</summary>
    public SampleBlock? Take(double timeoutSeconds)
    {
        if (filled.TryTake(out (SampleBlock Block, long DroppedBefore) next, TimeSpan.FromSeconds(timeoutSeconds)))
        {
            Interlocked.Exchange(ref droppedBeforeTaken, next.DroppedBefore);
            return next.Block;
        }

        failure?.Throw();
        return stopping ? null : throw stream.Device.Lost("the radio has stopped sending samples");
    }

    public Span<byte> Bytes(SampleBlock block, int channel, long index, int count) =>
        new((void*)Address(block.Slot, channel, (int)(index - block.Place.Index)), count * bytesPerSample);

    public void Release(SampleBlock block) => free.Push(block.Slot);

    public void Dispose()
    {
        if (IsDisposed)
        {
            return;
        }

        (IsDisposed, stopping) = (true, true);
        IsStuck = thread?.Join(TimeSpan.FromSeconds(5)) == false;
        if (!IsStuck)
        {
            stream.Dispose();
            NativeMemory.Free((void*)memory);
        }
    }

    private nint Address(int slot, int channel, int sample) =>
        memory + (((nint)slot * stream.Channels + channel) * BlockSamples + sample) * bytesPerSample;

    private void Pump(TimestampFilter reads, StreamTimeline timeline)
    {
        free.TryPop(out int first);
        var block = new SampleBlock(first, 0, default);
        Span<nint> buffers = stackalloc nint[stream.Channels];
        var clock = Stopwatch.StartNew();
        bool dropping = false;
        try
        {
            while (!stopping)
            {
                for (int channel = 0; channel < buffers.Length; channel++)
                {
                    buffers[channel] = Address(block.Slot, channel, block.Count);
                }

                StreamRead read = reads.Read(buffers, BlockSamples - block.Count);
                StreamPlace place = timeline.Place(read, clock.Elapsed.TotalSeconds);
                if (read.Count > 0 && FirstSampleUtc == default)
                {
                    FirstSampleUtc = DateTime.UtcNow;
                }

                if (block.Count > 0 && (read.Count == 0 || place.Breaks != block.Place.Breaks))
                {
                    block = Publish(block, read.Count, ref dropping);
                }

                block = new SampleBlock(block.Slot, block.Count + read.Count, block.Count == 0 ? place : block.Place);
                if (block.Count == BlockSamples)
                {
                    block = Publish(block, 0, ref dropping);
                }
            }
        }
        catch (InputException error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }

        if (block.Count > 0)
        {
            filled.Add((block, dropped));
        }

        filled.CompleteAdding();
    }

    /// <summary>Hands a block over or drops it, and moves the samples that were read behind it to the start of an empty one.</summary>
    private SampleBlock Publish(SampleBlock block, int behind, ref bool dropping)
    {
        // Every gap ends every arc, so one long gap is better than many short ones: once full, drop until half is free.
        int slot = block.Slot;
        dropping = (dropping && Fill > 0.5) || !free.TryPop(out slot);
        slot = dropping ? block.Slot : slot;
        for (int channel = 0; channel < stream.Channels; channel++)
        {
            Bytes(block, channel, block.End, behind).CopyTo(new Span<byte>((void*)Address(slot, channel, 0), behind * bytesPerSample));
        }

        if (dropping)
        {
            Interlocked.Add(ref dropped, block.Count);
        }
        else
        {
            filled.Add((block, dropped));
        }

        return new SampleBlock(slot, 0, default);
    }
}
