using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Formats;

/// <summary>
/// The files of GNU Radio's File Meta Sink: segments of samples, each with a header that stands before it or in a detached file.
/// </summary>
internal static class GnuRadioMeta
{
    public const string HeaderSuffix = ".hdr";

    /// <summary>The channels of a data file, given its detached headers if it has them.</summary>
    /// <param name="data">The samples.</param>
    /// <param name="detached">The headers, or null if they are in the data.</param>
    /// <param name="statedFormat">Replaces the headers' data type, which the sink takes from its settings and cannot check.</param>
    public static IEnumerable<RecordedChannel> Read(DataFile data, DataFile? detached, SampleFormat? statedFormat = null)
    {
        DataFile headers = detached ?? data;
        if (headers.Length is null)
        {
            throw new InputException(
                headers.Name, "it is empty or a pipe, and GNU Radio's headers must be read before the samples", "Give the saved file.");
        }

        using var owned = new Disposables();
        Stream stream = headers.Open(owned);
        GnuRadioHeader first = GnuRadioHeader.Read(stream) ?? throw new InputException(
            headers.Name, "it does not start with a whole header from GNU Radio's File Meta Sink", "Copy it again.");
        SampleFormat? format = statedFormat ?? first.Stream.Format;
        int count = format is null ? 0 : Math.Max(1, first.Stream.ItemBytes / format.SampleBytes);
        if (format is null || count > SigMfReader.MostChannels || count * format.SampleBytes % first.Stream.ItemBytes != 0)
        {
            throw new InputException(
                headers.Name,
                $"its items of {first.Stream.ItemBytes} bytes and GNU Radio's type {first.Stream.Type} are not samples that can be read",
                "Record bytes, shorts, ints, floats or doubles, with one sample of each channel in an item.");
        }

        stream.Position = 0;
        var segments = new Timeline(headers.Name, first, count * format.SampleBytes);
        segments.Scan(stream, inline: detached is null);
        DataFile samples = detached is not null ? data : new DataFile(data.Name, () => segments.StoredBytes, opened =>
        {
            Stream file = data.Open(opened);
            Stretch Next() => new(Segment(file, inline: true)?.DataBytes ?? throw new IOException("a header has changed"), true);
            return new FramedStream(file, Next, segments.StoredBytes);
        });

        // A radio whose clock was never set counts from its start, which still aligns two of its channels.
        decimal? start = Timestamp.FromUnix(first.Seconds);
        decimal counted = Math.Round(first.Seconds * (decimal)first.Stream.RateHz);
        return Enumerable.Range(0, count).Select(n => new RecordedChannel(
            RecordedChannel.NameOf(data.Name, n, count), $"GNU Radio {format}", samples, format.Channel(n, count), first.Stream.RateHz)
        {
            Tuning = count == 1 && segments.LoHz is { } loHz ? Tuning.Around(loHz, first.Stream.RateHz) : null,
            TuningWarning = count == 1 && segments.LoHz is not null ? null : RecordedChannel.Untuned(data.Name, n),
            StartSeconds = start,
            StartIndex = start is null ? (long)Math.Min(counted, RecordedChannel.Endless) : 0,
            Runs = segments.Runs,
            Warnings = segments.Warnings,
        });
    }

    /// <summary>The next header. The last one of a flow graph that was killed says 0 bytes, and its samples run to the end.</summary>
    private static GnuRadioHeader? Segment(Stream stream, bool inline)
    {
        GnuRadioHeader? header = GnuRadioHeader.Read(stream);
        if (header is not { DataBytes: 0 })
        {
            return header;
        }

        long position = stream.Position;
        bool last = inline ? GnuRadioHeader.Read(stream) is null : position == stream.Length;
        stream.Position = position;
        return last ? header with { DataBytes = Stretch.ToTheEnd } : header;
    }

    /// <summary>Joins segments into runs. After an overflow the next segment's time shows how many samples were lost.</summary>
    private sealed class Timeline(string name, GnuRadioHeader first, int frameBytes)
    {
        /// <summary>A longer pause is a radio whose clock was set, and no loss of samples.</summary>
        private const int LongestGapSeconds = 86_400;

        private GnuRadioHeader previous = first with { DataBytes = 0 };
        private long announcedBytes;
        private bool clockStepped;

        public List<SampleRun> Runs { get; } = [new SampleRun(0, 0, 0)];

        public List<Message> Warnings { get; } = [];

        public double? LoHz { get; private set; }

        /// <summary>The bytes of samples that an inline file really holds.</summary>
        public long StoredBytes { get; private set; }

        public void Scan(Stream stream, bool inline)
        {
            for (long length = stream.Length; stream.Position < length;)
            {
                GnuRadioHeader? header = Segment(stream, inline);
                string? problem = header is null ? "has a header that is damaged or cut off"
                    : header.Stream != first.Stream ? "changes its rate or its data type"
                    : header.LoHz is { } hz && hz != (LoHz ??= hz) ? FormattableString.Invariant($"is retuned to {hz} Hz")
                    : Runs.Count > SigMfWriter.MostCaptures ? $"has more than {SigMfWriter.MostCaptures} gaps"
                    : null;
                if (problem is not null)
                {
                    Warnings.Add($"{name} {problem} at {Runs[^1].End / first.Stream.RateHz:0.###} s, so the rest is left out.");
                    return;
                }

                Add(header!);
                long stored = inline ? Math.Min(header!.DataBytes, length - stream.Position) : 0;
                (StoredBytes, stream.Position) = (StoredBytes + stored, stream.Position + stored);
            }
        }

        private void Add(GnuRadioHeader header)
        {
            // Where I and Q are items of their own, the sink's times run twice as fast as the samples.
            bool timed = first.Stream.ItemBytes == frameBytes && header.Seconds != previous.Seconds;
            double elapsed = (double)(header.Seconds - previous.Seconds) * first.Stream.RateHz;
            double lost = timed ? Math.Round(elapsed - previous.DataBytes / frameBytes) : 0;
            if (lost > 0 && lost < LongestGapSeconds * first.Stream.RateHz)
            {
                Runs.Add(new SampleRun(Runs[^1].End + (long)lost, 0, announcedBytes));
            }
            else if (lost != 0 && !clockStepped)
            {
                clockStepped = true;
                Warnings.Add($"{name}: its time steps back, or ahead by over a day, at {Runs[^1].End / first.Stream.RateHz:0.###} s. "
                    + $"The samples are taken to follow on.");
            }

            (announcedBytes, previous) = (Math.Min(announcedBytes + header.DataBytes, Stretch.ToTheEnd), header);
            bool open = announcedBytes == Stretch.ToTheEnd;
            Runs[^1] = Runs[^1] with { Count = open ? RecordedChannel.Endless : (announcedBytes - Runs[^1].ByteOffset) / frameBytes };
        }
    }

    private sealed class Disposables : List<IDisposable>, IDisposable
    {
        public void Dispose() => ForEach(item => item.Dispose());
    }
}
