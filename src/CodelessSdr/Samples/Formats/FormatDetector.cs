using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Formats;

/// <summary>Finds the format of each path from its name, its sidecar or its first bytes, and lists the channels in it.</summary>
internal static class FormatDetector
{
    public const string PackedFormats = "ci4, raw8, raw16, raw32, nt1065, nt1065-amungo, wav or labsat-dio";

    private const int SniffBytes = 1024;

    /// <summary>Two bands at 24 MS/s fill under 10,000 parts of 2 GB in a day.</summary>
    private const int MostFiles = 20_000;

    public static IReadOnlyList<RecordedChannel> Read(IReadOnlyList<string> paths, RecordingOptions options)
    {
        if (paths.Count is 0 or > MostFiles)
        {
            throw new InputException("the input", $"{paths.Count} files are given", "Give an L1 and an L2 recording, or one with both.");
        }

        if (paths.Where(DataFile.IsPipe).CountBy(path => path).FirstOrDefault(pipe => pipe.Value > 1).Key is { } twice)
        {
            throw new InputException(twice, "it is given twice, but is empty or a pipe", "Give each band its own file or named pipe.");
        }

        // Every pipe is opened before any is read, as its writer may open them in any order.
        DataFile[] files = [.. paths.Select(path => DataFile.At(path, options.Stop))];
        options = options with { Format = options.Format?.Trim().ToLowerInvariant() };
        int highestChannel = paths.Count == 1 && options.Channels is var (l1, l2) ? Math.Max(l1, l2) : 1;
        return RecordingParts.Join(
            [.. paths.SelectMany((path, n) => Described(path, options) ?? Undescribed(path, files[n], options, highestChannel))], options);
    }

    private static bool Is(string path, string suffix) => path.EndsWith(suffix, StringComparison.OrdinalIgnoreCase);

    /// <summary>The channels of a path that is metadata, or holds it. Null if it holds only samples.</summary>
    private static IEnumerable<RecordedChannel>? Described(string path, RecordingOptions options)
    {
        IEnumerable<RecordedChannel>? channels =
            Directory.Exists(path) ? Folder(path, options)
            : Is(path, SigMfWriter.MetaSuffix) ? SigMfReader.Read(path, options)
            : Is(path, SigMfWriter.CollectionSuffix) ? SigMfReader.ReadCollection(path, options)
            : SigMfArchive.Suffixes.Any(suffix => Is(path, suffix)) ? SigMfArchive.Read(path, options)
            : Is(path, PocketSdr.TagSuffix) ? PocketSdr.Read(path, DataFile.At(path[..^PocketSdr.TagSuffix.Length], options.Stop))
            : IonDocument.Suffixes.Any(suffix => Is(path, suffix)) ? IonReader.Read(path, options)
            : Is(path, LabSat.IniSuffix) || Is(path, LabSat.DataSuffix) ? LabSat.Read(path, options)
            : Is(path, GnuRadioMeta.HeaderSuffix) ? GnuRadioMeta.Read(
                DataFile.At(Sibling.Named(path, path[..^GnuRadioMeta.HeaderSuffix.Length]), options.Stop), DataFile.At(path, options.Stop))
            : null;
        if (channels is not null && options.Format is not (null or LabSat.DigitalFormat))
        {
            options.RaiseWarning($"{path} states its own format, so {Setting.Format} does not apply to it.");
        }

        return channels;
    }

    private static RecordedChannel[] Folder(string path, RecordingOptions options)
    {
        string[] names = [.. Sibling.Names(path).Where(name => Is(name, SigMfWriter.MetaSuffix))];
        if (names.Length is 0 or > MostFiles)
        {
            throw DigitalRf.IsFolder(path)
                ? DigitalRf.Refusal(path, "a Digital RF folder")
                : new InputException(path, $"this is a folder with {names.Length} SigMF recordings", "Name the files in it.");
        }

        RecordedChannel[] channels = [.. names.SelectMany(name => SigMfReader.Read(Path.Combine(path, name), options))];
        IEnumerable<string> others = Sibling.Names(path).Except(channels.Select(channel => Path.GetFileName(channel.Data.Name)));
        RecordingParts.WarnOfUndescribed(others.Select(name => Path.Combine(path, name)), options);
        return channels;
    }

    private static IEnumerable<RecordedChannel> Undescribed(string path, DataFile data, RecordingOptions options, int highestChannel)
    {
        bool named = path != DataFile.StandardInput;
        string? Beside(string sidecar) => named ? Sibling.Find(sidecar) : null;
        string? meta = Beside(Path.ChangeExtension(path, SigMfWriter.MetaSuffix)) ?? Beside(path + SigMfWriter.MetaSuffix);

        // Pocket SDR writes a tag as it ends, so one beside a pipe tells of an earlier recording. It counts only if nothing else does.
        string? tag = options.Format is not null && NamedPipe.Exists(path) ? null : Beside(path + PocketSdr.TagSuffix);

        // Other formats have sidecars of this name too.
        string? headers = Beside(path + GnuRadioMeta.HeaderSuffix) is { } found && !DataFile.IsPipe(found)
            && GnuRadioHeader.Starts(DataFile.At(found, options.Stop).Peek(0, SniffBytes)) ? found : null;
        if (options.Format is null && (meta ?? tag ?? headers) is not null)
        {
            return meta is not null ? SigMfReader.Read(meta, options, data)
                : tag is not null ? PocketSdr.Read(tag, data)
                : GnuRadioMeta.Read(data, DataFile.At(headers!, options.Stop));
        }

        // A pipe with a stated format is not looked into, so that nothing waits before every input is known.
        byte[] head = options.Format is null || data.Length is not null ? data.Peek(0, SniffBytes) : [];
        if (options.Format == "wav" || Wave.Starts(head))
        {
            if (options.Format is not (null or "wav"))
            {
                options.RaiseWarning($"{path} is a WAV file, which states its own format, so {Setting.Format} does not apply to it.");
            }

            return Wave.Read(data);
        }

        if (GnuRadioHeader.Starts(head))
        {
            return GnuRadioMeta.Read(data, null, SampleFormat.Find(options.Format ?? ""));
        }

        if (DigitalRf.IsHdf5(head))
        {
            throw DigitalRf.Refusal(data.Name, "an HDF5 file, as Digital RF writes");
        }

        if (options.Format is { } format)
        {
            if ((meta ?? tag ?? headers) is { } ignored)
            {
                options.RaiseWarning($"{ignored} is ignored, because {Setting.Format} is given. Leave that out to use it.");
            }

            return Headerless.Read(data, format, highestChannel);
        }

        return head.Length == 0 ? throw BandChoice.Empty(data)
            : data.Length is not null && IonDocument.Starts(head) ? IonReader.Read(path, options)
            : named && IonDocument.Describing(path) is { } xml ? IonReader.Read(xml, options, Sibling.LastPart(path))
            : throw new InputException(
                data.Name,
                "nothing says how its samples are stored",
                $"Keep its metadata beside it, or pass {Setting.RateHz} and {Setting.Format}, such as {SampleFormat.Examples}.");
    }
}
