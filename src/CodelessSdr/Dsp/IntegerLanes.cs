using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace CodelessSdr.Dsp;

/// <summary>
/// The vector operations that take a lane's 32 bits for a word, or for a pair of signed 16-bit integers with the first in the low half.
/// Integers wrap.
/// </summary>
internal unsafe interface IIntegerLanes<T>
    where T : unmanaged, IIntegerLanes<T>
{
    /// <summary>All ones where a word's lowest bit is set, and zeros elsewhere.</summary>
    static abstract T MaskOfLowBit(T words);

    /// <summary>Shifts each word down by one bit.</summary>
    static abstract T DropLowBit(T words);

    /// <summary>((bits xor flip) &lt;&lt; shift) and mask, as a float.</summary>
    static abstract T BitField(T bits, T flip, int shift, int mask);

    /// <summary>2¹⁶ times the first of each pair, as a float.</summary>
    static abstract T First(T pairs);

    /// <summary>The same of the second.</summary>
    static abstract T Second(T pairs);

    /// <summary>Floats as 32-bit integers.</summary>
    static abstract T Truncate(T values);

    static abstract T PairAdd(T a, T b);

    static abstract T PairSubtract(T a, T b);

    /// <summary>Shifts both of each pair up.</summary>
    static abstract T PairShift(T pairs, int shift);

    /// <summary>Multiplies each by a factor over 2¹⁵, and rounds.</summary>
    static abstract T PairScale(T pairs, T factors);

    /// <summary>The same with factors in memory. The compiler folds a load into the instruction only where it is written there.</summary>
    static abstract T PairScale(T pairs, float* factors);

    /// <summary>The xor of some bits with a vector in memory, likewise.</summary>
    static abstract T Xor(T bits, T* source);

    /// <summary>Adds both products of two pairs to the 32-bit integer in c.</summary>
    static abstract T PairMultiplyAdd(T a, T b, T c);

    /// <summary>Shifts both of each pair up, and then down by 8.</summary>
    static abstract T SignedByte(T pairs, int shift);

    /// <summary>The second of a's pair, and the first of b's.</summary>
    static abstract T Straddle(T a, T b);

    /// <summary>Takes each byte from a place within its 128 bits. A place of 128 or more gives zero.</summary>
    static abstract T Shuffle(T bytes, T places);

    static abstract T operator ^(T a, T b);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MaskOfLowBit(Lanes512 words) => new((words.v.AsInt32() << 31 >> 31).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 DropLowBit(Lanes512 words) => new((words.v.AsUInt32() >>> 1).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 BitField(Lanes512 bits, Lanes512 flip, int shift, int mask) =>
        new(Vector512.ConvertToSingle(((bits.v ^ flip.v).AsInt32() << shift) & Vector512.Create(mask)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 First(Lanes512 pairs) => new(Vector512.ConvertToSingle(pairs.v.AsInt32() << 16));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Second(Lanes512 pairs) => new(Vector512.ConvertToSingle(pairs.v.AsInt32() & Vector512.Create(-1 << 16)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Truncate(Lanes512 values) => new(Vector512.ConvertToInt32Native(values.v).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 PairAdd(Lanes512 a, Lanes512 b) => new((a.v.AsInt16() + b.v.AsInt16()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 PairSubtract(Lanes512 a, Lanes512 b) => new((a.v.AsInt16() - b.v.AsInt16()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 PairShift(Lanes512 pairs, int shift) => new((pairs.v.AsInt16() << shift).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 PairScale(Lanes512 pairs, Lanes512 factors) =>
        new(Avx512BW.MultiplyHighRoundScale(pairs.v.AsInt16(), factors.v.AsInt16()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 PairScale(Lanes512 pairs, float* factors) =>
        new(Avx512BW.MultiplyHighRoundScale(pairs.v.AsInt16(), Vector512.Load((short*)factors)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Xor(Lanes512 bits, Lanes512* source) => new(bits.v ^ Vector512.Load((float*)source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 PairMultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new((Avx512BW.MultiplyAddAdjacent(a.v.AsInt16(), b.v.AsInt16()) + c.v.AsInt32()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 SignedByte(Lanes512 pairs, int shift) => new(((pairs.v.AsInt16() << shift) >> 8).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Straddle(Lanes512 a, Lanes512 b) => new(((a.v.AsUInt32() >> 16) | (b.v.AsUInt32() << 16)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Shuffle(Lanes512 bytes, Lanes512 places) =>
        new(Avx512BW.Shuffle(bytes.v.AsByte(), places.v.AsByte()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator ^(Lanes512 a, Lanes512 b) => new(a.v ^ b.v);
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MaskOfLowBit(Lanes256 words) => new((words.v.AsInt32() << 31 >> 31).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 DropLowBit(Lanes256 words) => new((words.v.AsUInt32() >>> 1).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 BitField(Lanes256 bits, Lanes256 flip, int shift, int mask) =>
        new(Vector256.ConvertToSingle(((bits.v ^ flip.v).AsInt32() << shift) & Vector256.Create(mask)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 First(Lanes256 pairs) => new(Vector256.ConvertToSingle(pairs.v.AsInt32() << 16));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Second(Lanes256 pairs) => new(Vector256.ConvertToSingle(pairs.v.AsInt32() & Vector256.Create(-1 << 16)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Truncate(Lanes256 values) => new(Vector256.ConvertToInt32Native(values.v).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 PairAdd(Lanes256 a, Lanes256 b) => new((a.v.AsInt16() + b.v.AsInt16()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 PairSubtract(Lanes256 a, Lanes256 b) => new((a.v.AsInt16() - b.v.AsInt16()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 PairShift(Lanes256 pairs, int shift) => new((pairs.v.AsInt16() << shift).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 PairScale(Lanes256 pairs, Lanes256 factors) =>
        new(Avx2.MultiplyHighRoundScale(pairs.v.AsInt16(), factors.v.AsInt16()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 PairScale(Lanes256 pairs, float* factors) =>
        new(Avx2.MultiplyHighRoundScale(pairs.v.AsInt16(), Vector256.Load((short*)factors)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Xor(Lanes256 bits, Lanes256* source) => new(bits.v ^ Vector256.Load((float*)source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 PairMultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new((Avx2.MultiplyAddAdjacent(a.v.AsInt16(), b.v.AsInt16()) + c.v.AsInt32()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 SignedByte(Lanes256 pairs, int shift) => new(((pairs.v.AsInt16() << shift) >> 8).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Straddle(Lanes256 a, Lanes256 b) => new(((a.v.AsUInt32() >> 16) | (b.v.AsUInt32() << 16)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Shuffle(Lanes256 bytes, Lanes256 places) => new(Avx2.Shuffle(bytes.v.AsByte(), places.v.AsByte()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator ^(Lanes256 a, Lanes256 b) => new(a.v ^ b.v);
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MaskOfLowBit(Lanes128 words) => new((words.v.AsInt32() << 31 >> 31).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 DropLowBit(Lanes128 words) => new((words.v.AsUInt32() >>> 1).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 BitField(Lanes128 bits, Lanes128 flip, int shift, int mask) =>
        new(Vector128.ConvertToSingle(((bits.v ^ flip.v).AsInt32() << shift) & Vector128.Create(mask)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 First(Lanes128 pairs) => new(Vector128.ConvertToSingle(pairs.v.AsInt32() << 16));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Second(Lanes128 pairs) => new(Vector128.ConvertToSingle(pairs.v.AsInt32() & Vector128.Create(-1 << 16)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Truncate(Lanes128 values) => new(Vector128.ConvertToInt32Native(values.v).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 PairAdd(Lanes128 a, Lanes128 b) => new((a.v.AsInt16() + b.v.AsInt16()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 PairSubtract(Lanes128 a, Lanes128 b) => new((a.v.AsInt16() - b.v.AsInt16()).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 PairShift(Lanes128 pairs, int shift) => new((pairs.v.AsInt16() << shift).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 PairScale(Lanes128 pairs, Lanes128 factors) => new((
        Ssse3.IsSupported ? Ssse3.MultiplyHighRoundScale(pairs.v.AsInt16(), factors.v.AsInt16())
        : AdvSimd.IsSupported ? AdvSimd.MultiplyRoundedDoublingSaturateHigh(pairs.v.AsInt16(), factors.v.AsInt16())
        : PlainPairScale(pairs.v.AsInt16(), factors.v.AsInt16())).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 PairScale(Lanes128 pairs, float* factors) => Ssse3.IsSupported
        ? new(Ssse3.MultiplyHighRoundScale(pairs.v.AsInt16(), Vector128.Load((short*)factors)).AsSingle())
        : PairScale(pairs, Load(factors));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Xor(Lanes128 bits, Lanes128* source) => new(bits.v ^ Vector128.Load((float*)source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 PairMultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => new((c.v.AsInt32() + (Sse2.IsSupported
        ? Sse2.MultiplyAddAdjacent(a.v.AsInt16(), b.v.AsInt16())
        : (a.v.AsInt32() >> 16) * (b.v.AsInt32() >> 16) + (a.v.AsInt32() << 16 >> 16) * (b.v.AsInt32() << 16 >> 16))).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 SignedByte(Lanes128 pairs, int shift) => new(((pairs.v.AsInt16() << shift) >> 8).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Straddle(Lanes128 a, Lanes128 b) => new(((a.v.AsUInt32() >> 16) | (b.v.AsUInt32() << 16)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Shuffle(Lanes128 bytes, Lanes128 places) => new((
        Ssse3.IsSupported ? Ssse3.Shuffle(bytes.v.AsByte(), places.v.AsByte())
        : Vector128.Shuffle(bytes.v.AsByte(), places.v.AsByte())).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator ^(Lanes128 a, Lanes128 b) => new(a.v ^ b.v);

    private static Vector128<short> PlainPairScale(Vector128<short> a, Vector128<short> b) => Vector128.Narrow(
        (Vector128.WidenLower(a) * Vector128.WidenLower(b) + Vector128.Create(1 << 14)) >> 15,
        (Vector128.WidenUpper(a) * Vector128.WidenUpper(b) + Vector128.Create(1 << 14)) >> 15);
}
