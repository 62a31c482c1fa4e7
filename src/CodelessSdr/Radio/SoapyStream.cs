using System.Runtime.InteropServices;
using static CodelessSdr.Radio.Soapy;

namespace CodelessSdr.Radio;

/// <summary>What one call to the driver gave.</summary>
/// <param name="Count">Samples per channel; none after a timeout or a loss.</param>
/// <param name="TimeNs">The radio's clock at the first of them, where it says.</param>
/// <param name="Loss">What went missing after them.</param>
internal readonly record struct StreamRead(int Count, long? TimeNs = null, StreamLoss Loss = StreamLoss.None);

/// <summary>A loss that a driver reports, in rising order of harm. It never says how many samples went.</summary>
internal enum StreamLoss
{
    None,
    Overflow,

    /// <summary>Damaged packets, or channels out of step.</summary>
    Corruption,
}

/// <summary>The samples of one or two channels of one radio. One thread at a time may use it.</summary>
internal sealed class SoapyStream : IDisposable
{
    private const int TimeoutMicroseconds = 100_000;

    private readonly nint handle;
    private readonly bool hasTimestamps;

    public SoapyStream(SoapyChannel[] channels, string format, IReadOnlyDictionary<string, string> options)
    {
        Device = channels[0].Device;
        Channels = channels.Length;
        hasTimestamps = !Device.CountsInSoftware;
        using var arguments = Kwargs.From(options);
        nuint[] indices = [.. channels.Select(channel => channel.Index)];
        handle = SoapySDRDevice_setupStream(Device.Handle, Receive, format, indices, (nuint)indices.Length, arguments);
        if (handle == 0)
        {
            throw Device.Refusal(
                $"a {format} stream of {Channels} channel(s){string.Concat(options.Select(pair => $", {pair.Key}={pair.Value}"))}");
        }
    }

    public SoapyDevice Device { get; }

    public int Channels { get; }

    /// <summary>Starts at a time on the radio's clock, or at once if there is none or the driver cannot wait.</summary>
    public void Start(long? timeNs)
    {
        int code = timeNs is { } time ? SoapySDRDevice_activateStream(Device.Handle, handle, HasTime, time, 0) : NotSupported;
        code = code == NotSupported ? SoapySDRDevice_activateStream(Device.Handle, handle, 0, 0, 0) : code;
        if (code != 0)
        {
            throw Device.Failure("start the stream", code);
        }
    }

    /// <summary>Reads up to <paramref name="count"/> samples to each channel's address, waiting a tenth of a second at most.</summary>
    public StreamRead Read(ReadOnlySpan<nint> buffers, int count)
    {
        int flags = 0;
        int code = SoapySDRDevice_readStream(
            Device.Handle, handle, buffers, (nuint)count, ref flags, out long timeNs, new CLong(TimeoutMicroseconds));
        long? stampNs = hasTimestamps && (flags & HasTime) != 0 ? timeNs : null;
        return code switch
        {
            >= 0 when code <= count => new(code, stampNs, (flags & EndAbrupt) != 0 ? StreamLoss.Overflow : StreamLoss.None),
            Soapy.Timeout => default,
            Overflow => new(0, Loss: StreamLoss.Overflow),
            Corruption => new(0, Loss: StreamLoss.Corruption),
            _ => throw Device.Failure("read samples", code),
        };
    }

    public void Dispose()
    {
        // A radio that has gone fails both calls, and nothing more can be done about it.
        _ = SoapySDRDevice_deactivateStream(Device.Handle, handle, 0, 0);
        _ = SoapySDRDevice_closeStream(Device.Handle, handle);
    }
}
