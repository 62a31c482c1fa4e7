using System.Globalization;
using System.Text;
using CodelessSdr.Gps;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using static CodelessSdr.Formats.Rinex.RinexText;

namespace CodelessSdr.Formats.Rinex;

/// <summary>
/// Formats a RINEX 3.05 observation file as blocks of whole lines: the header, then one block for each epoch. One writer may serve a
/// series of files.
/// </summary>
internal sealed class ObservationWriter
{
    private const int ValueWidth = 14, TypeLines = 3;
    private const string TypesLabel = "SYS / # / OBS TYPES";

    /// <summary>A phase too long for its field is moved by a multiple of this, and marked as a loss of lock.</summary>
    private const double WrapCycles = 1e9;

    /// <summary>
    /// After a step back of the clock, times are left out until they are new again. After a longer step the file goes on at once.
    /// </summary>
    private const double MostRepeatedSeconds = 60;

    private static readonly string[] Carriers = ["G L1C", "G L2D", "G L2L", "J L1C", "J L2L"];

    /// <summary>
    /// For each satellite and signal, the cycles taken off its last phase, or NaN if an arc began that is not yet written.
    /// </summary>
    private readonly Dictionary<(SatelliteId Satellite, string Signal), double> wraps = [];
    private GpsTime? last;

    /// <summary>The header. Its length is always the same, so it can be written over once the site is known.</summary>
    /// <remarks>
    /// RTKLIB takes the best L2 signal that a header names, whether or not it is observed. So the semi-codeless types, which come last
    /// on a line, are named only for a file that may have them.
    /// </remarks>
    public static string Header(
        string marker, GpsTime first, Site? site, double intervalSeconds, DateTime createdUtc, bool semiCodeless = true)
    {
        Ecef place = site?.ToEcef() ?? default;
        DateTime t = first.Calendar;
        return Opening("OBSERVATION DATA", createdUtc)
            + Line($"Each L2 is L1 C/A plus the L2 - L1 that was measured, so its", "COMMENT")
            + Line($"phase ambiguity is not a whole number.", "COMMENT")
            + Line($"S2D is the C/N0 of the L1 x L2 product, not that of L2.", "COMMENT")
            + Line($"{marker}", "MARKER NAME")
            + Line($"NON_GEODETIC", "MARKER TYPE")
            + Line($"", "OBSERVER / AGENCY")
            + Line($"{"",20}{ReceiverType,-20}{ProgramVersion.Text}", "REC # / TYPE / VERS")
            + Line($"", "ANT # / TYPE")
            + Line($"{place.X,14:F4}{place.Y,14:F4}{place.Z,14:F4}", "APPROX POSITION XYZ")
            + Line($"{0,14:F4}{0,14:F4}{0,14:F4}", "ANTENNA: DELTA H/E/N")
            + Types(semiCodeless)
            + Line($"DBHZ", "SIGNAL STRENGTH UNIT")
            + Line($"{intervalSeconds,10:F3}", "INTERVAL")
            + Line($"{t.Year,6}{t.Month,6}{t.Day,6}{t.Hour,6}{t.Minute,6}{Seconds(t),13:F7}{"GPS",8}", "TIME OF FIRST OBS")
            + string.Concat(Carriers.Select(carrier => Line($"{carrier}", "SYS / PHASE SHIFT")))
            + LineIf(semiCodeless, $"G L2W", "SYS / PHASE SHIFT")
            + End;
    }

    /// <summary>An event that declares the observation types anew, to go before our records in a file that has another header.</summary>
    public static string TypesEvent(bool semiCodeless) => $">{"",30}4{TypeLines,3}\n{Types(semiCodeless)}";

    /// <summary>
    /// An epoch's lines. They are empty if it has no time or no observation, or repeats a time that has just been written.
    /// </summary>
    public string Record(Epoch epoch)
    {
        foreach (RangeObservation observation in epoch.Observations)
        {
            NoteArc((observation.Satellite, "1C"), observation.L1);
            NoteArc((observation.Satellite, "2D"), observation.L2);
            NoteArc((observation.Satellite, "2W"), observation.L2);
            NoteArc((observation.Satellite, "2L"), observation.Second);
        }

        if (epoch.GpsTime is not { } time || epoch.Observations.Count == 0 || last - time is >= 0 and < MostRepeatedSeconds)
        {
            return "";
        }

        last = time;
        var text = new StringBuilder();
        text.Append(CultureInfo.InvariantCulture, $"> {time.Calendar:yyyy MM dd HH mm}{Seconds(time.Calendar),11:F7}");
        text.Append(CultureInfo.InvariantCulture, $"  0{epoch.Observations.Count,3}\n");
        foreach (RangeObservation observation in epoch.Observations.OrderBy(observation => observation.Satellite))
        {
            (SatelliteId satellite, BandObservation l1, BandObservation? l2) = observation;
            string PhaseOf(string signal, BandObservation? band) =>
                band is { } known ? Phase((satellite, signal), known, observation.HalfCycleUnknown) : Field(null);
            string OnL2(string signal, BandObservation? band) =>
                Field(band?.PseudorangeMetres) + PhaseOf(signal, band) + Field(band?.Cn0DbHz);

            string line = satellite + Field(l1.PseudorangeMetres) + PhaseOf("1C", l1) + Field(l1.DopplerHz) + Field(l1.Cn0DbHz)
                + (satellite.System == GnssSystem.Gps ? OnL2("2D", l2) : "") + OnL2("2L", observation.Second)
                + Field(observation.P1Metres) + OnL2("2W", observation.P2);
            text.Append(line.AsSpan().TrimEnd()).Append('\n');
        }

        return text.ToString();
    }

    private static string Types(bool semiCodeless) =>
        Line($"G   {(semiCodeless ? 14 : 10)} C1C L1C D1C S1C C2D L2D S2D C2L L2L S2L{(semiCodeless ? " C1W C2W L2W" : "")}", TypesLabel)
        + LineIf(semiCodeless, $"       S2W", TypesLabel)
        + Line($"J    7 C1C L1C D1C S1C C2L L2L S2L", TypesLabel);

    /// <summary>A header line, or an empty comment of the same length.</summary>
    private static string LineIf(bool present, FormattableString content, string label) =>
        present ? Line(content, label) : Line($"", "COMMENT".PadRight(label.Length));

    private static double Seconds(DateTime time) => time.Ticks % TimeSpan.TicksPerMinute / (double)TimeSpan.TicksPerSecond;

    /// <summary>A value and its two flags. One that is unknown or does not fit is blank.</summary>
    private static string Field(double? value, string flags = "  ") =>
        Csv.Number(value, 3) is { Length: > 0 and <= ValueWidth } digits ? $"{digits,ValueWidth}{flags}" : $"{"",ValueWidth + 2}";

    private void NoteArc((SatelliteId, string) signal, BandObservation? observation)
    {
        if (observation is { NewArc: true })
        {
            wraps[signal] = double.NaN;
        }
    }

    private string Phase((SatelliteId, string) signal, BandObservation observation, bool halfCycleUnknown)
    {
        double cycles = observation.PhaseCycles;
        if (!double.IsFinite(cycles))
        {
            return Field(cycles);
        }

        double wrap = Math.Abs(cycles) < WrapCycles - 1 ? 0 : Math.Round(cycles / WrapCycles) * WrapCycles;
        bool broken = wraps.GetValueOrDefault(signal, wrap) != wrap;
        wraps[signal] = wrap;

        // Bit 0 of the first indicator is a loss of lock, and bit 1 a possible half cycle.
        char lockIndicator = " 123"[(broken ? 1 : 0) + (halfCycleUnknown ? 2 : 0)];

        // The indicator of strength is 1 under 12 dB-Hz, and rises by one each 6 dB to 9.
        return Field(cycles - wrap, $"{lockIndicator}{Math.Clamp((int)(observation.Cn0DbHz / 6), 1, 9)}");
    }
}
