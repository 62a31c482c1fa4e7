using CodelessSdr.Gps;
using static CodelessSdr.Ephemerides.LnavFields;

namespace CodelessSdr.Ephemerides;

/// <summary>What a message can say otherwise than those of the real sky do today.</summary>
/// <param name="Alert">The satellite's ranges may be worse than it says.</param>
/// <param name="AntiSpoofOff">The P code is not encrypted.</param>
/// <param name="LeapSeconds">GPS time minus UTC, or null for the true count.</param>
internal readonly record struct LnavOptions(bool Alert = false, bool AntiSpoofOff = false, int? LeapSeconds = null);

/// <summary>Builds the legacy navigation message. It has no almanac: those pages hold the specification's dummy satellite.</summary>
internal static class LnavEncoder
{
    private const int Pages = 25, IonospherePage = 18;

    /// <summary>The ten words of a subframe, as <see cref="LnavWord"/> holds them.</summary>
    /// <param name="count">The subframes sent before this one since the origin of GPS time.</param>
    /// <param name="ephemeris">The contents of subframes 1 to 3.</param>
    /// <param name="klobuchar">The ionosphere terms, or null to leave their page empty.</param>
    /// <param name="options">The flags and the leap seconds.</param>
    public static uint[] Subframe(long count, Ephemeris ephemeris, Klobuchar? klobuchar, LnavOptions options = default)
    {
        var start = new GpsTime(count * SecondsPerSubframe * TimeSpan.TicksPerSecond);
        int ofWeek = (int)(count % SubframesPerWeek), id = ofWeek % SubframesPerFrame + 1, page = ofWeek / SubframesPerFrame % Pages + 1;
        uint[] words = id switch
        {
            <= 3 => EphemerisData(id, ephemeris, start.Week),
            4 when page == IonospherePage && klobuchar is not null => IonosphereData(klobuchar, start, options.LeapSeconds),
            _ => DummyData(),
        };
        Fill(words, (Preamble, PreambleValue), (NextCount, (ofWeek + 1) % SubframesPerWeek), (SubframeId, id));
        Fill(words, (Alert, options.Alert ? 1 : 0), (AntiSpoof, options.AntiSpoofOff ? 0 : 1));

        uint previous = 0;
        for (int i = 0; i < words.Length; i++)
        {
            // Words 2 and 10 end in two spare bits, chosen to make D29 and D30 zero, so that the next word is sent upright.
            uint data = words[i];
            while (i is 1 or 9 && (LnavWord.Encode(data, previous) & 3) != 0)
            {
                data++;
            }

            words[i] = previous = LnavWord.Encode(data, previous);
        }

        return words;
    }

    /// <summary>An ephemeris as a receiver would get it, with each term rounded to its field.</summary>
    public static Ephemeris Rounded(Ephemeris ephemeris) => LnavDecoder.ReadEphemeris(
        ephemeris.Satellite, ephemeris.Transmitted,
            EphemerisData(1, ephemeris, 0), EphemerisData(2, ephemeris, 0), EphemerisData(3, ephemeris, 0));

    /// <summary>Ionosphere terms as a receiver would get them.</summary>
    public static Klobuchar Rounded(Klobuchar klobuchar) => LnavDecoder.ReadKlobuchar(IonosphereData(klobuchar, default, null));

    private static uint[] EphemerisData(int id, Ephemeris e, int week) => id switch
    {
        1 => Fill(
            new uint[WordsPerSubframe], (Week, week), (CodesOnL2, e.CodesOnL2), (Accuracy, AccuracyIndex(e.AccuracyMetres)),
            (Health, e.Health), (IodcHigh, e.Iodc & ~255), (L2PDataOff, e.L2PDataOff ? 1 : 0), (Tgd, e.Tgd), (IodcLow, e.Iode),
            (Toc, e.Toc.SecondsOfWeek), (Af2, e.Af2), (Af1, e.Af1), (Af0, e.Af0)),
        2 => Fill(
            new uint[WordsPerSubframe], (Iode2, e.Iode), (Crs, e.Crs), (DeltaN, e.DeltaN), (M0, e.M0), (Cuc, e.Cuc),
            (Eccentricity, e.Eccentricity), (Cus, e.Cus), (SqrtA, e.SqrtA), (Toe, e.Toe.SecondsOfWeek), (LongFit, e.FitHours > 4 ? 1 : 0)),
        _ => Fill(
            new uint[WordsPerSubframe], (Cic, e.Cic), (Omega0, e.Omega0), (Cis, e.Cis), (I0, e.I0), (Crc, e.Crc), (Omega, e.Omega),
            (OmegaDot, e.OmegaDot), (Iode3, e.Iode), (IDot, e.IDot)),
    };

    private static uint[] IonosphereData(Klobuchar k, GpsTime now, int? leapSeconds)
    {
        int leap = leapSeconds ?? GpsTime.LeapSecondsAt(now.ToUtc());
        return Fill(
            new uint[WordsPerSubframe], (DataId, 1), (PageId, IonospherePageId), (Alpha0, k.Alpha0), (Alpha1, k.Alpha1), (Alpha2, k.Alpha2),
            (Alpha3, k.Alpha3), (Beta0, k.Beta0), (Beta1, k.Beta1), (Beta2, k.Beta2), (Beta3, k.Beta3), (UtcWeek, now.Week),
            (LeapSecondsBefore, leap), (LeapWeek, now.Week - 1), (LeapDay, 1), (LeapSecondsAfter, leap));
    }

    /// <summary>Satellite 0, followed by alternating ones and zeros.</summary>
    private static uint[] DummyData() => [0, 0, 0x40AAAA, .. Enumerable.Repeat(0xAAAAAAu, 6), 0xAAAAA8];

    /// <summary>The first index whose nominal accuracy is not clearly better than the stated one.</summary>
    private static int AccuracyIndex(double metres)
    {
        int index = 0;
        while (index < AccuracyMetres.Length - 1 && metres > 1.22 * AccuracyMetres[index])
        {
            index++;
        }

        return index;
    }

    private static uint[] Fill(uint[] data, params ReadOnlySpan<(LnavField Field, double Value)> values)
    {
        foreach ((LnavField field, double value) in values)
        {
            field.Write(data, value);
        }

        return data;
    }
}
