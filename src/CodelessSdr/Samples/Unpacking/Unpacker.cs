using CodelessSdr.Dsp;

namespace CodelessSdr.Samples.Unpacking;

/// <summary>
/// Turns one channel's stored bytes into planar floats. Every format is a run of equal frames, each holding one or more samples of
/// the channel at fixed bit positions, so one kernel serves them all. Values keep their stored scale. It has no state.
/// </summary>
internal sealed class Unpacker
{
    private readonly Lazy<FieldGather> inPhase;
    private readonly Lazy<FieldGather>? quadrature;

    /// <summary>Describes a channel by the fields of its samples in a frame, the earliest first. A real channel has no Q.</summary>
    public Unpacker(int frameBytes, (BitField[] Fields, Coding Coding) i, (BitField[] Fields, Coding Coding)? q = null)
    {
        (FrameBytes, FrameSamples, Coding) = (frameBytes, i.Fields.Length, i.Coding);
        inPhase = new(() => new FieldGather(frameBytes, i.Fields, i.Coding));
        quadrature = q is var (fields, coding) ? new(() => new FieldGather(frameBytes, fields, coding)) : null;
        bool IsWord(BitField[] part, int start) =>
            part is [{ SkipBits: 0 } only] && only.Bytes.AsSpan().SequenceEqual(BitField.Word(start, frameBytes / 2));
        if (Coding is { Kind: CodingKind.TwosComplement or CodingKind.OffsetBinary, Bits: 8 or 16 } && frameBytes == Coding.Bits / 4
            && q is var (qFields, qCoding) && IsWord(i.Fields, 0) && IsWord(qFields, frameBytes / 2))
        {
            Integers = new IntegerLayout(
                Coding.Bits, Coding.Kind == CodingKind.OffsetBinary, (Coding.Scale, Coding.Bias), (qCoding.Scale, qCoding.Bias));
        }
    }

    public int FrameBytes { get; }

    public int FrameSamples { get; }

    /// <summary>The coding of I. That of Q differs at most in sign.</summary>
    public Coding Coding { get; }

    /// <summary>The layout, if the frames hold nothing but this channel's I and Q as plain integers.</summary>
    public IntegerLayout? Integers { get; }

    public bool IsComplex => quadrature is not null;

    /// <summary>Unpacks every whole frame, and returns the count of samples. A real channel leaves <paramref name="q"/> alone.</summary>
    public int Unpack(ReadOnlySpan<byte> bytes, Span<float> i, Span<float> q)
    {
        int count = bytes.Length / FrameBytes * FrameSamples;
        inPhase.Value.Unpack(bytes, i[..count]);
        quadrature?.Value.Unpack(bytes, q[..count]);
        return count;
    }
}
