using System.Collections.Immutable;
using System.Diagnostics;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>How the logger stands at one moment. The working thread makes a new one, and the status page reads the latest.</summary>
/// <param name="Station">The station's name.</param>
internal sealed record LoggerStatus(string Station)
{
    /// <summary>The chart shows so many hours, with one epoch of each minute.</summary>
    public const int HistoryHours = 6;

    private const int MostEvents = 20;

    /// <summary>Vertical TEC is worked out once a minute, so a value is recent for a little over two.</summary>
    private const double RecentSeconds = 150;

    /// <summary>Beyond two epochs, the next may take this long: the receiver's look-ahead, its buffer, and a busy computer.</summary>
    private const double PatienceSeconds = 10;

    public DateTime StartedUtc { get; init; } = DateTime.UtcNow;

    /// <summary>When it is looked at.</summary>
    public DateTime NowUtc { get; init; } = DateTime.UtcNow;

    public double IntervalSeconds { get; init; } = 1;

    public BandPlan Plan { get; init; } = BandPlan.L2;

    /// <summary>The source, in words.</summary>
    public string Source { get; init; } = "";

    /// <summary>Why the source is not running, or null while it is.</summary>
    public string? Trouble { get; init; } = "starting";

    public long Reopenings { get; init; }

    public long Rows { get; init; }

    public Epoch? Latest { get; init; }

    public DateTime? LatestUtc { get; init; }

    /// <summary>When the latest epoch with a row was made.</summary>
    public DateTime? SatellitesUtc { get; init; }

    /// <summary>The radio's state, with the counts of all the times that it has been opened in this run.</summary>
    public RadioHealth? Radio { get; init; }

    public DiskHealth Disk { get; init; } = new();

    /// <summary>Processor seconds used in a second, over the last few.</summary>
    public double LoadCores { get; init; }

    public IReadOnlyList<Epoch> History { get; init; } = [];

    /// <summary>The latest warnings, newest first.</summary>
    public IReadOnlyList<(DateTime Utc, string Text)> Events { get; init; } = [];

    /// <summary>How often each kind of event has been raised.</summary>
    public ImmutableSortedDictionary<string, long> EventCounts { get; init; } = ImmutableSortedDictionary<string, long>.Empty;

    /// <summary>The number of the latest rows' alignment, or 0 before the first row.</summary>
    public int Alignment { get; init; }

    public VerticalTec Vertical { get; init; } = new("No satellite has been measured yet.", []);

    /// <summary>The latest epoch, while the source is running and the next is not overdue.</summary>
    public Epoch? LiveEpoch =>
        Trouble is null && (NowUtc - LatestUtc)?.TotalSeconds < 2 * IntervalSeconds + PatienceSeconds ? Latest : null;

    /// <summary>Its main rows.</summary>
    public IReadOnlyList<IRow> LiveRows => LiveEpoch is { } epoch ? OutputTable.MainRows(Plan, epoch) : [];

    /// <summary>Its rows of open signals, which may be those same ones.</summary>
    public IReadOnlyList<PairRow> LivePairRows => LiveEpoch?.PairRows ?? [];

    /// <summary>One row for each satellite: its main one, or else that of its open signals.</summary>
    public IReadOnlyList<IRow> SatelliteRows =>
        [.. LiveRows.Concat(LivePairRows).DistinctBy(row => (row.Id, row.Id is null ? row.Track : 0))];

    public bool Unaligned => SatelliteRows.Any(row => row.Marks.HasFlag(RowMarks.Unaligned));

    public bool Mirrored => SatelliteRows.Any(row => row.Marks.HasFlag(RowMarks.Mirrored));

    private (long Timestamp, TimeSpan Cpu) LoadMark { get; init; } = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);

    public LoggerStatus With(Epoch epoch, GpsTime time)
    {
        bool newMinute = History.Count == 0 || Math.Abs(time - History[^1].GpsTime!.Value) >= 60;
        IRow? first = epoch.Rows.Concat<IRow>(epoch.PairRows).FirstOrDefault();
        LoggerStatus next = this with
        {
            Latest = epoch,
            LatestUtc = DateTime.UtcNow,
            SatellitesUtc = first is null ? SatellitesUtc : DateTime.UtcNow,
            Alignment = first?.Alignment ?? Alignment,
            History = !newMinute ? History :
            [
                .. History.Where(old => time - old.GpsTime!.Value is > 0 and < HistoryHours * 3600),
                new Epoch(epoch.TimeSeconds, time, epoch.Rows) { PairRows = epoch.PairRows },
            ],
        };
        TimeSpan elapsed = Stopwatch.GetElapsedTime(LoadMark.Timestamp);
        return elapsed.TotalSeconds < 3 ? next : next with
        {
            LoadCores = (Environment.CpuUsage.TotalTime - LoadMark.Cpu) / elapsed,
            LoadMark = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime),
        };
    }

    /// <summary>The vertical TEC at a row's pierce point, if there is a recent value.</summary>
    public double? VerticalTecu(IRow row) => Vertical.Points
        .Where(point => point.Satellite == row.Id && row.GpsTime - point.Time < RecentSeconds)
        .Select(point => (double?)point.Tecu).LastOrDefault();

    public LoggerStatus Count(string kind) =>
        this with { EventCounts = EventCounts.SetItem(kind, EventCounts.GetValueOrDefault(kind) + 1) };

    public LoggerStatus With(string warning) => this with { Events = [(DateTime.UtcNow, warning), .. Events.Take(MostEvents - 1)] };
}
