using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Results;

/// <summary>
/// Formats the 62 columns of an ISMR file, as Septentrio's scintillation monitors write them: no header, a row for each satellite and
/// minute, and nan for what is unknown. It must see every epoch of a run, since a row holds TEC from through its minute.
/// </summary>
internal sealed class IsmrWriter
{
    /// <summary>Column 26, where Septentrio's converter puts its own version.</summary>
    private const int Version = 1;

    /// <summary>A row has the TEC at the ends of so many steps, the last at the minute's end.</summary>
    private const int TecSteps = 4;
    private const int TecStepSeconds = 60 / TecSteps;

    /// <summary>The columns of each band but L1.</summary>
    private const int SignalColumns = 14;

    /// <summary>An epoch gives the TEC of an instant this near to its middle.</summary>
    private const double NearSeconds = 2.5;

    private readonly Dictionary<SatelliteId, TecHistory> tec = [];

    /// <summary>The rows of the minutes that ended in an epoch, each with its line end. Most epochs have none.</summary>
    public string Record(Epoch epoch)
    {
        foreach (IRow row in epoch.Rows)
        {
            Note(row, row.Track, epoch.TimeSeconds);
        }

        foreach (PairRow row in epoch.PairRows.Where(row => epoch.Rows.All<IRow>(other => other.Id != row.Id)))
        {
            // The two kinds of track are numbered apart.
            Note(row, -row.Track, epoch.TimeSeconds);
        }

        return string.Concat(epoch.ScintillationMinutes.Select(minute =>
            string.Join(',', Row(minute, epoch.TimeSeconds + (minute.End - epoch.GpsTime!.Value))) + "\n"));
    }

    private static string OrNan(string cell) => cell.Length > 0 ? cell : "nan";

    private static string Number(double? value, int decimals) => OrNan(Csv.Number(value, decimals));

    private static string Strength(SignalMinute? signal) => OrNan(Csv.Scientific(signal?.Spectrum.Strength));

    private static string[] Measures(SignalMinute signal) =>
    [
        Number(signal.Cn0DbHz, 1), Number(signal.S4.Total, 3), Number(signal.S4.Noise, 3),
        .. signal.SigmaPhiRadians.Select(sigma => Number(sigma, 3)),
        Number(signal.CodeLessCarrierMetres.Mean, 3), Number(signal.CodeLessCarrierMetres.Sigma, 3),
    ];

    private static string[] Shape(SignalMinute signal) =>
        [Number(signal.Si.Index, 3), Number(signal.Si.NumeratorDb, 3), Number(signal.Spectrum.Slope, 2)];

    private static IEnumerable<string> SecondSignal(SignalMinute? signal) => signal is null
        ? Enumerable.Repeat("nan", SignalColumns)
        : [.. Measures(signal), Number(signal.LockSeconds, 0), .. Shape(signal)];

    /// <summary>Septentrio's numbers for the satellites of every system. BeiDou's lie in two ranges.</summary>
    private static int Svid(SatelliteId satellite) => satellite.Number + satellite.System switch
    {
        GnssSystem.Galileo => 70,
        GnssSystem.BeiDou => satellite.Number <= 40 ? 140 : 182,
        GnssSystem.Qzss => 180,
        _ => 0,
    };

    private void Note(IRow row, int track, double seconds)
    {
        if (row.Id is { } satellite)
        {
            TecHistory history = tec.GetValueOrDefault(satellite) ?? (tec[satellite] = new TecHistory());
            history.Add(new TecPoint(seconds, track, row.Tec, row.TecPhase, row.Cn0DbHz));
        }
    }

    private IEnumerable<string> Row(ScintillationMinute minute, double endSeconds)
    {
        (GpsTime end, SatelliteId satellite, SignalMinute l1, SignalMinute? second) = minute;

        // Septentrio's second signal is L2C, Galileo's E5a or BeiDou's B2. Its third is the L5 of GPS and QZSS.
        bool isThird = second?.Signal.Band == FrequencyBand.L5 && satellite.System is GnssSystem.Gps or GnssSystem.Qzss;
        SignalMinute? sig2 = isThird ? null : second;
        SignalMinute? sig3 = isThird ? second : null;
        TecHistory? history = tec.GetValueOrDefault(satellite);
        TecPoint?[] points =
            [.. Enumerable.Range(-TecSteps, TecSteps + 1).Select(step => history?.Near(endSeconds + step * TecStepSeconds))];
        return
        [
            Csv.Integer(end.Week), Number(end.SecondsOfWeek, 0), Csv.Integer(Svid(satellite)), "0",
            Number(minute.Direction?.AzimuthDegrees, 0), Number(minute.Direction?.ElevationDegrees, 0),
            .. Measures(l1),
            .. points.Zip(points.Skip(1), (before, now) => new[]
            {
                Number(now?.Tecu, 3), Number(before?.Track == now?.Track ? now?.PhaseTecu - before?.PhaseTecu : null, 3),
            }).SelectMany(pair => pair),
            Number(l1.LockSeconds, 0), Csv.Integer(Version),
            Number(points[^1] is null ? null : endSeconds - history!.TrackStartSeconds, 0), Number(points[^1]?.Cn0DbHz, 1),
            .. Shape(l1),
            .. SecondSignal(sig2),
            .. SecondSignal(sig3),
            Strength(l1), Strength(sig2), Strength(sig3),
        ];
    }

    private sealed record TecPoint(double Seconds, int Track, double Tecu, double PhaseTecu, double Cn0DbHz);

    /// <summary>One satellite's TEC over a little more than the last minute.</summary>
    private sealed class TecHistory
    {
        private readonly Queue<TecPoint> points = [];
        private int? track;

        public double TrackStartSeconds { get; private set; }

        public void Add(TecPoint point)
        {
            TrackStartSeconds = point.Track == track ? TrackStartSeconds : point.Seconds;
            track = point.Track;
            points.Enqueue(point);
            while (point.Seconds - points.Peek().Seconds > (TecSteps + 1) * TecStepSeconds)
            {
                points.Dequeue();
            }
        }

        /// <summary>The last point before a time, or failing that the first after it, so that points 15 s apart are taken alike.</summary>
        public TecPoint? Near(double seconds) => points.Where(point => Math.Abs(point.Seconds - seconds) <= NearSeconds)
            .MinBy(point => point.Seconds > seconds ? NearSeconds + point.Seconds - seconds : seconds - point.Seconds);
    }
}
