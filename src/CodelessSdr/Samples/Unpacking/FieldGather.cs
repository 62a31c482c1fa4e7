using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Samples.Unpacking;

/// <summary>
/// Extracts one component from a run of frames. A plan made once says, for each vector of samples, which bytes to shuffle into each
/// 32-bit lane and how far to shift them so that the code stands at the top. Layouts too sparse for that take the scalar twin.
/// </summary>
internal sealed unsafe class FieldGather
{
    private const int TableBits = 4;

    /// <summary>To the vectors this kind means whole bytes. Other signed codes go as offset binary, with nothing to flip.</summary>
    private const CodingKind Whole = CodingKind.TwosComplement;

    /// <summary>What a byte shuffle takes to mean zeros.</summary>
    private const long ClearBytes = 0x80808080;

    /// <summary>
    /// A step of the plan is a vector each of the words to pick, the bytes to pick and the shifts, and then its byte offset.
    /// </summary>
    private const int Words = 0, Bytes = 16, Shifts = 32, Origin = 48, StepInts = 64;

    private readonly int frameBytes, groupSamples, reachBytes, planStart, planInts;
    private readonly BitField[] fields;
    private readonly Coding coding;
    private readonly int[] plan = [];
    private readonly Constants constants;

    /// <summary>Signed codes of whole bytes, which the byte shuffle alone puts at the top of a clear lane.</summary>
    private readonly bool whole;

    /// <summary>Plans for vectors of at most so many lanes; 1 forces the scalar twin.</summary>
    public FieldGather(int frameBytes, BitField[] fields, Coding coding, int maxLanes = 16)
    {
        (this.frameBytes, this.fields, this.coding) = (frameBytes, fields, coding);
        bool table = coding.Kind == CodingKind.Table;
        if (fields.Any(field => field.Bytes.Length > 4) || (table && coding.Bits > TableBits))
        {
            return;
        }

        whole = coding.Kind == CodingKind.TwosComplement && fields.All(field => 8 * field.Bytes.Length == coding.Bits);

        // Eight-byte frames of one sample, such as cf32, are first narrowed to the half that holds the field.
        int half = fields[0].Bytes[0] / 4;
        bool narrow = frameBytes == 8 && fields.Length == 1 && fields[0].Bytes.All(place => place / 4 == half);
        int widest = Avx512BW.IsSupported ? 16 : Avx2.IsSupported ? 8 : Vector128.IsHardwareAccelerated ? 4 : 1;
        for (int lanes = Math.Min(widest, maxLanes); lanes >= 4 && Lanes == 1; lanes /= 2)
        {
            groupSamples = fields.Length * lanes / Math.Min(lanes, fields.Length & -fields.Length);
            if (!(lanes == 8 && coding.Levels.Length > 8) && Plan(lanes, narrow) is { } steps)
            {
                // Pinned, so that it stays aligned to the cache lines.
                plan = GC.AllocateArray<int>(steps.Length + 16, pinned: true);
                (planStart, planInts, Lanes) = ((int)(-(nint)Unsafe.AsPointer(ref plan[0]) & 63) / sizeof(int), steps.Length, lanes);
                steps.CopyTo(plan, planStart);
                reachBytes = steps.Where((_, n) => n % StepInts == Origin).Max() + (lanes * (narrow ? 8 : 4));
            }
        }

        int[] levels = [.. Enumerable.Range(0, 16).Select(code => table ? coding.Levels[code >> (TableBits - coding.Bits)] : 0)];
        constants = new Constants(
            narrow ? 32 * half : -1,
            coding.Kind == CodingKind.OffsetBinary ? int.MinValue : 0,
            table ? 24 : 32 - coding.Bits,
            whole ? float.ScaleB(coding.Scale, coding.Bits - 32) : coding.Scale,
            coding.Bias,
            [.. levels.Select(level => (level * coding.Scale) + coding.Bias)],
            Vector128.Create<sbyte>([.. levels.Select(level => (sbyte)level)]).AsByte());
    }

    private interface IWidth
    {
        static abstract int Lanes { get; }

        /// <summary>Takes a step of the plan into registers.</summary>
        void Select(int* step);

        void Step(byte* source, float* destination, CodingKind kind, bool narrow);
    }

    /// <summary>The samples that one instruction handles.</summary>
    public int Lanes { get; } = 1;

    /// <summary>Fills the destination, which holds a whole number of frames' samples.</summary>
    public void Unpack(ReadOnlySpan<byte> bytes, Span<float> destination)
    {
        int done = Lanes switch
        {
            16 => Run(new Width512(constants), bytes, destination),
            8 => Run(new Width256(constants), bytes, destination),
            4 => Run(new Width128(constants), bytes, destination),
            _ => 0,
        };
        for (int start = done / fields.Length * frameBytes; done < destination.Length; start += frameBytes)
        {
            foreach (BitField field in fields)
            {
                ulong word = 0;
                foreach (int place in field.Bytes)
                {
                    word = (word << 8) | bytes[start + place];
                }

                destination[done++] = coding.Decode(word << (64 - (8 * field.Bytes.Length) + field.SkipBits));
            }
        }
    }

    /// <summary>Each four samples must lie within 16 bytes, and each vector's within its own size. Null if they do not.</summary>
    private int[]? Plan(int lanes, bool narrow)
    {
        var steps = new int[groupSamples / lanes * StepInts];
        for (int first = 0; first < groupSamples; first += lanes)
        {
            int[][] places = [.. Enumerable.Range(first, lanes).Select(n => fields[n % fields.Length].Bytes
                .Select(place => narrow ? (4 * n) + (place % 4) : (n / fields.Length * frameBytes) + place).ToArray())];
            Span<int> step = steps.AsSpan(first / lanes * StepInts, StepInts);
            int origin = step[Origin] = places.Min(sample => sample.Min()) & ~3;
            for (int lane = 0; lane < lanes; lane++)
            {
                int quad = places.Skip(lane & ~3).Take(4).Min(sample => sample.Min()) & ~3;
                if (places[lane].Max() >= Math.Min(quad + 16, origin + (4 * lanes)))
                {
                    return null;
                }

                int skip = fields[(first + lane) % fields.Length].SkipBits;
                step[Words + lane] = (((quad - origin) / 4) + (lane % 4)) % lanes;
                step[Bytes + lane] = places[lane].Select((place, n) => (place - quad) << (24 - (8 * n))).Sum()
                    | (int)(ClearBytes >> (8 * places[lane].Length));
                step[Shifts + lane] = lanes == 4 ? 1 << skip : skip;
            }
        }

        return steps;
    }

    /// <summary>Each case inlines its own copy of the loop, which then has no branch in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Run<TWidth>(TWidth width, ReadOnlySpan<byte> bytes, Span<float> destination)
        where TWidth : struct, IWidth
    {
        nint groupBytes = groupSamples / fields.Length * (nint)frameBytes;
        int groups = bytes.Length < reachBytes ? 0 : (int)((bytes.Length - reachBytes) / groupBytes) + 1;
        int count = Math.Min(groups, destination.Length / groupSamples) * groupSamples;
        fixed (byte* source = bytes)
        fixed (float* output = destination)
        {
            switch (coding.Kind == CodingKind.TwosComplement && !whole ? CodingKind.OffsetBinary : coding.Kind, constants.NarrowShift >= 0)
            {
                case (Whole, false): Loop(width, source, groupBytes, output, count, Whole, false); break;
                case (CodingKind.Table, false): Loop(width, source, groupBytes, output, count, CodingKind.Table, false); break;
                case (CodingKind.Float, true): Loop(width, source, groupBytes, output, count, CodingKind.Float, true); break;
                case (CodingKind.OffsetBinary, false):
                    Loop(width, source, groupBytes, output, count, CodingKind.OffsetBinary, false);
                    break;
                case var (kind, narrow): Loop(width, source, groupBytes, output, count, kind, narrow); break;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Loop<TWidth>(TWidth width, byte* source, nint groupBytes, float* output, int count, CodingKind kind, bool narrow)
        where TWidth : struct, IWidth
    {
        int* step = (int*)Unsafe.AsPointer(ref plan[planStart]), last = step + planInts;
        for (nint group = groupSamples; step < last; step += StepInts, output += TWidth.Lanes, count -= TWidth.Lanes)
        {
            // Each step is done for every group in turn, so that it is loaded once. Most plans have only one.
            width.Select(step);
            byte* from = source + step[Origin];
            for (float* to = output, end = output + count; to < end; to += group, from += groupBytes)
            {
                width.Step(from, to, kind, narrow);
            }
        }
    }

    /// <summary>The coding as vectors need it. A table is given for a lane's top four bits, as final values and as 8-bit levels.</summary>
    private readonly record struct Constants(
        int NarrowShift, int Flip, int SpareBits, float Scale, float Bias, float[] Values, Vector128<byte> Levels);

    private struct Width512(Constants c) : IWidth
    {
        private readonly Vector512<float> values = Vector512.Create(c.Values);
        private readonly Vector512<uint> flip = Vector512.Create((uint)c.Flip);
        private readonly Vector512<float> scale = Vector512.Create(c.Scale), bias = Vector512.Create(c.Bias);
        private readonly int half = c.NarrowShift, spareBits = c.SpareBits;
        private Vector512<uint> words, shifts;
        private Vector512<byte> bytes;

        public static int Lanes => 16;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Select(int* step)
        {
            words = Vector512.Load((uint*)step + Words);
            bytes = Vector512.Load((byte*)(step + Bytes));
            shifts = Vector512.Load((uint*)step + Shifts);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Step(byte* source, float* destination, CodingKind kind, bool narrow)
        {
            Vector512<ulong> loaded = Vector512.Load((ulong*)source);
            Vector512<uint> x = !narrow
                ? Avx512F.PermuteVar16x32(loaded.AsUInt32(), words)
                : Vector512.Narrow(loaded >> half, Vector512.Load((ulong*)source + 8) >> half);
            x = Avx512BW.Shuffle(x.AsByte(), bytes).AsUInt32();
            x = kind == Whole ? x : Avx512F.ShiftLeftLogicalVariable(x, shifts);
            if (kind == CodingKind.Table)
            {
                Avx512F.PermuteVar16x32(values, (x >> (32 - TableBits)).AsInt32()).Store(destination);
                return;
            }

            Vector512<int> code = kind == CodingKind.OffsetBinary ? (x ^ flip).AsInt32() >> spareBits : x.AsInt32();
            Vector512<float> number = kind == CodingKind.Float ? code.AsSingle() : Vector512.ConvertToSingle(code);
            Vector512.MultiplyAddEstimate(number, scale, bias).Store(destination);
        }
    }

    /// <summary>Its table has eight places, so codes of four bits take the next width.</summary>
    private struct Width256(Constants c) : IWidth
    {
        private readonly Vector256<float> values = Vector256.Create(
            c.Values[0], c.Values[2], c.Values[4], c.Values[6], c.Values[8], c.Values[10], c.Values[12], c.Values[14]);

        private readonly Vector256<uint> flip = Vector256.Create((uint)c.Flip);
        private readonly Vector256<float> scale = Vector256.Create(c.Scale), bias = Vector256.Create(c.Bias);
        private readonly int half = c.NarrowShift, spareBits = c.SpareBits;
        private Vector256<uint> words, shifts;
        private Vector256<byte> bytes;

        public static int Lanes => 8;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Select(int* step)
        {
            words = Vector256.Load((uint*)step + Words);
            bytes = Vector256.Load((byte*)(step + Bytes));
            shifts = Vector256.Load((uint*)step + Shifts);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Step(byte* source, float* destination, CodingKind kind, bool narrow)
        {
            Vector256<ulong> loaded = Vector256.Load((ulong*)source);
            Vector256<uint> x = !narrow
                ? Avx2.PermuteVar8x32(loaded.AsUInt32(), words)
                : Vector256.Narrow(loaded >> half, Vector256.Load((ulong*)source + 4) >> half);
            x = Avx2.Shuffle(x.AsByte(), bytes).AsUInt32();
            x = kind == Whole ? x : Avx2.ShiftLeftLogicalVariable(x, shifts);
            if (kind == CodingKind.Table)
            {
                Avx2.PermuteVar8x32(values, (x >> (33 - TableBits)).AsInt32()).Store(destination);
                return;
            }

            Vector256<int> code = kind == CodingKind.OffsetBinary ? (x ^ flip).AsInt32() >> spareBits : x.AsInt32();
            Vector256<float> number = kind == CodingKind.Float ? code.AsSingle() : Vector256.ConvertToSingle(code);
            Vector256.MultiplyAddEstimate(number, scale, bias).Store(destination);
        }
    }

    /// <summary>For any processor. It shifts by multiplying, as a shift per lane is not portable.</summary>
    private struct Width128(Constants c) : IWidth
    {
        private readonly Vector128<byte> levels = c.Levels;
        private readonly Vector128<uint> flip = Vector128.Create((uint)c.Flip);
        private readonly Vector128<float> scale = Vector128.Create(c.Scale), bias = Vector128.Create(c.Bias);
        private readonly int half = c.NarrowShift, spareBits = c.SpareBits;
        private Vector128<uint> shifts;
        private Vector128<byte> bytes;

        public static int Lanes => 4;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Select(int* step)
        {
            bytes = Vector128.Load((byte*)(step + Bytes));
            shifts = Vector128.Load((uint*)step + Shifts);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Step(byte* source, float* destination, CodingKind kind, bool narrow)
        {
            Vector128<ulong> loaded = Vector128.Load((ulong*)source);
            Vector128<uint> x = !narrow
                ? loaded.AsUInt32()
                : Vector128.Narrow(loaded >> half, Vector128.Load((ulong*)source + 2) >> half);
            x = Vector128.ShuffleNative(x.AsByte(), bytes).AsUInt32();
            x = kind == Whole ? x : x * shifts;
            x = kind == CodingKind.Table ? Vector128.ShuffleNative(levels, (x >> TableBits).AsByte()).AsUInt32() : x;
            Vector128<int> code = kind is CodingKind.OffsetBinary or CodingKind.Table ? (x ^ flip).AsInt32() >> spareBits : x.AsInt32();
            Vector128<float> number = kind == CodingKind.Float ? code.AsSingle() : Vector128.ConvertToSingle(code);
            Vector128.MultiplyAddEstimate(number, scale, bias).Store(destination);
        }
    }
}
