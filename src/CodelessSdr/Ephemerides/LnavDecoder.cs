using CodelessSdr.Gps;
using CodelessSdr.Signals;
using static CodelessSdr.Ephemerides.LnavFields;

namespace CodelessSdr.Ephemerides;

/// <summary>What the navigation message has just told, with the time and polarity of its <see cref="LnavWords"/>.</summary>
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

/// <summary>Reads what the words of one satellite's legacy navigation message say.</summary>
/// <param name="satellite">The satellite.</param>
/// <param name="era">Resolves the 10-bit week. Without it, the week lies from April 2019 to November 2038.</param>
internal sealed class LnavDecoder(SatelliteId satellite, WeekEra? era = null)
{
    private const int DefaultEraFirstWeek = 2048;

    /// <summary>Parts further apart than this are not joined, because an issue number comes round again.</summary>
    private const int JoinBits = 600 * BitsPerSecond;

    /// <summary>The least √A that the specification allows. Below it the subframes hold no orbit.</summary>
    private const double LeastSqrtA = 2530;

    private readonly LnavWords?[] parts = new LnavWords?[3];
    private GpsTime? lastTime;
    private Ephemeris? lastEphemeris;

    public LnavReading Read(LnavWords words)
    {
        uint[] data = words.Data;
        int id = words.Start == 0 ? (int)SubframeId.Read(data) : 0;
        if (id is >= 1 and <= 3)
        {
            parts[id - 1] = words;
        }

        lastTime = id == 1 ? GpsTime.FromWeek(FullWeek(Week.Read(data)), words.SecondsOfWeek) : lastTime?.Nearest(words.SecondsOfWeek);
        uint[]? first = parts[0]?.Data;
        bool utcPage = id == 4 && PageId.Read(data) == IonospherePageId;
        return new LnavReading(words.SecondsOfWeek, words.Inverted)
        {
            Week = lastTime?.Week,
            Alert = Alert.Read(data.AsSpan(words.Start)) == 1,
            Health = first is null ? null : (int)Health.Read(first),
            L2PDataOff = first is null ? null : L2PDataOff.Read(first) == 1,
            Ephemeris = id is >= 1 and <= 3 ? NewEphemeris(words.Bits) : null,
            Klobuchar = utcPage ? ReadKlobuchar(data) : null,
            LeapSeconds = utcPage && lastTime is { } now ? ReadLeapSeconds(data, now.Week) : null,
        };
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

    private int FullWeek(double week) => era?.Resolve((int)week).Week ?? DefaultEraFirstWeek + (int)week;

    private Ephemeris? NewEphemeris(long bits)
    {
        if (parts is not [{ Data: var first }, { Data: var second }, { Data: var third }] || parts.Any(part => bits - part!.Bits > JoinBits)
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
