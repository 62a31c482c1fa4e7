using System.Globalization;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>Turns epochs into records of the files of their hour or day. Those files are enough for `codeless tec`.</summary>
/// <param name="station">The station.</param>
/// <param name="given">The orbits of its navigation file, if it has one.</param>
internal sealed class EpochFiles(StationSettings station, Orbits? given)
{
    /// <summary>time_source follows so many of tec.csv's columns, where it has always stood. Newer columns come after it.</summary>
    private const int ColumnsBeforeTimeSource = 25;

    private readonly Orbits decoded = new() { Klobuchar = given?.Klobuchar };
    private readonly HashSet<Ephemeris> written = [];
    private ObservationWriter observations = new();
    private IsmrWriter minutes = new();
    private Dictionary<LogKind, double> logged = [];
    private DateTime period;
    private int tracksBefore, alignmentsBefore;
    private bool skewRepeats;

    private string Period => period.ToString(station.Log.Daily ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH", CultureInfo.InvariantCulture);

    /// <summary>Prepares for a new receiver, whose clock and numbers start afresh.</summary>
    /// <param name="spent">The numbers that the folder has used.</param>
    /// <param name="feed">The receiver's source.</param>
    /// <param name="loggedSeconds">How far an earlier run has logged this same source, in each kind of file.</param>
    public void Restart(SpentNumbers spent, Feed feed, Func<LogKind, double> loggedSeconds)
    {
        (observations, minutes) = (new ObservationWriter(), new IsmrWriter());
        logged = Enum.GetValues<LogKind>().ToDictionary(kind => kind, loggedSeconds);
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
    public bool IsNew(Epoch epoch, LogKind kind) => epoch.TimeSeconds > logged[kind];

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
        string ismr = minutes.Record(epoch);
        if (!IsNew(epoch, LogKind.Lines))
        {
            yield break;
        }

        // The orbits go first, so that no crash can leave a row without its orbit.
        foreach (Ephemeris ephemeris in Needed(epoch, time).Where(written.Add))
        {
            yield return new LogRecord(
                LogKind.Navigation, RinexName("GN"), () => NavigationWriter.Header(decoded.Klobuchar, DateTime.UtcNow, epoch.LeapSeconds),
                NavigationWriter.Record(ephemeris));
        }

        // A later run goes on from the last row of tec-*.csv, so the epoch's other lines go before its rows there.
        if (ismr.Length > 0)
        {
            yield return new LogRecord(LogKind.Ismr, $"scintillation-{Period}.ismr", () => "", ismr);
        }

        if (epoch.HighRate.Count > 0 && IsNew(epoch, LogKind.HighRate))
        {
            yield return new LogRecord(
                LogKind.HighRate, $"high-rate-{Period}.csv", () => HighRateCsv.Header + "\n",
                string.Concat(HighRateCsv.Rows(epoch).Select(line => line + "\n")));
        }

        string clock = epoch.TimeFromMessage ? "message" : "clock";
        if (epoch.L2cRows.Count > 0 && IsNew(epoch, LogKind.L2cRows))
        {
            yield return new LogRecord(
                LogKind.L2cRows, $"l2c-{Period}.csv", () => $"{L2cCsv.Header},time_source\n",
                string.Concat(epoch.L2cRows.Select(row => $"{L2cCsv.Format(row)},{clock}\n")),
                Numbers(epoch.L2cRows.Max(row => row.Track), epoch.L2cRows.Max(row => row.Alignment)));
        }

        if (epoch.Rows.Count > 0)
        {
            yield return new LogRecord(
                LogKind.Lines, $"tec-{Period}.csv", () => WithTimeSource(TecCsv.Header, "time_source"),
                string.Concat(epoch.Rows.Select(row => WithTimeSource(TecCsv.Format(row), clock))),
                Numbers(epoch.Rows.Max(row => row.Track), epoch.Rows.Max(row => row.Alignment)));
        }

        if (station.Log.Rinex && observations.Record(epoch) is { Length: > 0 } record)
        {
            (Site? site, double interval) = (epoch.Site, station.Receiver.IntervalSeconds);
            yield return new LogRecord(
                LogKind.Observations, RinexName($"{Rate(interval)}_GO"),
                () => ObservationWriter.Header(station.Name, time, site, interval, DateTime.UtcNow,
                    station.Receiver.Mode == ReceiverMode.Auto),
                record);
        }
    }

    private static string WithTimeSource(string line, string cell)
    {
        string[] cells = line.Split(',', ColumnsBeforeTimeSource + 1);
        return string.Join(',', [.. cells[..ColumnsBeforeTimeSource], cell, .. cells[ColumnsBeforeTimeSource..]]) + "\n";
    }

    /// <summary>The data-rate field of a RINEX 3 file name: seconds, hertz, or unspecified.</summary>
    private static string Rate(double intervalSeconds) =>
        double.IsInteger(intervalSeconds) ? $"{intervalSeconds:00}S"
        : double.IsInteger(1 / intervalSeconds) ? $"{1 / intervalSeconds:00}Z"
        : "00U";

    private SpentNumbers Numbers(int track, int alignment) => new(track, alignment, skewRepeats && alignment == alignmentsBefore + 1);

    private string RinexName(string content) =>
        $"{station.Name}_R_{period.Year}{period.DayOfYear:000}{period.Hour:00}00_{(station.Log.Daily ? "01D" : "01H")}_{content}.rnx";

    private IEnumerable<Ephemeris> Needed(Epoch epoch, GpsTime time) =>
        epoch.Rows.Select(row => row.Prn).OfType<int>().Concat(epoch.L2cRows.Select(row => row.Prn)).Select(SatelliteId.FromPrn)
            .Concat(epoch.Observations.Select(observation => observation.Satellite))
            .Select(satellite => decoded.Find(satellite, time) ?? given?.Find(satellite, time)).OfType<Ephemeris>();
}
