using System.Globalization;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Exchange;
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
    private readonly Orbits decoded = new() { Klobuchar = given?.Klobuchar };
    private readonly HashSet<Ephemeris> written = [];
    private ObservationWriter observations = new();
    private DateTime period;

    /// <summary>Forgets the time of the last epoch, because a new receiver starts from another clock.</summary>
    public void Restart() => observations = new ObservationWriter();

    /// <summary>An epoch's records. One that an earlier run has logged gives none, but its orbits are kept for later ones.</summary>
    public IEnumerable<LogRecord> Records(Epoch epoch, GpsTime time, bool isNew)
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
        if (!isNew)
        {
            yield break;
        }

        // The orbits go first, so that no crash can leave a row without its orbit.
        foreach (Ephemeris ephemeris in Needed(epoch, time).Where(written.Add))
        {
            yield return new LogRecord(
                LogKind.Navigation, RinexName("GN"), () => NavigationWriter.Header(decoded.Klobuchar, DateTime.UtcNow),
                NavigationWriter.Record(ephemeris));
        }

        if (epoch.Rows.Count > 0)
        {
            string name = $"tec-{period.ToString(station.Log.Daily ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH", CultureInfo.InvariantCulture)}.csv";
            string clock = epoch.TimeFromMessage ? "message" : "clock";
            yield return new LogRecord(
                LogKind.Lines, name, () => $"{TecCsv.Header},time_source\n",
                string.Concat(epoch.Rows.Select(row => $"{TecCsv.Format(row)},{clock}\n")), epoch.Rows.Max(row => row.Track));
        }

        if (station.Log.Rinex && observations.Record(epoch) is { Length: > 0 } record)
        {
            (Site? site, double interval) = (epoch.Site, station.Receiver.IntervalSeconds);
            yield return new LogRecord(
                LogKind.Observations, RinexName($"{Rate(interval)}_GO"),
                () => ObservationWriter.Header(station.Name, time, site, interval, DateTime.UtcNow), record);
        }
    }

    /// <summary>The data-rate field of a RINEX 3 file name: seconds, hertz, or unspecified.</summary>
    private static string Rate(double intervalSeconds) =>
        double.IsInteger(intervalSeconds) ? $"{intervalSeconds:00}S"
        : double.IsInteger(1 / intervalSeconds) ? $"{1 / intervalSeconds:00}Z"
        : "00U";

    private string RinexName(string content) =>
        $"{station.Name}_R_{period.Year}{period.DayOfYear:000}{period.Hour:00}00_{(station.Log.Daily ? "01D" : "01H")}_{content}.rnx";

    private IEnumerable<Ephemeris> Needed(Epoch epoch, GpsTime time) =>
        epoch.Rows.Select(row => row.Prn).OfType<int>().Concat(epoch.Observations.Select(observation => observation.Prn))
            .Select(prn => decoded.Find(SatelliteId.Gps(prn), time) ?? given?.Find(SatelliteId.Gps(prn), time)).OfType<Ephemeris>();
}
