using System.Globalization;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using static CodelessSdr.Formats.Rinex.RinexText;

namespace CodelessSdr.Formats.Rinex;

/// <summary>
/// Formats a RINEX 3.05 navigation file as blocks of whole lines: the header, then one block for each Keplerian ephemeris.
/// </summary>
internal static class NavigationWriter
{
    /// <summary>The GPS week in which BeiDou's weeks began.</summary>
    private const int FirstBeiDouWeek = 1356;

    /// <summary>A whole file, in order of time.</summary>
    public static string Text(Orbits orbits, DateTime createdUtc) =>
        Header(orbits.Klobuchar, createdUtc, orbits.LeapSeconds)
        + string.Concat(orbits.All.OrderBy(ephemeris => ephemeris.Toc).Select(Record));

    public static string Header(Klobuchar? terms, DateTime createdUtc, LeapSeconds? leap = null) =>
        Opening("N: GNSS NAV DATA", createdUtc)
        + (terms is null ? "" : Ionosphere("GPSA", terms.Alpha0, terms.Alpha1, terms.Alpha2, terms.Alpha3))
        + (terms is null ? "" : Ionosphere("GPSB", terms.Beta0, terms.Beta1, terms.Beta2, terms.Beta3))
        + (leap is null ? "" : Line($"{leap.Seconds,6}{leap.SecondsAfter,6}{leap.Week,6}{leap.Day,6}", "LEAP SECONDS"))
        + End;

    /// <summary>The eight lines of one ephemeris. The time of sending counts from the start of Toe's week, so it may be negative.</summary>
    public static string Record(Ephemeris e)
    {
        GnssSystem system = e.Satellite.System;
        double lag = system.SecondsBehindGps();
        GpsTime toe = e.Toe - lag;
        string epoch = string.Create(CultureInfo.InvariantCulture, $"{e.Satellite} {(e.Toc - lag).Calendar:yyyy MM dd HH mm ss}");

        // Galileo and BeiDou have a second group delay in place of IODC. An ephemeris holds only one, which stands for both.
        bool twoDelays = system is GnssSystem.Galileo or GnssSystem.BeiDou;
        return Row(epoch, e.Af0, e.Af1, e.Af2)
            + Row("", e.Iode, e.Crs, e.DeltaN, e.M0)
            + Row("", e.Cuc, e.Eccentricity, e.Cus, e.SqrtA)
            + Row("", toe.SecondsOfWeek, e.Cic, e.Omega0, e.Cis)
            + Row("", e.I0, e.Crc, e.Omega, e.OmegaDot)
            + Row("", e.IDot, e.CodesOnL2, toe.Week - (system == GnssSystem.BeiDou ? FirstBeiDouWeek : 0), e.L2PDataOff ? 1 : 0)
            + Row("", e.AccuracyMetres, e.Health, e.Tgd, twoDelays ? e.Tgd : e.Iodc)
            + Row("", e.Transmitted - lag - GpsTime.FromWeek(toe.Week, 0), twoDelays ? 0 : FitInterval(e));
    }

    /// <summary>Hours for GPS. For QZSS it is the message's flag, which is 1 for more than two hours.</summary>
    private static double FitInterval(Ephemeris e) => e.Satellite.System == GnssSystem.Qzss ? (e.FitHours > 4 ? 1 : 0) : e.FitHours;

    private static string Ionosphere(string kind, params double[] terms) =>
        Line($"{kind} {Numbers(terms, 12, "0.0000E+00")}", "IONOSPHERIC CORR");

    private static string Row(string start, params double[] values) => $"{start,-4}{Numbers(values, 19, "0.000000000000E+00")}\n";

    private static string Numbers(double[] values, int width, string layout) =>
        string.Concat(values.Select(value => value.ToString(layout, CultureInfo.InvariantCulture).PadLeft(width)));
}
