using CodelessSdr.Input;

namespace CodelessSdr.Samples.Formats;

/// <summary>Recognises Digital RF, whose samples are in HDF5 files, so as to say how to export them.</summary>
internal static class DigitalRf
{
    /// <summary>A channel's folder has this file. Its samples are in folders named by the hour.</summary>
    private const string Properties = "drf_properties.h5", SampleFiles = "rf@*.h5";

    public static bool IsHdf5(ReadOnlySpan<byte> head) => head is [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A, ..];

    /// <summary>Whether a folder is a recording, one of its channels, or one of their hours.</summary>
    public static bool IsFolder(string path)
    {
        var near =
            new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2, MatchCasing = MatchCasing.CaseInsensitive };
        return Directory.EnumerateFiles(path, Properties, near).Concat(Directory.EnumerateFiles(path, SampleFiles, near)).Any();
    }

    public static InputException Refusal(string path, string what) => new(
        path,
        $"this is {what}, which cannot be read directly",
        $"Export the same range of samples from both channels with Python's digital_rf, as in "
        + $"DigitalRFReader(folder).read_vector(first, count, channel).astype(\"complex64\").tofile(\"l1.bin\"). "
        + $"Then give the two files with {Setting.Format} cf32_le and {Setting.RateHz}.");
}
