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
    private const int ValueWidth = 14;
    private const int TypesPerLine = 13;

    /// <summary>A phase too long for its field is moved by a multiple of this, and marked as a loss of lock.</summary>
    private const double WrapCycles = 1e9;

    /// <summary>
    /// After a step back of the clock, times are left out until they are new again. After a longer step the file goes on at once.
    /// </summary>
    private const double MostRepeatedSeconds = 60;

    /// <summary>
    /// For each satellite and signal, the cycles taken off its last phase, or NaN if an arc began that is not yet written.
    /// </summary>
    private readonly Dictionary<(SatelliteId Satellite, string Signal), double> wraps = [];
    private GpsTime? last;

    /// <summary>The header. Its length is always the same, so it can be written over once the site is known.</summary>
    /// <remarks>
    /// RTKLIB takes the best L2 signal that a header names, whether or not it is observed. So the semi-codeless types, which come last
    /// on a line, are named only for a file that may have them. The first time and the interval are the round ones that go with the
    /// receiver's first epoch and its length.
    /// </remarks>
    public static string Header(
        string marker, GpsTime firstEpoch, Site? site, double epochSeconds, DateTime createdUtc, bool semiCodeless = true,
        BandPlan? plan = null)
    {
        plan ??= BandPlan.L2;
        (GnssSystem System, ObservedSignal[] Signals)[] systems =
        [
            .. from pair in plan.Pairs
               from system in pair.Satellites.Select(satellite => satellite.System).Distinct()
               select (system, ObservedSignal.Of(system, pair)),
        ];
        IEnumerable<string> phaseShifts =
            from one in systems
            from signal in one.Signals
            where signal.Types.Contains('L')
            orderby signal.SemiCodeless
            select LineIf(semiCodeless || !signal.SemiCodeless, $"{(char)one.System} L{signal.Code}", "SYS / PHASE SHIFT");
        Ecef place = site?.ToEcef() ?? default;
        double intervalSeconds = RoundTimes.IntervalSeconds(epochSeconds);
        DateTime t = RoundTimes.LastUpTo(firstEpoch, intervalSeconds).Calendar;
        return Opening("OBSERVATION DATA", createdUtc)
            + Line($"Each {plan.Second} is L1 C/A plus the {plan.Second} - L1 that was measured, so its", "COMMENT")
            + Line($"phase ambiguity is not a whole number.", "COMMENT")
            + LineIf(plan.HasPCode, $"S2D is the C/N0 of the L1 x L2 product, not that of L2.", "COMMENT")
            + Line($"{marker}", "MARKER NAME")
            + Line($"NON_GEODETIC", "MARKER TYPE")
            + Line($"", "OBSERVER / AGENCY")
            + Line($"{"",20}{ReceiverType,-20}{ProgramVersion.Text}", "REC # / TYPE / VERS")
            + Line($"", "ANT # / TYPE")
            + Line($"{place.X,14:F4}{place.Y,14:F4}{place.Z,14:F4}", "APPROX POSITION XYZ")
            + Line($"{0,14:F4}{0,14:F4}{0,14:F4}", "ANTENNA: DELTA H/E/N")
            + string.Concat(systems.SelectMany(one => TypeLines(one.System, one.Signals, semiCodeless)))
            + Line($"DBHZ", "SIGNAL STRENGTH UNIT")
            + Line($"{intervalSeconds,10:F3}", "INTERVAL")
            + Line($"{t.Year,6}{t.Month,6}{t.Day,6}{t.Hour,6}{t.Minute,6}{Seconds(t),13:F7}{"GPS",8}", "TIME OF FIRST OBS")
            + string.Concat(phaseShifts)
            + End;
    }

    /// <summary>
    /// An epoch's lines. They are empty if it has no time or no observation, or repeats a time that has just been written.
    /// </summary>
    public string Record(Epoch epoch)
    {
        foreach (RangeObservation observation in epoch.Observations)
        {
            foreach (ObservedSignal signal in SignalsOf(observation).Where(signal => signal.BeginsArc(observation)))
            {
                wraps[(observation.Satellite, signal.Code)] = double.NaN;
            }
        }

        if (epoch.ObservationTime is not { } time || epoch.Observations.Count == 0 || last - time is >= 0 and < MostRepeatedSeconds)
        {
            return "";
        }

        last = time;
        var text = new StringBuilder();
        text.Append(CultureInfo.InvariantCulture, $"> {time.Calendar:yyyy MM dd HH mm}{Seconds(time.Calendar),11:F7}");
        text.Append(CultureInfo.InvariantCulture, $"  0{epoch.Observations.Count,3}\n");
        foreach (RangeObservation observation in epoch.Observations.OrderBy(observation => observation.Satellite))
        {
            string line = observation.Satellite + string.Concat(SignalsOf(observation).SelectMany(signal => Fields(observation, signal)));
            text.Append(line.AsSpan().TrimEnd()).Append('\n');
        }

        return text.ToString();
    }

    /// <summary>A system's observation types. A line that only the semi-codeless types need keeps its place without them.</summary>
    private static IEnumerable<string> TypeLines(GnssSystem system, ObservedSignal[] signals, bool semiCodeless)
    {
        string[] types =
        [
            .. from signal in signals where semiCodeless || !signal.SemiCodeless from type in signal.Types select $" {type}{signal.Code}",
        ];
        for (int at = 0; at < signals.Sum(signal => signal.Types.Length); at += TypesPerLine)
        {
            string opening = at == 0 ? $"{(char)system}{types.Length,5}" : "";
            yield return LineIf(at < types.Length, $"{opening,6}{string.Concat(types.Skip(at).Take(TypesPerLine))}", "SYS / # / OBS TYPES");
        }
    }

    private static ObservedSignal[] SignalsOf(RangeObservation observation) =>
        ObservedSignal.Of(observation.Satellite.System, observation.Pair);

    /// <summary>A header line, or an empty comment of the same length.</summary>
    private static string LineIf(bool present, FormattableString content, string label) =>
        present ? Line(content, label) : Line($"", "COMMENT".PadRight(label.Length));

    private static double Seconds(DateTime time) => time.Ticks % TimeSpan.TicksPerMinute / (double)TimeSpan.TicksPerSecond;

    /// <summary>A value and its two flags. One that is unknown or does not fit is blank.</summary>
    private static string Field(double? value, string flags = "  ") =>
        Csv.Number(value, 3) is { Length: > 0 and <= ValueWidth } digits ? $"{digits,ValueWidth}{flags}" : $"{"",ValueWidth + 2}";

    private IEnumerable<string> Fields(RangeObservation observation, ObservedSignal signal) =>
        signal.Types.Select(type => signal.In(observation) is not { } band ? Field(null) : type switch
        {
            'C' => Field(band.PseudorangeMetres),
            'L' => Phase((observation.Satellite, signal.Code), band, observation.HalfCycleUnknown),
            'D' => Field(band.DopplerHz),
            _ => Field(band.Cn0DbHz),
        });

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
