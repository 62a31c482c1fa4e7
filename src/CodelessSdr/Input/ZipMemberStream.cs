using System.Buffers.Binary;
using System.IO.Compression;

namespace CodelessSdr.Input;

/// <summary>A zip member's bytes, checked against its length and its CRC-32, which the framework's reader does not do.</summary>
/// <param name="entry">The member.</param>
/// <param name="closed">Called once, when the stream is closed.</param>
internal sealed class ZipMemberStream(ZipArchiveEntry entry, Action? closed = null) : RelayStream(entry.Open())
{
    /// <summary>IEEE 802.3's, with its bits reversed.</summary>
    private const uint Polynomial = 0xEDB88320;

    /// <summary>The bytes that one step takes ("slicing by 8"), so that the check keeps up with a recording.</summary>
    private const int Slices = 8;

    /// <summary>For each count of zero bytes that follow a byte, the remainder of each of its 256 values.</summary>
    private static readonly uint[] Remainders = MakeRemainders();

    private uint crc = uint.MaxValue;
    private long count;

    /// <summary>The check comes with the last bytes, since a reader that finds its format's end mark asks for no more.</summary>
    public override int Read(Span<byte> buffer)
    {
        int read = Inner.Read(buffer);
        crc = Extend(crc, buffer[..read]);
        count += read;
        bool atEnd = count >= entry.Length || (read == 0 && !buffer.IsEmpty);
        return atEnd && (count != entry.Length || ~crc != entry.Crc32)
            ? throw new InvalidDataException("its bytes do not match the archive's CRC")
            : read;
    }

    protected override void Dispose(bool disposing)
    {
        base.Dispose(disposing);
        Interlocked.Exchange(ref closed, null)?.Invoke();
    }

    private static uint Extend(uint crc, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= Slices; bytes = bytes[Slices..])
        {
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(bytes) ^ crc;
            crc = 0;
            for (int k = 0; k < Slices; k++)
            {
                crc ^= Remainders[256 * (Slices - 1 - k) + (byte)(word >> (8 * k))];
            }
        }

        foreach (byte value in bytes)
        {
            crc = Remainders[(byte)(crc ^ value)] ^ (crc >> 8);
        }

        return crc;
    }

    private static uint[] MakeRemainders()
    {
        uint[] table = new uint[256 * Slices];
        for (int n = 0; n < table.Length; n++)
        {
            uint value = n < 256 ? (uint)n : table[n - 256];
            for (int bit = 0; bit < 8; bit++)
            {
                value = (value >> 1) ^ (value % 2 * Polynomial);
            }

            table[n] = value;
        }

        return table;
    }
}
