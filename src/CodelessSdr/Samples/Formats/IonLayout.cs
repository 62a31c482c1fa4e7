using System.Text.RegularExpressions;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Formats;

/// <summary>Where each stream's samples lie in one cycle of an ION block: its chunks, one after another.</summary>
internal sealed partial class IonLayout
{
    private const int MostCycleBytes = 4096, MostParts = 64, MostTableBits = 16;

    private readonly List<IonStream> streams = [];

    public IonLayout(IonElement block)
    {
        foreach (IonElement chunk in block.Parts("chunk", MostParts))
        {
            int wordBytes = (int)chunk["sizeword"].Integer(1, 8), words = (int)(chunk.Find("countwords")?.Integer(1, MostCycleBytes) ?? 1);
            if (CycleBytes + (wordBytes * words) > MostCycleBytes)
            {
                throw block.Error($"has chunks of more than {MostCycleBytes} bytes", "Use a smaller chunk and more cycles.");
            }

            bool bigEndian = chunk.Chooses("endian", "Little", "Big");
            bool reversed = chunk.Chooses("wordshift", "Left", "Right") || chunk.Chooses("shift", "Left", "Right");
            Place(chunk, [.. Enumerable.Range(0, words)
                .SelectMany(n => BitField.Word(CycleBytes + ((reversed ? words - 1 - n : n) * wordBytes), wordBytes, bigEndian))]);
            CycleBytes += wordBytes * words;
        }
    }

    public int CycleBytes { get; }

    public IReadOnlyList<IonStream> Streams => streams;

    /// <summary>The unpacker that gives a stream as I + jQ, or mirrored as I − jQ.</summary>
    public Unpacker Unpacker(IonStream stream, bool mirrored)
    {
        Coding coding = CodingOf(stream.Element);
        string format = stream.Format;
        (BitField[], Coding) Part(char letter, bool flip)
        {
            int skip = format[0] == letter ? 0 : coding.Bits;
            bool negated = format.Contains($"{letter}N", StringComparison.Ordinal) || format == "IFN";
            BitField[] fields = [.. stream.Samples.Select(at => BitField.At(at.ByteOrder, at.Bit + skip, coding.Bits))];
            return (fields, negated != flip ? coding.Negated() : coding);
        }

        return new Unpacker(CycleBytes, Part('I', false), stream.IsComplex ? Part('Q', mirrored) : null);
    }

    private static Coding CodingOf(IonElement stream)
    {
        int bits = (int)stream["quantization"].Integer(1, 64);
        string name = stream["encoding"].Text.ToUpperInvariant();

        // A final A asks for odd levels, which are symmetric about zero.
        (int scale, int bias) = name.EndsWith('A') ? (2, 1) : (1, 0);
        Coding Table(Func<int, int> level) => Coding.Table([.. Enumerable.Range(0, 1 << bits).Select(level)]);
        int Signed(int sign, int magnitude) => (1 - (2 * sign)) * ((scale * magnitude) + bias);
        int half = 1 << (bits - 1);
        return (name, bits) switch
        {
            ("SIGN", 1) => Coding.Table(1, -1),
            ("TC" or "TCA", <= 32) or ("INT8", 8) or ("INT16", 16) or ("INT32", 32) =>
                new Coding(CodingKind.TwosComplement, bits, scale, bias),
            ("OB" or "OBA", <= 32) => new Coding(CodingKind.OffsetBinary, bits, scale, bias),
            ("SM" or "SMA", <= MostTableBits) => Table(code => Signed(code / half, code % half)),
            ("MS" or "MSA", <= MostTableBits) => Table(code => Signed(code % 2, code / 2)),
            ("OG" or "OGA", <= MostTableBits) => Table(code => (scale * (FromGray(code) - half)) + bias),
            ("FP" or "FLOAT" or "DOUBLE", 32 or 64) => new Coding(CodingKind.Float, bits),
            _ => throw stream["encoding"].Error(
                $"is unknown, or cannot have {bits} bits", "Use SIGN, FP, or TC, OB, SM, MS or OG with or without a final A."),
        };
    }

    private static int FromGray(int code) => code == 0 ? 0 : code ^ FromGray(code >> 1);

    [GeneratedRegex("^(IFN?|IN?QN?|QN?IN?)$")]
    private static partial Regex FormatPattern();

    /// <summary>The lumps fill a chunk from its top bit, over and over while they fit.</summary>
    private void Place(IonElement chunk, int[] byteOrder)
    {
        (IonElement Element, IonStream[] Streams)[] lumps =
            [.. chunk.Parts("lump", MostParts).Select(lump => (lump, StreamsOf(lump)))];
        int patternBits = lumps.Sum(lump => lump.Streams.Sum(stream => stream.PackedBits));
        int repeats = Math.DivRem(8 * byteOrder.Length, patternBits, out int spare);
        if (repeats == 0)
        {
            throw chunk.Error(
                $"has {8 * byteOrder.Length} bits, but its streams need {patternBits}", "Correct sizeword, countwords or packedbits.");
        }

        bool[] backwards = [.. lumps.Select(lump => lump.Element.Chooses("shift", "Left", "Right"))];
        int head = chunk.Chooses("padding", "Tail", "Head") ? spare : 0;
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            int within = head;
            for (int n = 0; n < lumps.Length; n++)
            {
                foreach (IonStream stream in lumps[n].Streams)
                {
                    int start = within + ((backwards[n] ? repeats - 1 - repeat : repeat) * patternBits);
                    stream.Samples.AddRange(stream.SampleStarts.Select(bit => (byteOrder, start + bit)));
                    within += stream.PackedBits;
                }
            }
        }
    }

    /// <summary>A lump's streams. One that has come before, in another lump or chunk, goes on where it left off.</summary>
    private IonStream[] StreamsOf(IonElement lump)
    {
        int earlier = streams.Count;
        return [.. lump.Parts("stream", MostParts).Select(element =>
        {
            IonStream stream = Describe(element);
            if (streams.Take(earlier).FirstOrDefault(stream.Continues) is { } same)
            {
                return stream with { Samples = same.Samples };
            }

            streams.Add(stream);
            return streams.Count <= MostParts ? stream : throw lump.Error($"makes more than {MostParts} streams", "Split the recording.");
        })];
    }

    private static IonStream Describe(IonElement stream)
    {
        string format = stream["format"].Text.ToUpperInvariant();
        if (!FormatPattern().IsMatch(format))
        {
            throw stream["format"].Error("is unknown", "Use IF, IQ or QI, with n after each part that is negated.");
        }

        const int MostBits = 8 * MostCycleBytes;
        int factor = (int)(stream.Find("ratefactor")?.Integer(1, 1024) ?? 1);
        int sampleBits = (int)stream["quantization"].Integer(1, 64) * (format.Contains('Q') ? 2 : 1);
        int packedBits = (int)(stream.Find("packedbits")?.Integer(sampleBits, MostBits) ?? factor * sampleBits);

        // Files count packedbits for all of a lump's samples, but the schema's note says for each, so a count too small is read that way.
        (int groups, int each) = packedBits >= factor * sampleBits ? (1, factor) : (factor, 1);
        int lead = stream.Chooses("alignment", "Left", "Right") ? packedBits - (each * sampleBits) : 0;
        int[] starts = [.. Enumerable.Range(0, factor).Select(n => (n / each * packedBits) + lead + (n % each * sampleBits))];
        if (stream.Chooses("shift", "Left", "Right"))
        {
            Array.Reverse(starts);
        }

        return new IonStream(stream, format, Math.Min(groups * packedBits, MostBits + 1), starts, []);
    }
}

/// <summary>One stream of an ION block.</summary>
/// <param name="Element">Its definition.</param>
/// <param name="Format">Its order of components, in capitals, such as IQN.</param>
/// <param name="PackedBits">Its share of a lump.</param>
/// <param name="SampleStarts">The first bit of each sample in that share, the earliest first.</param>
/// <param name="Samples">The first bit of each sample in a cycle, with the order of its chunk's bytes.</param>
internal sealed record IonStream(
    IonElement Element, string Format, int PackedBits, int[] SampleStarts, List<(int[] ByteOrder, int Bit)> Samples)
{
    public bool IsComplex => Format.Contains('Q');

    /// <summary>Whether this is the same stream as one that came before.</summary>
    public bool Continues(IonStream earlier)
    {
        bool Same(string name) => Element.Find(name)?.Text == earlier.Element.Find(name)?.Text;
        return Element.Id is not null && Element.Id == earlier.Element.Id
            && (Same("quantization") && Same("encoding") && Same("ratefactor") && Format == earlier.Format
                ? true
                : throw Element.Error("is defined twice in different ways", "Give each stream its own id."));
    }
}
