using System.Text;

namespace CodelessSdr.Tests.Support;

/// <summary>Writes files as the source of GNU Radio's File Meta Sink does, with none of the product's code.</summary>
internal sealed class FileMetaSink
{
    private readonly List<byte> data = [], headers = [];

    public bool Detached { get; init; }

    /// <summary>Whether dictionaries are lists of pairs, as before GNU Radio 3.9.</summary>
    public bool Old { get; init; }

    public double RateHz { get; set; } = 4e6;

    public double? LoHz { get; set; }

    /// <summary>The time of the next segment. It starts at 2021-12-02 08:47:00 UTC.</summary>
    public (long Whole, double Fraction) Time { get; set; } = (1_638_434_820, 0);

    public (int Type, bool Complex, int Bytes) Item { get; init; } = (1, true, 4);

    public byte[] Header(long bytes)
    {
        byte[] extra = Dictionary(LoHz is { } hz ? [("rx_freq", Real(hz))] : []);
        return
        [
            .. Dictionary(
                ("strt", Unsigned(149 + extra.Length)), ("bytes", Unsigned(bytes)), ("rx_rate", Real(RateHz)),
                ("rx_time", [12, 0, 0, 0, 2, .. Unsigned(Time.Whole), .. Real(Time.Fraction)]), ("cplx", [(byte)(Item.Complex ? 0 : 1)]),
                ("type", Integer(Item.Type)), ("size", Integer(Item.Bytes)), ("version", Integer(0))),
            .. extra,
        ];
    }

    /// <summary>Adds a segment. The header of one that was never closed says 0 bytes.</summary>
    public FileMetaSink Add(byte[] samples, bool closed = true, int lostAfter = 0)
    {
        (Detached ? headers : data).AddRange(Header(closed ? samples.Length : 0));
        data.AddRange(samples);
        double fraction = Time.Fraction + (samples.Length / Item.Bytes + lostAfter) / RateHz;
        Time = (Time.Whole + (long)fraction, fraction % 1);
        return this;
    }

    public string Save(string path)
    {
        File.WriteAllBytes(path, [.. data]);
        if (Detached)
        {
            File.WriteAllBytes(path + ".hdr", [.. headers]);
        }

        return path;
    }

    private static byte[] Integer(int value) => [3, .. Enumerable.Reverse(BitConverter.GetBytes(value))];

    private static byte[] Unsigned(long value) => [11, .. Enumerable.Reverse(BitConverter.GetBytes(value))];

    private static byte[] Real(double value) => [4, .. Enumerable.Reverse(BitConverter.GetBytes(value))];

    private byte[] Dictionary(params (string Key, byte[] Value)[] entries) =>
    [
        .. entries.SelectMany(entry =>
            (byte[])[(byte)(Old ? 7 : 9), 7, 2, 0, (byte)entry.Key.Length, .. Encoding.ASCII.GetBytes(entry.Key), .. entry.Value]),
        6,
    ];
}
