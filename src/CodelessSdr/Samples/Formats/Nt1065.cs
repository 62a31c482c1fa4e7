using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Formats;

/// <summary>NT1065 dumps: a byte per instant, with four real channels from the top down, each a magnitude bit and a sign bit.</summary>
internal static class Nt1065
{
    public const string Format = "nt1065";

    private const int Channels = 4;
    private static readonly Coding Levels = Coding.Table(-1, 1, -3, 3);

    public static IEnumerable<RecordedChannel> Read(DataFile data) => Enumerable.Range(0, Channels).Select(n =>
        new RecordedChannel(
            RecordedChannel.NameOf(data.Name, n, Channels), "NT1065", data, new Unpacker(1, ([new BitField([0], 2 * n)], Levels)), null));
}
