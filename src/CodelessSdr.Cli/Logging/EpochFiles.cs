using System.Globalization;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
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

    private string Period => period.ToString(station.Log.Daily ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH", CultureInfo.InvariantCulture);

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

        DateTime start = station.Log.Daily ? time.Calendar.Date : time.Calendar.Date.AddHours(time.Calendar.Hour);
        if (start != period)
        {
            period = start;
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
               select new LogRecord(output.Kind, Name(output), () => output.Header(filed, filed), text, Numbers(output.Rows(epoch)));
    }

    /// <summary>The data-rate field of a RINEX 3 file name: seconds, hertz, or unspecified.</summary>
    private static string Rate(double intervalSeconds) =>
        double.IsInteger(intervalSeconds) ? $"{intervalSeconds:00}S"
        : double.IsInteger(1 / intervalSeconds) ? $"{1 / intervalSeconds:00}Z"
        : "00U";

    private SpentNumbers Numbers(IReadOnlyList<IRow> rows)
    {
        if (rows.Count == 0)
        {
            return default;
        }

        int alignment = rows.Max(row => row.Alignment);
        return new SpentNumbers(rows.Max(row => row.Track), alignment, skewRepeats && alignment == alignmentsBefore + 1);
    }

    private string Name(Output output) => output.Kind switch
    {
        OutputKind.Navigation => RinexName("GN"),
        OutputKind.Observations => RinexName($"{Rate(options.IntervalSeconds)}_GO"),
        _ => $"{Path.GetFileNameWithoutExtension(output.Name)}-{Period}{Path.GetExtension(output.Name)}",
    };

    private string RinexName(string content) =>
        $"{station.Name}_R_{period.Year}{period.DayOfYear:000}{period.Hour:00}00_{(station.Log.Daily ? "01D" : "01H")}_{content}.rnx";

    private IEnumerable<Ephemeris> Needed(Epoch epoch, GpsTime time) =>
        epoch.Rows.Concat<IRow>(epoch.PairRows).Select(row => row.Id).OfType<SatelliteId>()
            .Concat(epoch.Observations.Select(observation => observation.Satellite))
            .Select(satellite => decoded.Find(satellite, time) ?? options.Orbits?.Find(satellite, time)).OfType<Ephemeris>();
}
