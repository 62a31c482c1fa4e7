using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Samples.Formats;

/// <summary>Finds the format of each path from its name, its sidecar or its first bytes, and lists the channels in it.</summary>
internal static class FormatDetector
{
    public static IReadOnlyList<Channel> Read(IReadOnlyList<string> paths, RecordingOptions options)
    {
        return [.. paths.SelectMany(path => Read(path, options))];
    }

    private static IEnumerable<Channel> Read(string path, RecordingOptions options)
    {
        if (path.EndsWith(SigMfWriter.CollectionSuffix, StringComparison.OrdinalIgnoreCase))
        {
            return SigMfReader.ReadCollection(path, options);
        }

        string meta = Path.ChangeExtension(path, SigMfWriter.MetaSuffix);
        if (path == meta || (options.Format is null && File.Exists(meta)))
        {
            return SigMfReader.Read(meta, options);
        }

        DataFile data = DataFile.At(path, options.Stop);
        SampleFormat format = SampleFormat.Find(options.Format ?? "")
            ?? throw new InputException(path, "its format is not known", $"Pass --format, such as {SampleFormat.Examples}, and --rate.");
        return [new Channel(data.Name, format.Name, data, format.Channel(0, 1), null)];
    }
}
