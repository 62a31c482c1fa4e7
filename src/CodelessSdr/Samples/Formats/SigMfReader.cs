using System.Text.Json;
using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;
using static System.FormattableString;

namespace CodelessSdr.Samples.Formats;

/// <summary>Reads SigMF 1.x recordings and collections.</summary>
internal static class SigMfReader
{
    /// <summary>Room for about 100,000 captures or annotations.</summary>
    public const int LimitBytes = 32 << 20;

    public const int MostChannels = 64;

    /// <summary>Keeps every sum of counts and offsets far from overflow. It is 45 days at 250 MS/s.</summary>
    private const long MostCount = 1_000_000_000_000_000;

    /// <summary>The channels of a metadata file. Data that the user has named, and that may be an open pipe, is not looked for.</summary>
    public static IEnumerable<RecordedChannel> Read(string path, RecordingOptions options, DataFile? data = null) =>
        Read(JsonInput.Read(path, LimitBytes), path, name => data ?? DataFile.At(Sibling.Named(path, name), options.Stop), options);

    public static IEnumerable<RecordedChannel> ReadCollection(string path, RecordingOptions options)
    {
        JsonInput streams = JsonInput.Read(path)["collection"]["core:streams"];
        string[] names = [.. streams.Items().Select(item =>
            (item.Kind == JsonValueKind.Array && item.Items().Any() ? item.Items().First() : item["name"]).Text())];
        return names.Length is > 0 and <= MostChannels
            ? names.Select(name => name.EndsWith(SigMfWriter.MetaSuffix, StringComparison.Ordinal) ? name : name + SigMfWriter.MetaSuffix)
                .Distinct().SelectMany(name => Read(Sibling.Named(path, name), options))
            : throw streams.Error($"lists {names.Length} recordings", $"List from 1 to {MostChannels}.");
    }

    /// <summary>The channels that some metadata describes, given a way to find its data by name.</summary>
    public static IEnumerable<RecordedChannel> Read(JsonInput top, string path, Func<string, DataFile> findData, RecordingOptions options)
    {
        JsonInput global = top["global"];
        CheckVersions(global);
        SampleFormat format = SampleFormat.Find(global["core:datatype"].Text())
            ?? throw global["core:datatype"].Error("is no SigMF data type", $"Use one such as {SampleFormat.Examples}.");
        double? rateHz = global.Find("core:sample_rate")?.Number(1, 1e12);
        int count = (int)(global.Find("core:num_channels")?.Integer(1, MostChannels) ?? 1);
        string? dataset = global.Find("core:dataset")?.Text();
        if (dataset is null && global.Find("core:metadata_only") is { } only && only.Boolean())
        {
            throw only.Error("says that there are no samples", "Give a recording that has its data.");
        }

        DataFile data = findData(dataset ?? Path.ChangeExtension(Sibling.LastPart(path), SigMfWriter.DataSuffix));
        var warnings = new List<Message>();
        double knownRateHz = options.RateHz ?? rateHz ?? 1e6;
        JsonInput[] captures = UntilRetuned(top, path, warnings, out JsonInput? retuned);
        long? trailing = global.Find("core:trailing_bytes")?.Integer(0, MostCount);
        List<SampleRun> runs = Runs(captures, retuned, global, count * format.SampleBytes, knownRateHz);
        if (trailing > 0 && retuned is null && data.Length is { } length)
        {
            runs[^1] = runs[^1] with { Count = Math.Max(0, length - trailing.Value - runs[^1].ByteOffset) / (count * format.SampleBytes) };
        }

        JsonInput? first = captures.Length > 0 ? captures[0] : null;
        double loHz = first?.Find("core:frequency")?.Number(-1e12, 1e12) ?? 0;

        // Real samples may be undersampled, so their carrier can lie some Nyquist zones from the LO.
        Tuning? tuning = loHz == 0 ? null : new Tuning(loHz, loHz, format.IsComplex ? knownRateHz / 2 : Math.Min(2 * knownRateHz, 150e6));
        decimal? start = Timestamp.Start(first?.Find("core:datetime")?.Text(), path, warnings);
        long startIndex = (first?.Find("core:global_index") ?? first?.Find("core:sample_start"))?.Integer(0) ?? 0;
        return Enumerable.Range(0, count).Select(n =>
            new RecordedChannel(RecordedChannel.NameOf(path, n, count), $"SigMF {format}", data, format.Channel(n, count), rateHz)
            {
                Tuning = n == 0 ? tuning : null,
                TuningWarning = n == 0 && tuning is not null ? null : RecordedChannel.Untuned(path, n),
                StartSeconds = start,
                StartIndex = startIndex,
                Opening = global.Find(SigMfWriter.OpeningKey)?.Text(),
                Runs = runs,
                Warnings = warnings,
            });
    }

    private static void CheckVersions(JsonInput global)
    {
        if (global.Find("core:version") is { Kind: JsonValueKind.String } version
            && int.TryParse(version.Text().Split('.')[0], out int major) && major > 1)
        {
            throw version.Error($"is {major}.x, but this program reads SigMF 1.x", "Use a newer codeless.");
        }

        global.Find(SigMfWriter.VersionKey)?.Version(SigMfWriter.Version);
    }

    /// <summary>The captures before the first change of frequency, after which the carrier would be somewhere else.</summary>
    private static JsonInput[] UntilRetuned(JsonInput top, string path, List<Message> warnings, out JsonInput? retuned)
    {
        JsonInput[] captures = [.. top.Find("captures")?.Items() ?? []];
        double?[] frequencies = [.. captures.Select(capture => capture.Find("core:frequency")?.Number())];
        int change = Array.FindIndex(frequencies, hz => hz is not null && hz != frequencies[0]);
        retuned = change > 0 ? captures[change] : null;
        if (change > 0)
        {
            warnings.Add(
                Invariant($"{path}: capture {change + 1} is retuned to {frequencies[change]} Hz, so it and the rest are left out."));
        }

        return change > 0 ? captures[..change] : captures;
    }

    private static List<SampleRun> Runs(JsonInput[] captures, JsonInput? retuned, JsonInput global, int frameBytes, double rateHz)
    {
        long[] starts = [.. captures.Concat(retuned is { } extra ? [extra] : [])
            .Select(capture => capture.Find("core:sample_start")?.Integer(0, MostCount) ?? 0)];

        // Indices count from core:offset, though some writers leave them relative to the file.
        long offset = global.Find("core:offset")?.Integer(0) ?? 0, headers = 0;
        offset = starts.Length > 0 && starts[0] >= offset ? offset : 0;
        var runs = new List<SampleRun>();
        long origin = 0;
        (decimal Seconds, long Index)? stamp = null;
        for (int n = 0; n < captures.Length; n++)
        {
            if (n + 1 < starts.Length && starts[n + 1] < starts[n])
            {
                throw captures[n].Error("starts after the capture that follows it", "Sort the captures by core:sample_start.");
            }

            headers += captures[n].Find("core:header_bytes")?.Integer(0, uint.MaxValue) ?? 0;
            long? counted = captures[n].Find("core:global_index")?.Integer(0);
            decimal? seconds = captures[n].Find("core:datetime") is { } text && Timestamp.Parse(text.Text()) is > 0 and var s ? s : null;
            origin = n == 0 ? counted ?? starts[0] : origin;
            long unbroken = n == 0 ? 0 : runs[^1].End, index = (counted - origin) ?? IndexByClock(seconds, stamp, unbroken, rateHz);
            if (index < unbroken || index > MostCount)
            {
                throw captures[n].Error("overlaps the capture before it, or lies weeks after it", "Correct its core:global_index or time.");
            }

            stamp = seconds is { } known ? (known, index) : stamp;
            long count = n + 1 < starts.Length ? starts[n + 1] - starts[n] : RecordedChannel.Endless;
            bool lost = captures[n].Find(SigMfWriter.AlignmentLostKey)?.Boolean() ?? false;
            runs.Add(new SampleRun(index, count, ((starts[n] - offset) * frameBytes) + headers, lost));
        }

        return runs.Count > 0 ? runs : [new SampleRun(0, RecordedChannel.Endless, 0)];
    }

    /// <summary>A capture with no count of its own follows on, unless its time shows a pause that rounding cannot explain.</summary>
    private static long IndexByClock(decimal? seconds, (decimal Seconds, long Index)? stamp, long unbroken, double rateHz)
    {
        if (seconds is not { } now || stamp is not var (then, thenIndex))
        {
            return unbroken;
        }

        double index = thenIndex + ((double)(now - then) * rateHz);
        return (index - unbroken) / rateHz >= (decimal.IsInteger(now) ? 1 : 1e-3) ? (long)Math.Round(index) : unbroken;
    }
}
