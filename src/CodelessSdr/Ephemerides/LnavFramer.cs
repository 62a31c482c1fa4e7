using static CodelessSdr.Ephemerides.LnavFields;

namespace CodelessSdr.Ephemerides;

/// <summary>The last ten words of a navigation message, all with good parity.</summary>
/// <param name="Data">Their data bits.</param>
/// <param name="Start">The word that begins a subframe, which is 0 for a whole one.</param>
/// <param name="Bits">How many bits have come, up to their end.</param>
/// <param name="SecondsOfWeek">The satellite's time at their end: a multiple of 0.6 s.</param>
/// <param name="Inverted">Whether the bits come inverted, so that the carrier phase is half a cycle off.</param>
internal sealed record LnavWords(uint[] Data, int Start, long Bits, double SecondsOfWeek, bool Inverted);

/// <summary>
/// Finds the words and the time in one lock's bits. It trusts only ten words in a row with good parity, among which just one could
/// begin a subframe. Random bits pass that less than once in 10^20.
/// </summary>
internal sealed class LnavFramer
{
    private const int BitsPerWeek = SubframesPerWeek * BitsPerSubframe;

    /// <summary>The last 32 bits, as they stood after each of the last 300 pushes.</summary>
    private readonly uint[] history = new uint[BitsPerSubframe];
    private uint register;
    private long pushed;

    /// <summary>The bit of the week at which the first push began, once known.</summary>
    private long? origin;

    /// <summary>
    /// Takes the next bit, true for logic 1 in either polarity. The words come when the time is first certain, 6 to 6.6 s after the
    /// first good bit as a rule, and from then on at the last bit of each undamaged subframe.
    /// </summary>
    public LnavWords? Push(bool bit)
    {
        register = register << 1 | (bit ? 1u : 0);
        history[++pushed % BitsPerSubframe] = register;
        if (pushed < BitsPerSubframe + 2)
        {
            return null;
        }

        for (int i = WordsPerSubframe - 1; i >= 0; i--)
        {
            if (!LnavWord.IsValid(Word(i)))
            {
                return null;
            }
        }

        uint[] data = [.. Enumerable.Range(0, WordsPerSubframe).Select(i => LnavWord.Data(Word(i)))];
        int[] starts = [.. Enumerable.Range(0, WordsPerSubframe).Where(i => CouldStart(data, i))];
        if (starts is [0, ..] && OriginFrom(data, 0) == origin)
        {
            return Words(data, 0);
        }

        if (starts is not [< WordsPerSubframe - 1 and int start] || OriginFrom(data, start) == origin)
        {
            return null;
        }

        origin = OriginFrom(data, start);
        return Words(data, start);
    }

    /// <summary>One of the last ten words, from 0 for the oldest.</summary>
    private uint Word(int index) => history[(pushed + (index + 1) * LnavWord.Bits) % BitsPerSubframe];

    private bool CouldStart(uint[] data, int index)
    {
        // The words before the preamble and after it both end in two zeros, which shows the polarity.
        uint zeros = Word(index) >> LnavWord.Bits;
        ReadOnlySpan<uint> head = data.AsSpan(index);
        return zeros is 0 or 3 && Preamble.Read(head) == PreambleValue && (head.Length == 1 || (
            (Word(index + 1) & 3) == zeros && NextCount.Read(head) < SubframesPerWeek
            && SubframeId.Read(head) == (NextCount.Read(head) + SubframesPerFrame - 1) % SubframesPerFrame + 1));
    }

    private long OriginFrom(uint[] data, int start)
    {
        long bitOfWeek = (long)NextCount.Read(data.AsSpan(start)) * BitsPerSubframe - start * LnavWord.Bits;
        return (bitOfWeek - pushed % BitsPerWeek + 2L * BitsPerWeek) % BitsPerWeek;
    }

    private LnavWords Words(uint[] data, int start) =>
        new(data, start, pushed, (origin!.Value + pushed) % BitsPerWeek / (double)BitsPerSecond, Word(start) >> LnavWord.Bits != 0);
}
