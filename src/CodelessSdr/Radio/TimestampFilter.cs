using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using CodelessSdr.Input;

namespace CodelessSdr.Radio;

/// <summary>
/// Reads a stream, and corrects a lone wrong timestamp. When one is not what the count of samples predicts, the next read is made at once:
/// a real loss or clock step shows in that one too, and a wrong timestamp does not. Timestamps that run at another rate than the samples
/// from the very start are left out altogether.
/// </summary>
/// <param name="stream">The stream.</param>
/// <param name="bytesPerSample">The size of its samples.</param>
/// <param name="rateHz">Their rate.</param>
/// <param name="startNs">When it was told to start, if it was.</param>
internal sealed unsafe class TimestampFilter(SoapyStream stream, int bytesPerSample, double rateHz, long? startNs)
{
    /// <summary>The read ahead needs only its timestamp, so it is short.</summary>
    private const int AheadSamples = 1024;

    /// <summary>Timeouts in a row after which the read ahead is given up.</summary>
    private const int MostTimeouts = 3;

    /// <summary>Across a loss, a timestamp is wrong if it lies this much further from the prediction than the next one does.</summary>
    private const double WildNs = 5e9;

    /// <summary>Two steps of the timestamps have the same pace if they agree to this part, which is well above their rounding.</summary>
    private const double SamePace = 1e-3;

    private readonly byte[] ahead = GC.AllocateArray<byte>(stream.Channels * AheadSamples * bytesPerSample, pinned: true);
    private long? expectedNs = startNs;
    private StreamRead? held;
    private int heldFrom;
    private ExceptionDispatchInfo? failure;
    private volatile ReceiverEvent? fault;
    private StreamRead first;
    private long reads;

    /// <summary>What has been wrong with the timestamps, if anything. May be read from any thread.</summary>
    public ReceiverEvent? Fault => fault;

    /// <inheritdoc cref="SoapyStream.Read"/>
    public StreamRead Read(ReadOnlySpan<nint> buffers, int count)
    {
        failure?.Throw();
        bool fresh = held is null;
        StreamRead read = fresh ? stream.Read(buffers, count) : TakeHeld(buffers, count);
        if (read is not { Count: > 0, TimeNs: { } timeNs } || fault is TimestampsOffRate)
        {
            return read with { TimeNs = null };
        }

        first = ++reads == 1 ? read : first;
        double halfSampleNs = 0.5e9 / rateHz;
        if (fresh && read.Loss == StreamLoss.None && expectedNs is { } expected && Apart(timeNs, expected) >= halfSampleNs
            && ReadAhead() is { Count: > 0, TimeNs: { } nextNs })
        {
            long impliedNs = nextNs - Nanoseconds(read.Count);
            double pace = Pace(read, nextNs);
            if (reads == 2 && Apart(impliedNs, timeNs) >= halfSampleNs && Math.Abs(Pace(first, timeNs) - pace) <= SamePace * Math.Abs(pace))
            {
                fault = new TimestampsOffRate(stream.Device.Name, pace);
                return read with { TimeNs = null };
            }

            if (Apart(impliedNs, expected) < halfSampleNs || Apart(timeNs, expected) > Apart(impliedNs, expected) + WildNs)
            {
                timeNs = impliedNs;
                fault = new TimestampIgnored();
            }
        }

        expectedNs = timeNs + Nanoseconds(read.Count);
        return read with { TimeNs = timeNs };
    }

    private static double Apart(long a, long b) => (double)Int128.Abs((Int128)a - b);

    /// <summary>How far the timestamps advance across a read, over how long its samples last.</summary>
    private double Pace(StreamRead read, long nextNs) => (double)((Int128)nextNs - read.TimeNs!.Value) / Nanoseconds(read.Count);

    private long Nanoseconds(int samples) => (long)Math.Round(samples * 1e9 / rateHz);

    private nint Ahead(int channel, int sample) =>
        Marshal.UnsafeAddrOfPinnedArrayElement(ahead, (channel * AheadSamples + sample) * bytesPerSample);

    private StreamRead ReadAhead()
    {
        nint[] buffers = [.. Enumerable.Range(0, stream.Channels).Select(channel => Ahead(channel, 0))];
        StreamRead next = default;
        try
        {
            for (int tries = 0; tries < MostTimeouts && next == default; tries++)
            {
                next = stream.Read(buffers, AheadSamples);
            }
        }
        catch (InputException error)
        {
            // It comes after the samples before it.
            failure = ExceptionDispatchInfo.Capture(error);
        }

        (held, heldFrom) = (next, 0);
        return next;
    }

    private StreamRead TakeHeld(ReadOnlySpan<nint> buffers, int most)
    {
        StreamRead whole = held!.Value;
        int count = Math.Min(most, whole.Count - heldFrom);
        for (int channel = 0; channel < buffers.Length && count > 0; channel++)
        {
            NativeMemory.Copy((void*)Ahead(channel, heldFrom), (void*)buffers[channel], (nuint)(count * bytesPerSample));
        }

        bool last = heldFrom + count == whole.Count;
        var part = new StreamRead(count, whole.TimeNs + Nanoseconds(heldFrom), last ? whole.Loss : StreamLoss.None);
        (held, heldFrom) = (last ? null : held, heldFrom + count);
        return part;
    }
}
