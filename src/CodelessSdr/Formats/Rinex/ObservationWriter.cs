using System.Globalization;
using System.Text;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using static CodelessSdr.Formats.Rinex.RinexText;

namespace CodelessSdr.Formats.Rinex;

/// <summary>
/// Formats a RINEX 3.05 observation file as blocks of whole lines: the header, then one block for each epoch. One writer may serve a
/// series of files.
/// </summary>
internal sealed class ObservationWriter
{
    private const int ValueWidth = 14;

    /// <summary>A phase too long for its field is moved by a multiple of this, and marked as a loss of lock.</summary>
    private const double WrapCycles = 1e9;

    /// <summary>For each satellite and band, the cycles taken off its last phase, or NaN if an arc began that is not yet written.</summary>
    private readonly Dictionary<(int Prn, int Band), double> wraps = [];
    private GpsTime? last;

    /// <summary>The header. Its length is always the same, so it can be written over once the site is known.</summary>
    public static string Header(string marker, GpsTime first, Site? site, double intervalSeconds, DateTime createdUtc)
    {
        Ecef place = site?.ToEcef() ?? default;
        DateTime t = first.Calendar;
        return Opening("OBSERVATION DATA", createdUtc)
            + Line($"L2 is L1 C/A plus the codeless L2 - L1 of the P(Y) product.", "COMMENT")
            + Line($"S2D is the C/N0 of the L1 x L2 product, not that of L2.", "COMMENT")
            + Line($"{marker}", "MARKER NAME")
            + Line($"NON_GEODETIC", "MARKER TYPE")
            + Line($"", "OBSERVER / AGENCY")
            + Line($"{"",20}{ReceiverType,-20}{RunRecord.ProgramVersion}", "REC # / TYPE / VERS")
            + Line($"", "ANT # / TYPE")
            + Line($"{place.X,14:F4}{place.Y,14:F4}{place.Z,14:F4}", "APPROX POSITION XYZ")
            + Line($"{0,14:F4}{0,14:F4}{0,14:F4}", "ANTENNA: DELTA H/E/N")
            + Line($"G    7 C1C L1C D1C S1C C2D L2D S2D", "SYS / # / OBS TYPES")
            + Line($"DBHZ", "SIGNAL STRENGTH UNIT")
            + Line($"{intervalSeconds,10:F3}", "INTERVAL")
            + Line($"{t.Year,6}{t.Month,6}{t.Day,6}{t.Hour,6}{t.Minute,6}{Seconds(t),13:F7}{"GPS",8}", "TIME OF FIRST OBS")
            + Line($"G L1C", "SYS / PHASE SHIFT")
            + Line($"G L2D", "SYS / PHASE SHIFT")
            + End;
    }

    /// <summary>An epoch's lines. They are empty if it has no time or no observation, or is not later than the last one written.</summary>
    public string Record(Epoch epoch)
    {
        foreach (RangeObservation observation in epoch.Observations)
        {
            NoteArc(observation.Prn, 1, observation.L1);
            NoteArc(observation.Prn, 2, observation.L2);
        }

        if (epoch.GpsTime is not { } time || epoch.Observations.Count == 0 || time <= last)
        {
            return "";
        }

        last = time;
        var text = new StringBuilder();
        text.Append(CultureInfo.InvariantCulture, $"> {time.Calendar:yyyy MM dd HH mm}{Seconds(time.Calendar),11:F7}");
        text.Append(CultureInfo.InvariantCulture, $"  0{epoch.Observations.Count,3}\n");
        foreach ((int prn, BandObservation l1, BandObservation? second) in epoch.Observations.OrderBy(observation => observation.Prn))
        {
            string line = Csv.Prn(prn) + Field(l1.PseudorangeMetres) + Phase(prn, 1, l1) + Field(l1.DopplerHz) + Field(l1.Cn0DbHz)
                + (second is { } l2 ? Field(l2.PseudorangeMetres) + Phase(prn, 2, l2) + Field(l2.Cn0DbHz) : "");
            text.Append(line.AsSpan().TrimEnd()).Append('\n');
        }

        return text.ToString();
    }

    private static double Seconds(DateTime time) => time.Ticks % TimeSpan.TicksPerMinute / (double)TimeSpan.TicksPerSecond;

    /// <summary>A value and its two flags. One that is unknown or does not fit is blank.</summary>
    private static string Field(double value, string flags = "  ") =>
        Csv.Number(value, 3) is { Length: > 0 and <= ValueWidth } digits ? $"{digits,ValueWidth}{flags}" : $"{"",ValueWidth + 2}";

    private void NoteArc(int prn, int band, BandObservation? observation)
    {
        if (observation is { NewArc: true })
        {
            wraps[(prn, band)] = double.NaN;
        }
    }

    private string Phase(int prn, int band, BandObservation observation)
    {
        double cycles = observation.PhaseCycles;
        if (!double.IsFinite(cycles))
        {
            return Field(cycles);
        }

        double wrap = Math.Abs(cycles) < WrapCycles - 1 ? 0 : Math.Round(cycles / WrapCycles) * WrapCycles;
        bool broken = wraps.GetValueOrDefault((prn, band), wrap) != wrap;
        wraps[(prn, band)] = wrap;

        // The indicator of strength is 1 under 12 dB-Hz, and rises by one each 6 dB to 9.
        return Field(cycles - wrap, $"{(broken ? '1' : ' ')}{Math.Clamp((int)(observation.Cn0DbHz / 6), 1, 9)}");
    }
}
