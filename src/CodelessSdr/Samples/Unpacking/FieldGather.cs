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

    /// <summary>A step of the plan is its byte offset and then, a vector each, the words to pick, the bytes to pick and the shifts.</summary>
    private const int Words = 1, Bytes = 17, Shifts = 33, StepInts = 49;

    private readonly int frameBytes, groupSamples, reachBytes;
    private readonly BitField[] fields;
    private readonly Coding coding;
    private readonly int[] plan = [];
    private readonly Constants constants;

    /// <summary>Plans for vectors of at most so many lanes; 1 forces the scalar twin.</summary>
    public FieldGather(int frameBytes, BitField[] fields, Coding coding, int maxLanes = 16)
    {
        (this.frameBytes, this.fields, this.coding) = (frameBytes, fields, coding);
        bool table = coding.Kind == CodingKind.Table;
        if (fields.Any(field => field.Bytes.Length > 4) || (table && coding.Bits > TableBits))
        {
            return;
        }

        // Eight-byte frames of one sample, such as cf32, are first narrowed to the half that holds the field.
        int half = fields[0].Bytes[0] / 4;
        bool narrow = frameBytes == 8 && fields.Length == 1 && fields[0].Bytes.All(place => place / 4 == half);
        int widest = Avx512BW.IsSupported ? 16 : Avx2.IsSupported ? 8 : Vector128.IsHardwareAccelerated ? 4 : 1;
        for (int lanes = Math.Min(widest, maxLanes); lanes >= 4 && Lanes == 1; lanes /= 2)
        {
            groupSamples = fields.Length * lanes / Math.Min(lanes, fields.Length & -fields.Length);
            if (Plan(lanes, narrow) is { } steps)
            {
                (plan, Lanes) = (steps, lanes);
                reachBytes = steps.Where((_, n) => n % StepInts == 0).Max() + (lanes * (narrow ? 8 : 4));
            }
        }

        int[] levels = [.. Enumerable.Range(0, 16).Select(code => table ? coding.Levels[code >> (TableBits - coding.Bits)] : 0)];
        constants = new Constants(
            coding.Kind,
            narrow ? 32 * half : -1,
            coding.Kind == CodingKind.OffsetBinary ? int.MinValue : 0,
            table ? 24 : 32 - coding.Bits,
            coding.Scale,
            coding.Bias,
            Vector128.Create<sbyte>([.. levels.Select(level => (sbyte)level)]).AsByte());
    }

    private interface IWidth
    {
        static abstract int Lanes { get; }

        static abstract void Step(byte* source, int* step, Constants c, float* destination);
    }

    /// <summary>The samples that one instruction handles.</summary>
    public int Lanes { get; } = 1;

    /// <summary>Fills the destination, which holds a whole number of frames' samples.</summary>
    public void Unpack(ReadOnlySpan<byte> bytes, Span<float> destination)
    {
        int done = Lanes switch
        {
            16 => Run<Width512>(bytes, destination),
            8 => Run<Width256>(bytes, destination),
            4 => Run<Width128>(bytes, destination),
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
            int origin = step[0] = places.Min(sample => sample.Min()) & ~3;
            for (int lane = 0; lane < lanes; lane++)
            {
                int quad = places.Skip(lane & ~3).Take(4).Min(sample => sample.Min()) & ~3;
                if (places[lane].Max() >= Math.Min(quad + 16, origin + (4 * lanes)))
                {
                    return null;
                }

                int skip = fields[(first + lane) % fields.Length].SkipBits;
                step[Words + lane] = (((quad - origin) / 4) + (lane % 4)) % lanes;
                step[Bytes + lane] = places[lane].Select((place, n) => (place - quad) << (24 - (8 * n))).Sum();
                step[Shifts + lane] = lanes == 4 ? 1 << skip : skip;
            }
        }

        return steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Run<TWidth>(ReadOnlySpan<byte> bytes, Span<float> destination)
        where TWidth : struct, IWidth
    {
        int groupBytes = groupSamples / fields.Length * frameBytes;
        int groups = bytes.Length < reachBytes ? 0 : ((bytes.Length - reachBytes) / groupBytes) + 1;
        groups = Math.Min(groups, destination.Length / groupSamples);
        Constants c = constants;
        fixed (byte* first = bytes)
        fixed (int* steps = plan)
        fixed (float* output = destination)
        {
            int* step = steps, lastStep = steps + plan.Length;
            byte* source = first;
            for (float* next = output, end = output + (groups * groupSamples); next < end; next += TWidth.Lanes)
            {
                TWidth.Step(source + step[0], step, c, next);
                if ((step += StepInts) == lastStep)
                {
                    step = steps;
                    source += groupBytes;
                }
            }
        }

        return groups * groupSamples;
    }

    /// <summary>The coding as vectors need it. A table is looked up in a lane's top byte, and is then an 8-bit integer.</summary>
    private readonly record struct Constants(
        CodingKind Kind, int NarrowShift, int Flip, int SpareBits, float Scale, float Bias, Vector128<byte> Levels);

    private readonly struct Width512 : IWidth
    {
        public static int Lanes => 16;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Step(byte* source, int* step, Constants c, float* destination)
        {
            Vector512<ulong> loaded = Vector512.Load((ulong*)source);
            Vector512<uint> x = c.NarrowShift < 0
                ? Avx512F.PermuteVar16x32(loaded.AsUInt32(), Vector512.Load((uint*)step + Words))
                : Vector512.Narrow(loaded >> c.NarrowShift, Vector512.Load((ulong*)source + 8) >> c.NarrowShift);
            x = Avx512BW.Shuffle(x.AsByte(), Vector512.Load((byte*)(step + Bytes))).AsUInt32();
            x = Avx512F.ShiftLeftLogicalVariable(x, Vector512.Load((uint*)step + Shifts));
            x = c.Kind == CodingKind.Table
                ? Avx512BW.Shuffle(Vector512.Create(c.Levels), (x >> TableBits).AsByte()).AsUInt32()
                : x ^ Vector512.Create((uint)c.Flip);
            Vector512<float> number = c.Kind == CodingKind.Float ? x.AsSingle() : Vector512.ConvertToSingle(x.AsInt32() >> c.SpareBits);
            ((number * c.Scale) + Vector512.Create(c.Bias)).Store(destination);
        }
    }

    private readonly struct Width256 : IWidth
    {
        public static int Lanes => 8;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Step(byte* source, int* step, Constants c, float* destination)
        {
            Vector256<ulong> loaded = Vector256.Load((ulong*)source);
            Vector256<uint> x = c.NarrowShift < 0
                ? Avx2.PermuteVar8x32(loaded.AsUInt32(), Vector256.Load((uint*)step + Words))
                : Vector256.Narrow(loaded >> c.NarrowShift, Vector256.Load((ulong*)source + 4) >> c.NarrowShift);
            x = Avx2.Shuffle(x.AsByte(), Vector256.Load((byte*)(step + Bytes))).AsUInt32();
            x = Avx2.ShiftLeftLogicalVariable(x, Vector256.Load((uint*)step + Shifts));
            x = c.Kind == CodingKind.Table
                ? Avx2.Shuffle(Vector256.Create(c.Levels), (x >> TableBits).AsByte()).AsUInt32()
                : x ^ Vector256.Create((uint)c.Flip);
            Vector256<float> number = c.Kind == CodingKind.Float ? x.AsSingle() : Vector256.ConvertToSingle(x.AsInt32() >> c.SpareBits);
            ((number * c.Scale) + Vector256.Create(c.Bias)).Store(destination);
        }
    }

    /// <summary>For any processor. It shifts by multiplying, as a shift per lane is not portable.</summary>
    private readonly struct Width128 : IWidth
    {
        public static int Lanes => 4;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Step(byte* source, int* step, Constants c, float* destination)
        {
            Vector128<ulong> loaded = Vector128.Load((ulong*)source);
            Vector128<uint> x = c.NarrowShift < 0
                ? loaded.AsUInt32()
                : Vector128.Narrow(loaded >> c.NarrowShift, Vector128.Load((ulong*)source + 2) >> c.NarrowShift);
            x = Vector128.ShuffleNative(x.AsByte(), Vector128.Load((byte*)(step + Bytes))).AsUInt32();
            x *= Vector128.Load((uint*)step + Shifts);
            x = c.Kind == CodingKind.Table
                ? Vector128.ShuffleNative(c.Levels, (x >> TableBits).AsByte()).AsUInt32()
                : x ^ Vector128.Create((uint)c.Flip);
            Vector128<float> number = c.Kind == CodingKind.Float ? x.AsSingle() : Vector128.ConvertToSingle(x.AsInt32() >> c.SpareBits);
            ((number * c.Scale) + Vector128.Create(c.Bias)).Store(destination);
        }
    }
}
