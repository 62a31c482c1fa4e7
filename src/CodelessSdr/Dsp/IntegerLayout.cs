using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Complex samples as most radios store them: I and then Q, each a little-endian integer of 8 or 16 bits. A component's value is its
/// signed integer × scale + bias.
/// </summary>
/// <param name="Bits">The size of a component.</param>
/// <param name="IsOffsetBinary">Whether a component's top bit must be flipped to give the signed integer.</param>
/// <param name="I">The scale and the bias of I.</param>
/// <param name="Q">Those of Q, which are negated for a mirrored band.</param>
internal sealed record IntegerLayout(int Bits, bool IsOffsetBinary, (float Scale, float Bias) I, (float Scale, float Bias) Q)
{
    public int SampleBytes => Bits / 4;

    /// <summary>What to xor 32 bits of samples with to make their components signed.</summary>
    public int SignBits => !IsOffsetBinary ? 0 : unchecked((int)(Bits == 8 ? 0x8080_8080 : 0x8000_8000));

    /// <summary>Fills the destination with the first samples of some bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Unpack(ReadOnlySpan<byte> bytes, Planes destination)
    {
        ReadOnlySpan<Vector<int>> words = MemoryMarshal.Cast<byte, Vector<int>>(bytes[..(destination.Length * SampleBytes)]);
        Span<Vector<float>> re = MemoryMarshal.Cast<float, Vector<float>>(destination.Re);
        Span<Vector<float>> im = MemoryMarshal.Cast<float, Vector<float>>(destination.Im);
        Vector<float> scaleI = new(I.Scale), biasI = new(I.Bias), scaleQ = new(Q.Scale), biasQ = new(Q.Bias);
        (Vector<int> signs, bool narrow, int done) = (new(SignBits), Bits == 8, 0);
        foreach (Vector<int> word in words)
        {
            if (narrow)
            {
                Vector<short> pairs = Vector.AsVectorInt16(word ^ signs);
                Vector.Widen((pairs << 8) >> 8, out Vector<int> firstI, out Vector<int> secondI);
                Vector.Widen(pairs >> 8, out Vector<int> firstQ, out Vector<int> secondQ);
                (re[done], im[done++]) = (Value(firstI, scaleI, biasI), Value(firstQ, scaleQ, biasQ));
                (re[done], im[done++]) = (Value(secondI, scaleI, biasI), Value(secondQ, scaleQ, biasQ));
            }
            else
            {
                (re[done], im[done++]) = (Value(((word ^ signs) << 16) >> 16, scaleI, biasI), Value((word ^ signs) >> 16, scaleQ, biasQ));
            }
        }

        for (int n = done * Vector<float>.Count; n < destination.Length; n++)
        {
            destination.Re[n] = Component(bytes, 2 * n) * I.Scale + I.Bias;
            destination.Im[n] = Component(bytes, 2 * n + 1) * Q.Scale + Q.Bias;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Value(Vector<int> code, Vector<float> scale, Vector<float> bias) =>
        Vector.MultiplyAddEstimate(Vector.ConvertToSingle(code), scale, bias);

    private int Component(ReadOnlySpan<byte> bytes, int index) =>
        Bits == 8 ? (sbyte)(bytes[index] ^ SignBits) : (short)(MemoryMarshal.Cast<byte, short>(bytes)[index] ^ SignBits);
}
