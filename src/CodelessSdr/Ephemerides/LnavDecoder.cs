using CodelessSdr.Gps;
using CodelessSdr.Signals;
using static CodelessSdr.Ephemerides.LnavFields;

namespace CodelessSdr.Ephemerides;

/// <summary>What the navigation message has just told.</summary>
/// <param name="SecondsOfWeek">The satellite's time at the end of the bit just pushed: a multiple of 0.6 s.</param>
/// <param name="Inverted">Whether the bits come inverted, so that the carrier phase is half a cycle off.</param>
internal sealed record LnavReading(double SecondsOfWeek, bool Inverted)
{
    /// <summary>The week of <see cref="SecondsOfWeek"/>, without rollover, from the first subframe 1 on.</summary>
    public int? Week { get; init; }

    /// <summary>Whether the latest subframe has its alert flag set: the ranges may be worse than the satellite says.</summary>
    public bool Alert { get; init; }

    /// <summary>The six health bits, which are zero when all is well, from the first subframe 1 on.</summary>
    public int? Health { get; init; }

    /// <summary>Whether L2 P carries no data, from the first subframe 1 on.</summary>
    public bool? L2PDataOff { get; init; }

    /// <summary>An ephemeris that this subframe completed, and that differs from the last one given.</summary>
    public Ephemeris? Ephemeris { get; init; }

    /// <summary>The ionosphere terms, if this subframe held them.</summary>
    public Klobuchar? Klobuchar { get; init; }

    /// <summary>The leap seconds, if this subframe held them and the week is known.</summary>
    public LeapSeconds? LeapSeconds { get; init; }
}

/// <summary>
/// Decodes one satellite's legacy navigation message. It trusts only ten words in a row with good parity, among which just one could
/// begin a subframe. Random bits pass that less than once in 10^20.
/// </summary>
/// <param name="satellite">The satellite.</param>
/// <param name="era">Resolves the 10-bit week. Without it, the week lies from April 2019 to November 2038.</param>
internal sealed class LnavDecoder(SatelliteId satellite, WeekEra? era = null)
{
    private const int DefaultEraFirstWeek = 2048, BitsPerWeek = SubframesPerWeek * BitsPerSubframe;

    /// <summary>Parts further apart than this are not joined, because an issue number comes round again.</summary>
    private const int JoinBits = 600 * BitsPerSecond;

    /// <summary>The least √A that the specification allows. Below it the subframes hold no orbit.</summary>
    private const double LeastSqrtA = 2530;

    /// <summary>The last 32 bits, as they stood after each of the last 300 pushes.</summary>
    private readonly uint[] history = new uint[BitsPerSubframe];
    private readonly (uint[]? Data, long Pushed)[] parts = new (uint[]?, long)[3];
    private uint register;
    private long pushed;

    /// <summary>The bit of the week at which the first push began, once known.</summary>
    private long? origin;
    private GpsTime? lastTime;
    private Ephemeris? lastEphemeris;

    /// <summary>
    /// Takes the next bit, true for logic 1 in either polarity. A reading comes when the time is first certain, 6 to 6.6 s after the
    /// first good bit as a rule, and from then on at the last bit of each undamaged subframe.
    /// </summary>
    public LnavReading? Push(bool bit)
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
            return Read(data, 0);
        }

        if (starts is not [< WordsPerSubframe - 1 and int start] || OriginFrom(data, start) == origin)
        {
            return null;
        }

        origin = OriginFrom(data, start);
        return Read(data, start);
    }

    /// <summary>The ephemeris in the data bits of subframes 1, 2 and 3, which were sent at about a given time.</summary>
    internal static Ephemeris ReadEphemeris(SatelliteId satellite, GpsTime sent, uint[] first, uint[] second, uint[] third) => new()
    {
        Satellite = satellite,
        Transmitted = sent,
        CodesOnL2 = (int)CodesOnL2.Read(first),
        AccuracyMetres = AccuracyMetres[(int)Accuracy.Read(first)],
        Health = (int)Health.Read(first),
        Iodc = (int)(IodcHigh.Read(first) + IodcLow.Read(first)),
        L2PDataOff = L2PDataOff.Read(first) == 1,
        Tgd = Tgd.Read(first),
        Toc = sent.Nearest(Toc.Read(first)),
        Af2 = Af2.Read(first),
        Af1 = Af1.Read(first),
        Af0 = Af0.Read(first),
        Iode = (int)Iode2.Read(second),
        Crs = Crs.Read(second),
        DeltaN = DeltaN.Read(second),
        M0 = M0.Read(second),
        Cuc = Cuc.Read(second),
        Eccentricity = Eccentricity.Read(second),
        Cus = Cus.Read(second),
        SqrtA = SqrtA.Read(second),
        Toe = sent.Nearest(Toe.Read(second)),

        // The flag says only "more than 4 hours", and 6 is the least of those.
        FitHours = LongFit.Read(second) == 0 ? 4 : 6,
        Cic = Cic.Read(third),
        Omega0 = Omega0.Read(third),
        Cis = Cis.Read(third),
        I0 = I0.Read(third),
        Crc = Crc.Read(third),
        Omega = Omega.Read(third),
        OmegaDot = OmegaDot.Read(third),
        IDot = IDot.Read(third),
    };

    internal static Klobuchar ReadKlobuchar(uint[] data) => new(
        Alpha0.Read(data), Alpha1.Read(data), Alpha2.Read(data), Alpha3.Read(data),
        Beta0.Read(data), Beta1.Read(data), Beta2.Read(data), Beta3.Read(data));

    /// <summary>The leap second's week is sent in eight bits, and lies within 127 weeks while it matters.</summary>
    private static LeapSeconds ReadLeapSeconds(uint[] data, int week) => new(
        (int)LeapSecondsBefore.Read(data), (int)LeapSecondsAfter.Read(data), week + (sbyte)((int)LeapWeek.Read(data) - week),
        (int)LeapDay.Read(data));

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

    private LnavReading Read(uint[] data, int start)
    {
        double seconds = (origin!.Value + pushed) % BitsPerWeek / (double)BitsPerSecond;
        int id = start == 0 ? (int)SubframeId.Read(data) : 0;
        if (id is >= 1 and <= 3)
        {
            parts[id - 1] = (data, pushed);
        }

        lastTime = id == 1 ? GpsTime.FromWeek(FullWeek(Week.Read(data)), seconds) : lastTime?.Nearest(seconds);
        uint[]? first = parts[0].Data;
        bool utcPage = id == 4 && PageId.Read(data) == IonospherePageId;
        return new LnavReading(seconds, Inverted: Word(start) >> LnavWord.Bits != 0)
        {
            Week = lastTime?.Week,
            Alert = Alert.Read(data.AsSpan(start)) == 1,
            Health = first is null ? null : (int)Health.Read(first),
            L2PDataOff = first is null ? null : L2PDataOff.Read(first) == 1,
            Ephemeris = id is >= 1 and <= 3 ? NewEphemeris() : null,
            Klobuchar = utcPage ? ReadKlobuchar(data) : null,
            LeapSeconds = utcPage && lastTime is { } now ? ReadLeapSeconds(data, now.Week) : null,
        };
    }

    private int FullWeek(double week) => era?.Resolve((int)week).Week ?? DefaultEraFirstWeek + (int)week;

    private Ephemeris? NewEphemeris()
    {
        if (parts is not [({ } first, _), ({ } second, _), ({ } third, _)] || Array.Exists(parts, part => pushed - part.Pushed > JoinBits)
            || IodcLow.Read(first) != Iode2.Read(second) || Iode2.Read(second) != Iode3.Read(third) || SqrtA.Read(second) < LeastSqrtA)
        {
            return null;
        }

        Ephemeris ephemeris = ReadEphemeris(satellite, lastTime!.Value, first, second, third);
        return lastEphemeris is not null && ephemeris == lastEphemeris with { Transmitted = ephemeris.Transmitted }
            ? null
            : lastEphemeris = ephemeris;
    }
}
