using CodelessSdr.Input;

namespace CodelessSdr.Formats;

/// <summary>Decompressed text, which is refused as soon as it has grown more than any GNSS file does.</summary>
/// <param name="text">The decompressed bytes.</param>
/// <param name="storedBytes">How many bytes of the file they have taken so far, at most.</param>
/// <param name="path">The file, for the message.</param>
internal sealed class ExpansionLimit(Stream text, Func<long> storedBytes, string path) : RelayStream(text)
{
    /// <summary>Real observations, orbits and maps expand 3 to 15 times.</summary>
    private const int MostRatio = 100;

    /// <summary>This much is read whatever the ratio, since a small map of one value may compress very well.</summary>
    private const int FreeBytes = 8 << 20;

    private long count;

    public static void Check(long textBytes, long storedBytes, string path)
    {
        if (textBytes - FreeBytes > MostRatio * (double)storedBytes)
        {
            throw new InputException(
                path, $"it expands over {MostRatio} times, which no GNSS file does", "Fetch it again, or unpack it and look at it.");
        }
    }

    public override int Read(Span<byte> buffer)
    {
        int read = Inner.Read(buffer);
        count += read;
        Check(count, storedBytes(), path);
        return read;
    }
}
