using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Samples.Formats;

/// <summary>
/// Joins the files that a recorder began one after another, at a limit of size or time. Files are parts if their names differ only in a
/// counter or a time, they are stored and tuned alike, and each begins where the last one ends. Any others stay channels of their own.
/// </summary>
internal static class RecordingParts
{
    /// <summary>Times in whole seconds, or from a computer's clock as it made the file, may be off by this much.</summary>
    private const decimal RoughSeconds = 2;

    /// <summary>Other times are rounded to a millisecond at worst.</summary>
    private const decimal FineSeconds = 0.001m;

    /// <summary>Files of these kinds hold no samples. They are the metadata, notes and truth beside a recording.</summary>
    private static readonly string[] NoteSuffixes =
        [SigMfWriter.MetaSuffix, SigMfWriter.CollectionSuffix, ".json", ".csv", ".rnx", ".toml", ".txt", ".md", ".html"];

    public static IReadOnlyList<RecordedChannel> Join(IReadOnlyList<RecordedChannel> channels, RecordingOptions options)
    {
        Part[] files = [.. channels.GroupBy(channel => channel.Data).Select(file => new Part([.. file], PartName.Of(file.Key.Name)))];

        // Where nothing tells the bands apart, numbered files may be the bands themselves.
        bool mayBeBands = files.Length <= 2 || options.Channels is not null;
        List<List<Part>> series =
        [
            .. files.GroupBy(file => file.First.Tuning is null && mayBeBands ? (object)file : file.Kind)
                .SelectMany(alike => InSeries(alike, options)),
        ];
        RecordedChannel[] joined = [.. series.SelectMany(parts => parts.Count == 1 ? parts[0].Channels : Joined(parts))];
        int needed = options.Channels is var (first, second) ? Math.Max(first, second) : 1;
        if (series.Count == files.Length || joined.Length < needed || joined is [{ Tuning: null }])
        {
            return channels;
        }

        foreach (List<Part> parts in series.Where(parts => parts.Count > 1))
        {
            options.RaiseWarning($"{parts[0].Data.Name} to {parts[^1].Data.Name} are read as {parts.Count} parts of one recording.");
        }

        return joined;
    }

    /// <summary>Names the files that neither band comes from.</summary>
    public static void WarnOfUnused(IReadOnlyList<RecordedChannel> channels, RecordedBand[] bands, RecordingOptions options) =>
        UnusedFiles.Warn(
            channels.Select(channel => channel.Data.Name).Except(bands.Select(band => band.Channel.Data.Name)),
            "One recording of each of two bands is measured, and parts are joined only where each follows on from the last.",
            options.Raise);

    /// <summary>Names those of a folder's or an archive's other files that may hold samples.</summary>
    public static void WarnOfUndescribed(IEnumerable<string> paths, RecordingOptions options) => UnusedFiles.Warn(
        paths.Where(path => !Sibling.LastPart(path).StartsWith('.')
            && !NoteSuffixes.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)),
        $"Here only the samples that a {SigMfWriter.MetaSuffix} file describes are read.",
        options.Raise);

    private static List<List<Part>> InSeries(IEnumerable<Part> alike, RecordingOptions options)
    {
        List<List<Part>> series = [];
        foreach (Part part in alike.OrderBy(part => part.Name.Seconds).ThenBy(part => part.Name.Counter))
        {
            if (series.Count == 0 || !Follows(series[^1][^1], part, options))
            {
                series.Add([]);
            }

            series[^1].Add(part);
        }

        return series;
    }

    private static bool Follows(Part last, Part next, RecordingOptions options)
    {
        if (last.Name == next.Name || last.Data.Length is null || next.Data.Length is null || last.IsCut)
        {
            return false;
        }

        // The first part may have no number, and the second is then 1 or 2.
        bool counted = last.Name.Counter is long number ? next.Name.Counter == number + 1 : next.Name.Counter <= 2;
        if (last.Name.Counter != next.Name.Counter && !counted)
        {
            return false;
        }

        long samples = last.RunsOf(last.First)[^1].End;
        if (next.First.StartIndex != last.First.StartIndex)
        {
            return next.First.StartIndex == last.First.StartIndex + samples;
        }

        bool stated = next.First.StartSeconds - last.First.StartSeconds is not (null or 0);
        decimal? apart = stated ? next.First.StartSeconds - last.First.StartSeconds : next.Name.Seconds - last.Name.Seconds;
        if (apart is null or 0 || (options.RateHz ?? last.First.RateHz) is not (>= 1 and double rateHz))
        {
            return counted;
        }

        bool rough = !stated || last.First.StartIsRough || decimal.IsInteger(apart.Value);
        return Math.Abs((double)apart - samples / rateHz) <= (double)(rough ? RoughSeconds : FineSeconds);
    }

    private static IEnumerable<RecordedChannel> Joined(List<Part> parts)
    {
        DataFile[] files = [.. parts.Select(part => part.Data)];
        var data = new DataFile(
            $"{files[0].Name} to {files[^1].Name}",
            () => files.Sum(file => file.Length),
            owned => DataFile.Own(owned, new JoinedStream(files)));
        return parts[0].Channels.Select((channel, n) => channel with
        {
            Data = data,

            // Bare samples may have been split anywhere, even within a sample.
            Runs = parts.TrueForAll(part => part.IsBare) ? channel.Runs : JoinedRuns(parts, n),
            Warnings = [.. parts.SelectMany(part => part.Channels[n].Warnings)],
        });
    }

    private static List<SampleRun> JoinedRuns(List<Part> parts, int channel)
    {
        List<SampleRun> runs = [];
        long bytes = 0;
        foreach (Part part in parts)
        {
            long index = runs.Count == 0 ? 0 : runs[^1].End;

            // The last part keeps what its header states, so that it is warned of if it is cut off.
            IReadOnlyList<SampleRun> own = part == parts[^1] ? part.Channels[channel].Runs : part.RunsOf(part.Channels[channel]);
            runs.AddRange(own.Select(run => run with { Index = run.Index + index, ByteOffset = run.ByteOffset + bytes }));
            bytes += part.Data.Length!.Value;
        }

        return runs;
    }

    /// <summary>One file and its channels.</summary>
    private sealed record Part(RecordedChannel[] Channels, PartName Name)
    {
        public RecordedChannel First => Channels[0];

        public DataFile Data => First.Data;

        /// <summary>What the parts of one recording share.</summary>
        public string Kind => $"{Name.Stem} {string.Concat(Channels.Select(one => (one.Format, one.RateHz, one.Tuning, one.Opening)))}";

        public bool IsBare => First.Runs is [{ Count: RecordedChannel.Endless, ByteOffset: 0 }];

        /// <summary>It holds less than its header states, so what follows would be out of step with the other band.</summary>
        public bool IsCut => First.Runs[^1].Count is not RecordedChannel.Endless and var stated && RunsOf(First)[^1].Count < stated;

        public SampleRun[] RunsOf(RecordedChannel channel) =>
        [
            .. channel.Runs.Select(run =>
                run with { Count = Math.Clamp(channel.SamplesIn(Data.Length!.Value - run.ByteOffset), 0, Math.Max(0, run.Count)) }),
        ];
    }

    /// <summary>Files end to end, of which one is open at a time.</summary>
    private sealed class JoinedStream(DataFile[] files) : RelayStream(Null)
    {
        private readonly List<IDisposable> owned = [];
        private int opened;
        private long left;

        public override int Read(Span<byte> buffer)
        {
            while (left == 0 && opened < files.Length)
            {
                ClosePart();
                left = files[opened].Length!.Value;
                Inner = files[opened++].Open(owned);
            }

            int wanted = (int)Math.Min(buffer.Length, left);
            int read = Inner.Read(buffer[..wanted]);
            left -= read;
            return read == 0 && wanted > 0 ? throw new IOException($"{files[opened - 1].Name} ends early") : read;
        }

        protected override void Dispose(bool disposing)
        {
            ClosePart();
            base.Dispose(disposing);
        }

        private void ClosePart()
        {
            owned.ForEach(item => item.Dispose());
            owned.Clear();
        }
    }
}
