using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples.Unpacking;
using CodelessSdr.Signals;

namespace CodelessSdr.Samples.Formats;

/// <summary>What a SigMF pair says about itself.</summary>
/// <param name="Format">The data type of both bands.</param>
/// <param name="RateHz">Samples per second in each.</param>
/// <param name="L1LoHz">The radio frequency at 0 Hz in L1, which is stored exactly.</param>
/// <param name="L2LoHz">The same for the second band.</param>
/// <param name="Start">The time of the first sample, if known.</param>
internal sealed record SigMfHeader(SampleFormat Format, double RateHz, double L1LoHz, double L2LoHz, GpsTime? Start)
{
    /// <summary>The second band, which its files are named after.</summary>
    public FrequencyBand Second { get; init; } = FrequencyBand.L2;

    public string? Description { get; init; }

    public string? Hardware { get; init; }

    /// <inheritdoc cref="SourceInfo.Opening"/>
    public string? Opening { get; init; }
}

/// <summary>
/// Streams both bands to a folder as a recording each, with a collection. The metadata is on disk from the start and is replaced
/// in one step, so a recording that a crash or a full disk cuts short still opens.
/// </summary>
internal sealed class SigMfWriter : IDisposable
{
    public const int Version = 1;
    public const string VersionKey = "codeless:version", AlignmentLostKey = "codeless:alignment_lost", OpeningKey = "codeless:opening";
    public const string MetaSuffix = ".sigmf-meta", DataSuffix = ".sigmf-data", CollectionSuffix = ".sigmf-collection";

    private const string SigMfVersion = "1.2.0", CollectionName = "pair";

    /// <summary>After so many gaps the metadata is saved only once a second, or saving it would itself lose samples.</summary>
    private const int EagerCaptures = 64;

    /// <summary>A recording ends at this many captures, so that its metadata stays within what the reader accepts.</summary>
    public const int MostCaptures = 100_000;

    private static readonly JsonSerializerOptions Layout = new() { WriteIndented = true, NewLine = "\n" };

    private readonly string folder;
    private readonly SigMfHeader header;
    private readonly string[] names;
    private readonly FileStream[] data;
    private readonly List<(long Start, long Index, bool AlignmentLost)> captures = [(0, 0, false)];
    private SampleGap? pending;
    private long lost, savedAt;
    private int savedCaptures;

    /// <summary>Makes the folder and the files. It refuses to replace any.</summary>
    public SigMfWriter(string folder, SigMfHeader header)
    {
        (this.folder, this.header) = (folder, header);
        names = [FrequencyBand.L1.Key, header.Second.Key];
        RefuseExisting(folder);
        Directory.CreateDirectory(folder);
        data = [.. names.Select(name =>
            new FileStream(Path.Combine(folder, name + DataSuffix), FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0))];
        SaveMetadata();
    }

    /// <summary>The two metadata files, L1 first, as they are given to open the recording.</summary>
    public IReadOnlyList<string> Paths => [.. names.Select(name => Path.Combine(folder, name + MetaSuffix))];

    /// <summary>Samples per band written so far, gaps not included.</summary>
    public long Samples { get; private set; }

    /// <summary>Throws if a folder already holds a recording, so that a command can find out before it starts a radio.</summary>
    public static void RefuseExisting(string folder)
    {
        IEnumerable<string> files = BandPlan.All.Select(plan => plan.Second).Prepend(FrequencyBand.L1)
            .SelectMany(band => new[] { band.Key + DataSuffix, band.Key + MetaSuffix }).Append(CollectionName + CollectionSuffix);
        if (files.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new InputException(
                taken, "it exists already, and a recording is never overwritten", "Choose another folder, or delete it.");
        }
    }

    /// <summary>Appends equally many whole samples of each band, as bytes of the header's data type.</summary>
    public void Write(ReadOnlySpan<byte> l1, ReadOnlySpan<byte> l2)
    {
        if (l1.Length != l2.Length || l1.Length % header.Format.SampleBytes != 0)
        {
            throw new ArgumentException("Both bands must bring the same number of whole samples.", nameof(l2));
        }

        if (pending is { } gap && !l1.IsEmpty)
        {
            if (captures.Count == MostCaptures)
            {
                throw new InputException(
                    folder, $"the recording has reached {MostCaptures} gaps, and ends there", "It is whole. Record at a lower rate.");
            }

            lost += gap.LostSamples;
            if (Samples == 0)
            {
                captures.Clear();
                savedCaptures = 0;
            }

            captures.Add((Samples, Samples + lost, gap.AlignmentLost));
            pending = null;
        }

        if (savedCaptures != captures.Count && (captures.Count <= EagerCaptures || Stopwatch.GetElapsedTime(savedAt).TotalSeconds > 1))
        {
            SaveMetadata();
        }

        data[0].Write(l1);
        data[1].Write(l2);
        Samples += l1.Length / header.Format.SampleBytes;
    }

    /// <summary>
    /// Notes a break before the next samples, which then start a new capture. One of unknown length counts as one sample.
    /// </summary>
    public void Skip(SampleGap gap) =>
        pending = new SampleGap(
            (pending?.LostSamples ?? 0) + Math.Max(gap.LostSamples, gap.AlignmentLost ? 0 : 1),
            gap.AlignmentLost || pending?.AlignmentLost == true);

    public void Dispose()
    {
        Array.ForEach(data, stream => stream.Dispose());
        if (savedCaptures != captures.Count)
        {
            SaveMetadata();
        }
    }

    private static JsonObject WithoutNulls(JsonObject fields)
    {
        fields.Where(field => field.Value is null).ToList().ForEach(field => fields.Remove(field.Key));
        return fields;
    }

    private void SaveMetadata()
    {
        var streams = new JsonArray();
        foreach (string name in names)
        {
            byte[] saved = Save(name + MetaSuffix, Metadata(name == names[0] ? header.L1LoHz : header.L2LoHz));
            streams.Add((JsonNode)new JsonObject { ["name"] = name, ["hash"] = Convert.ToHexStringLower(SHA512.HashData(saved)) });
        }

        var collection = new JsonObject { ["core:version"] = SigMfVersion, ["core:streams"] = streams };
        Save(CollectionName + CollectionSuffix, new JsonObject { ["collection"] = collection });
        (savedCaptures, savedAt) = (captures.Count, Stopwatch.GetTimestamp());
    }

    private JsonObject Metadata(double loHz) => new()
    {
        ["global"] = WithoutNulls(new JsonObject
        {
            ["core:datatype"] = header.Format.Name,
            ["core:sample_rate"] = header.RateHz,
            ["core:version"] = SigMfVersion,
            ["core:collection"] = CollectionName,
            ["core:recorder"] = "CodelessSdr",
            ["core:description"] = header.Description,
            ["core:hw"] = header.Hardware,
            ["core:extensions"] =
                new JsonArray(new JsonObject { ["name"] = "codeless", ["version"] = $"{Version}.0.0", ["optional"] = true }),
            [VersionKey] = Version,
            [OpeningKey] = header.Opening,
        }),
        ["captures"] = new JsonArray([.. captures.Select(capture => WithoutNulls(new JsonObject
        {
            ["core:sample_start"] = capture.Start,
            ["core:global_index"] = capture.Index,
            ["core:frequency"] = loHz,
            ["core:datetime"] = (header.Start + (capture.Index / header.RateHz))?.ToUtc()
                .ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture),
            [AlignmentLostKey] = capture.AlignmentLost ? true : null,
        }))]),
        ["annotations"] = new JsonArray(),
    };

    private byte[] Save(string name, JsonObject content)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(content.ToJsonString(Layout) + "\n");
        string path = Path.Combine(folder, name);
        File.WriteAllBytes(path + ".new", bytes);
        File.Move(path + ".new", path, overwrite: true);
        return bytes;
    }
}
