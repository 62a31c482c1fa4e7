using System.Globalization;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>Turns epochs into records of the files of their hour or day. Those files are enough for `codeless tec`.</summary>
/// <param name="station">The station.</param>
/// <param name="options">Its receiver's settings, with the orbits of its navigation file if it has one.</param>
internal sealed class EpochFiles(StationSettings station, ReceiverOptions options)
{
    private readonly Orbits decoded = new() { Klobuchar = options.Orbits?.Klobuchar };
    private readonly HashSet<Ephemeris> written = [];
    private IReadOnlyList<Output> outputs = [];
    private Dictionary<OutputKind, double> logged = [];
    private DateTime period;
    private int tracksBefore;
    private int alignmentsBefore;
    private bool skewRepeats;

    /// <summary>Prepares for a new receiver, whose clock and numbers start afresh.</summary>
    /// <param name="spent">The numbers that the folder has used.</param>
    /// <param name="feed">The receiver's source.</param>
    /// <param name="loggedSeconds">How far an earlier run has logged this same source, in each kind of file.</param>
    public void Restart(SpentNumbers spent, Feed feed, Func<OutputKind, double> loggedSeconds)
    {
        var table = new OutputTable(options.Plan, station.Name, options.IntervalSeconds, withTimeSource: true)
        {
            SemiCodeless = options.Mode == ReceiverMode.Auto,
        };
        outputs = [.. table.Outputs.Where(output => station.Log.Rinex || output.Kind != OutputKind.Observations)];
        logged = outputs.Where(output => output.IsCsv).ToDictionary(output => output.Kind, output => loggedSeconds(output.Kind));
        skewRepeats = feed.Info is { Opening: null, SkewUnknown: false };
        tracksBefore = spent.Track;
        alignmentsBefore = feed.FixedStart is not null ? 0 : spent.Alignment - (skewRepeats && spent.AlignmentRepeats ? 1 : 0);
    }

    /// <summary>Makes the next records include their orbits again, since the file that held them may be gone.</summary>
    public void ForgetWrittenOrbits() => written.Clear();

    /// <summary>An epoch with the track and alignment numbers that it has in the folder.</summary>
    public Epoch Renumber(Epoch epoch) => epoch with
    {
        Rows = [.. epoch.Rows.Select(row => row with { Track = row.Track + tracksBefore, Alignment = row.Alignment + alignmentsBefore })],
        PairRows =
        [
            .. epoch.PairRows.Select(row => row with { Track = row.Track + tracksBefore, Alignment = row.Alignment + alignmentsBefore }),
        ],
    };

    /// <summary>Whether no earlier run has logged an epoch in a kind of file.</summary>
    public bool IsNew(Epoch epoch, OutputKind kind) => epoch.TimeSeconds > logged.GetValueOrDefault(kind);

    /// <summary>An epoch's records. One that an earlier run has logged gives none, but its orbits are kept for later ones.</summary>
    public IEnumerable<LogRecord> Records(Epoch epoch, GpsTime time)
    {
        foreach (Ephemeris ephemeris in epoch.NewEphemerides)
        {
            decoded.Add(ephemeris);
        }

        if (PeriodOf(time) != period)
        {
            period = PeriodOf(time);
            written.Clear();
            decoded.ForgetBefore(time);
        }

        decoded.Klobuchar = epoch.Klobuchar ?? decoded.Klobuchar;
        bool isNew = IsNew(epoch, OutputKind.Lines);

        // Each period's navigation file holds the orbits that its rows need, whenever they were decoded.
        Ephemeris[] orbits = isNew ? [.. Needed(epoch, time).Where(written.Add)] : [];
        Epoch filed = epoch with { NewEphemerides = orbits, Klobuchar = decoded.Klobuchar };
        return from output in outputs
               from text in output.Records(filed)
               where isNew && IsNew(epoch, output.Kind)
               select new LogRecord(output.Kind, Name(output, epoch), () => output.Header(filed, filed), text, Numbers(output.Rows(epoch)));
    }

    /// <summary>The data-rate field of a RINEX 3 file name: seconds or hertz.</summary>
    private static string Rate(double roundSeconds) => roundSeconds >= 1 ? $"{roundSeconds:00}S" : $"{1 / roundSeconds:00}Z";

    private SpentNumbers Numbers(IReadOnlyList<IRow> rows)
    {
        if (rows.Count == 0)
        {
            return default;
        }

        int alignment = rows.Max(row => row.Alignment);
        return new SpentNumbers(rows.Max(row => row.Track), alignment, skewRepeats && alignment == alignmentsBefore + 1);
    }

    private DateTime PeriodOf(GpsTime time) => station.Log.Daily ? time.Calendar.Date : time.Calendar.Date.AddHours(time.Calendar.Hour);

    /// <summary>An epoch's observations are of a round time up to its middle, which may lie in the period before.</summary>
    private string Name(Output output, Epoch epoch) => output.Kind switch
    {
        OutputKind.Navigation => RinexName(period, "MN"),
        OutputKind.Observations =>
            RinexName(PeriodOf(epoch.ObservationTime!.Value), $"{Rate(RoundTimes.IntervalSeconds(options.IntervalSeconds))}_MO"),
        _ => $"{Path.GetFileNameWithoutExtension(output.Name)}-{PeriodText()}{Path.GetExtension(output.Name)}",
    };

    private string PeriodText() => period.ToString(station.Log.Daily ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH", CultureInfo.InvariantCulture);

    private string RinexName(DateTime start, string content) =>
        $"{station.Name}_R_{start.Year}{start.DayOfYear:000}{start.Hour:00}00_{(station.Log.Daily ? "01D" : "01H")}_{content}.rnx";

    private IEnumerable<Ephemeris> Needed(Epoch epoch, GpsTime time) =>
        epoch.Rows.Concat<IRow>(epoch.PairRows).Select(row => row.Id).OfType<SatelliteId>()
            .Concat(epoch.Observations.Select(observation => observation.Satellite))
            .Select(satellite => decoded.Find(satellite, time) ?? options.Orbits?.Find(satellite, time)).OfType<Ephemeris>();
}
