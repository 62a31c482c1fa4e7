using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace CodelessSdr.Dsp;

/// <summary>The vector operations that the kernels need, so that each kernel has one body for every width.</summary>
internal unsafe interface ILanes<T> : IIntegerLanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>Whether the processor has 32 vector registers rather than 16.</summary>
    static abstract bool ManyRegisters { get; }

    static abstract T Load(float* source);

    static abstract T All(float value);

    static abstract void Store(T value, float* destination);

    /// <summary>a × b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>c − a × b, likewise.</summary>
    static abstract T MultiplySubtract(T a, T b, T c);

    static abstract float Total(T value);

    /// <summary>a0 b0 a1 b1, within each 128 bits.</summary>
    static abstract T ZipLow(T a, T b);

    /// <summary>a2 b2 a3 b3, within each 128 bits.</summary>
    static abstract T ZipHigh(T a, T b);

    /// <summary>a0 a2 a4 … b0 b2 b4 …</summary>
    static abstract T Evens(T a, T b);

    /// <summary>Four floats from each of places that lie a stride apart.</summary>
    static abstract T LoadQuads(float* source, nint stride);

    /// <summary>Four floats from each of the places that every fourth offset, in bytes, gives.</summary>
    static abstract T GatherQuads(byte* source, int* offsets);

    static abstract void StoreQuads(T value, float* destination, nint stride);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);
}

internal static class Lanes
{
    /// <summary>The complex product (a + jb)(c + jd).</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Multiply<T>(T a, T b, T c, T d, out T re, out T im)
        where T : unmanaged, ILanes<T>
    {
        re = T.MultiplySubtract(b, d, a * c);
        im = T.MultiplyAdd(a, d, b * c);
    }

    /// <summary>Transposes each square of four by four.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Transpose<T>(T a, T b, T c, T d, out T r0, out T r1, out T r2, out T r3)
        where T : unmanaged, ILanes<T>
    {
        T acLow = T.ZipLow(a, c), acHigh = T.ZipHigh(a, c), bdLow = T.ZipLow(b, d), bdHigh = T.ZipHigh(b, d);
        r0 = T.ZipLow(acLow, bdLow);
        r1 = T.ZipHigh(acLow, bdLow);
        r2 = T.ZipLow(acHigh, bdHigh);
        r3 = T.ZipHigh(acHigh, bdHigh);
    }
}

internal readonly unsafe partial struct Lanes512(Vector512<float> vector) : ILanes<Lanes512>
{
    private readonly Vector512<float> v = vector;

    public static int Count => 16;

    public static bool ManyRegisters => true;

    [MethodImpl(AggressiveInlining)] public static Lanes512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)] public static Lanes512 All(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)] public static void Store(Lanes512 value, float* destination) => value.v.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) => new(Avx512F.FusedMultiplyAdd(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplySubtract(Lanes512 a, Lanes512 b, Lanes512 c) => new(Avx512F.FusedMultiplyAddNegated(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)] public static float Total(Lanes512 value) => Vector256.Sum(value.v.GetLower() + value.v.GetUpper());

    [MethodImpl(AggressiveInlining)] public static Lanes512 ZipLow(Lanes512 a, Lanes512 b) => new(Avx512F.UnpackLow(a.v, b.v));

    [MethodImpl(AggressiveInlining)] public static Lanes512 ZipHigh(Lanes512 a, Lanes512 b) => new(Avx512F.UnpackHigh(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Evens(Lanes512 a, Lanes512 b) =>
        new(Avx512F.PermuteVar16x32x2(a.v, Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30), b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 LoadQuads(float* source, nint stride)
    {
        // Vector512.Create of two halves goes through the stack.
        Vector512<float> quads = Vector256.Create(Vector128.Load(source), Vector128.Load(source + stride)).ToVector512Unsafe();
        quads = Avx512F.InsertVector128(quads, Vector128.Load(source + 2 * stride), 2);
        return new(Avx512F.InsertVector128(quads, Vector128.Load(source + 3 * stride), 3));
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreQuads(Lanes512 value, float* destination, nint stride)
    {
        Lanes256.StoreQuads(new(value.v.GetLower()), destination, stride);
        Lanes256.StoreQuads(new(value.v.GetUpper()), destination + 2 * stride, stride);
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 GatherQuads(byte* source, int* offsets)
    {
        Vector512<float> quads =
            Vector256.Create(Vector128.Load((float*)(source + offsets[0])), Vector128.Load((float*)(source + offsets[4])))
                .ToVector512Unsafe();
        quads = Avx512F.InsertVector128(quads, Vector128.Load((float*)(source + offsets[8])), 2);
        return new(Avx512F.InsertVector128(quads, Vector128.Load((float*)(source + offsets[12])), 3));
    }

    [MethodImpl(AggressiveInlining)] public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(Avx512F.Add(a.v, b.v));

    [MethodImpl(AggressiveInlining)] public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(Avx512F.Subtract(a.v, b.v));

    [MethodImpl(AggressiveInlining)] public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(Avx512F.Multiply(a.v, b.v));
}

internal readonly unsafe partial struct Lanes256(Vector256<float> vector) : ILanes<Lanes256>
{
    private readonly Vector256<float> v = vector;

    public static int Count => 8;

    public static bool ManyRegisters => Avx512F.VL.IsSupported;

    [MethodImpl(AggressiveInlining)] public static Lanes256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)] public static Lanes256 All(float value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)] public static void Store(Lanes256 value, float* destination) => value.v.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MultiplySubtract(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a.v, b.v, c.v) : c.v - a.v * b.v);

    [MethodImpl(AggressiveInlining)] public static float Total(Lanes256 value) => Vector256.Sum(value.v);

    [MethodImpl(AggressiveInlining)] public static Lanes256 ZipLow(Lanes256 a, Lanes256 b) => new(Avx.UnpackLow(a.v, b.v));

    [MethodImpl(AggressiveInlining)] public static Lanes256 ZipHigh(Lanes256 a, Lanes256 b) => new(Avx.UnpackHigh(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Evens(Lanes256 a, Lanes256 b) => new(Avx2.Permute4x64(Avx.Shuffle(a.v, b.v, 0x88).AsDouble(), 0xD8).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 LoadQuads(float* source, nint stride) =>
        new(Vector256.Create(Vector128.Load(source), Vector128.Load(source + stride)));

    [MethodImpl(AggressiveInlining)]
    public static void StoreQuads(Lanes256 value, float* destination, nint stride)
    {
        value.v.GetLower().Store(destination);
        value.v.GetUpper().Store(destination + stride);
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 GatherQuads(byte* source, int* offsets) =>
        new(Vector256.Create(Vector128.Load((float*)(source + offsets[0])), Vector128.Load((float*)(source + offsets[4]))));

    [MethodImpl(AggressiveInlining)] public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)] public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)] public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);
}

/// <summary>SSE or NEON, and plain code where there is neither.</summary>
internal readonly unsafe partial struct Lanes128(Vector128<float> vector) : ILanes<Lanes128>
{
    private readonly Vector128<float> v = vector;

    public static int Count => 4;

    public static bool ManyRegisters => AdvSimd.Arm64.IsSupported || Avx512F.VL.IsSupported;

    [MethodImpl(AggressiveInlining)] public static Lanes128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)] public static Lanes128 All(float value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)] public static void Store(Lanes128 value, float* destination) => value.v.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplySubtract(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(-a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)] public static float Total(Lanes128 value) => Vector128.Sum(value.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 ZipLow(Lanes128 a, Lanes128 b) => new(
        Sse.IsSupported ? Sse.UnpackLow(a.v, b.v)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a.v, b.v)
        : Vector128.Create(a.v[0], b.v[0], a.v[1], b.v[1]));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 ZipHigh(Lanes128 a, Lanes128 b) => new(
        Sse.IsSupported ? Sse.UnpackHigh(a.v, b.v)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a.v, b.v)
        : Vector128.Create(a.v[2], b.v[2], a.v[3], b.v[3]));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Evens(Lanes128 a, Lanes128 b) => new(
        Sse.IsSupported ? Sse.Shuffle(a.v, b.v, 0x88)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.UnzipEven(a.v, b.v)
        : Vector128.Create(a.v[0], a.v[2], b.v[0], b.v[2]));

    [MethodImpl(AggressiveInlining)] public static Lanes128 LoadQuads(float* source, nint stride) => Load(source);

    [MethodImpl(AggressiveInlining)]
    public static void StoreQuads(Lanes128 value, float* destination, nint stride) => Store(value, destination);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 GatherQuads(byte* source, int* offsets) => Load((float*)(source + offsets[0]));

    [MethodImpl(AggressiveInlining)] public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)] public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)] public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);
}
