using CodelessSdr.Dsp;
using CodelessSdr.Input;

namespace CodelessSdr.Samples.Streaming;

/// <summary>Two recorded bands read in step, wherever both have samples.</summary>
internal sealed class PairedSource : IIntegerSource
{
    /// <summary>The most samples in one read, which bounds how far apart two bands in one file can be.</summary>
    private const int MostSamples = 1 << 16;

    private readonly RecordedBand[] bands;
    private readonly ByteWindow[] windows;
    private readonly IBandReader[] readers = new IBandReader[2];
    private readonly BandAlignment alignment;
    private readonly Action<ReceiverEvent>? raise;
    private int run;
    private long position;
    private bool ended;
    private InputException? fault;

    public PairedSource(RecordedBand l1, RecordedBand l2, Action<ReceiverEvent>? raise)
    {
        (bands, this.raise) = ([l1, l2], raise);
        alignment = new BandAlignment(l1, l2, raise);
        var first = new ByteWindow(l1.Channel.Data);
        windows = [first, l2.Channel.Data == l1.Channel.Data ? first : new ByteWindow(l2.Channel.Data)];
        for (int n = 0; n < 2; n++)
        {
            IBandReader recorded = bands[n].Open(windows[n], alignment.FirstSamples[n]);
            readers[n] = alignment.Changes[n].Apply(recorded, bands[n].OffsetHz / bands[n].RateHz);
        }

        Layouts = readers is [ChannelReader { Integers: { } layout1 }, ChannelReader { Integers: { } layout2 }] ? (layout1, layout2) : null;
        position = alignment.Runs[0].Index;
        double rateHz = alignment.RateHz;
        Info = new SourceInfo(alignment.Subject, rateHz, Math.IEEERemainder(l1.OffsetHz, rateHz), Math.IEEERemainder(l2.OffsetHz, rateHz))
        {
            Start = alignment.StartSeconds is { } seconds ? Timestamp.ToGpsTime(seconds) : null,
            Length = alignment.HasKnownEnd ? alignment.Runs[^1].End - position : null,
            SecondCarrierHz = l2.Plan.Second.Hz,
            Opening = l1.Channel.Opening,
            SkewUnknown = l1.Channel.Runs[0].AlignmentLost,
        };
    }

    public SourceInfo Info { get; }

    public (IntegerLayout L1, IntegerLayout L2)? Layouts { get; }

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2) =>
        Begin(i1.Length, out SampleGap? gap) is > 0 and int wanted
            ? Finish(
                wanted, readers[0].Read(position, i1[..wanted], q1[..wanted]), readers[1].Read(position, i2[..wanted], q2[..wanted]), gap)
            : End();

    public SampleRead ReadIntegers(Span<byte> l1, Span<byte> l2)
    {
        (int size1, int size2) = (Layouts!.Value.L1.SampleBytes, Layouts.Value.L2.SampleBytes);
        return Begin(l1.Length / size1, out SampleGap? gap) is > 0 and int wanted
            ? Finish(
                wanted,
                ((ChannelReader)readers[0]).ReadIntegers(position, l1[..(wanted * size1)]),
                ((ChannelReader)readers[1]).ReadIntegers(position, l2[..(wanted * size2)]),
                gap)
            : End();
    }

    public void Dispose() => Array.ForEach(windows, window => window.Dispose());

    /// <summary>Moves over any gap, and returns how many samples to read from each band.</summary>
    private int Begin(int room, out SampleGap? gap)
    {
        gap = null;
        if (!ended && position == alignment.Runs[run].End && !(ended = ++run == alignment.Runs.Count))
        {
            SampleRun next = alignment.Runs[run];
            (gap, position) = (new SampleGap(next.Index - position, next.AlignmentLost), next.Index);
        }

        if (ended)
        {
            return 0;
        }

        readers[1].SkipTo(position);
        return (int)Math.Min(Math.Min(room, MostSamples), alignment.Runs[run].End - position);
    }

    private SampleRead End() => fault is null ? default : throw fault;

    private SampleRead Finish(int wanted, int count1, int count2, SampleGap? gap)
    {
        int count = Math.Min(count1, count2);
        position += count;
        if (count < wanted)
        {
            int shorter = count1 <= count2 ? 0 : 1;
            (ended, fault) = (true, readers[shorter].Fault);
            DataFile data = bands[shorter].Channel.Data;
            if (fault is null && data.Length is not null)
            {
                fault = new InputException(data.Name, "it is cut off before the end that was announced", "Copy it again.");
            }
            else if (fault is null && count1 != count2 && !windows.Any(window => window.Cancelled))
            {
                raise?.Invoke(new InputWarning(BandAlignment.UnequalLengths(bands[shorter])));
            }
        }

        return count > 0 ? new SampleRead(count, gap) : End();
    }
}
