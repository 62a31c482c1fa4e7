using CodelessSdr.Input;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Samples;

/// <summary>Opens recorded samples of L1 and a second band, in any of the formats in docs/formats.md.</summary>
public static class Recording
{
    /// <summary>
    /// Opens recordings of L1 and of L2 or L5, or one that holds both, as a stream of samples. Memory does not grow with its length.
    /// </summary>
    /// <param name="paths">Metadata files, data files, archives, named pipes, or "-" for standard input.</param>
    /// <param name="options">What the files do not say.</param>
    /// <exception cref="InputException">The files cannot be read, or are not two such bands at one time.</exception>
    public static ISampleSource Open(IReadOnlyList<string> paths, RecordingOptions? options = null)
    {
        options = (options ?? new RecordingOptions()).WithoutRepeats();
        IReadOnlyList<RecordedChannel> channels = FormatDetector.Read(paths, options);
        RecordedBand[] bands = BandChoice.Choose(channels, options);
        RecordingParts.WarnOfUnused(channels, bands, options);
        return bands is [var l1, var l2]
            ? new PairedSource(l1, l2, options.Raise)
            : throw BandChoice.MissingPartner(bands[0], channels, options);
    }
}
