namespace CodelessSdr.Cli.Logging;

/// <summary>Something that is wrong with a station now.</summary>
/// <param name="Kind">One of <see cref="Verdict.Kinds"/>.</param>
/// <param name="Seconds">For how long it has been so.</param>
/// <param name="Text">Both in a few words.</param>
internal sealed record Ailment(string Kind, double Seconds, string Text);

/// <summary>Whether a station is healthy, or what is wrong and for how long. All that shows the station's state shows this.</summary>
/// <param name="Ailments">What is wrong, the gravest first.</param>
/// <param name="Line">The verdict in one short line.</param>
internal sealed record Verdict(IReadOnlyList<Ailment> Ailments, string Line)
{
    private const string StaleData = "stale_data";
    private const string DiskFailing = "disk_failing";
    private const string NoSatellites = "no_satellites";
    private const string LostRecords = "lost_records";

    /// <summary>Someone who looks once a day must see a loss.</summary>
    private static readonly TimeSpan LossShownFor = TimeSpan.FromDays(1);

    public static IReadOnlyList<string> Kinds { get; } = [StaleData, DiskFailing, NoSatellites, LostRecords];

    public bool IsHealthy => Ailments.Count == 0;

    public static Verdict Of(LoggerStatus status)
    {
        List<Ailment> ailments = [];
        void Add(string kind, DateTime sinceUtc, Func<string, string> text)
        {
            double seconds = Math.Max(0, (status.NowUtc - sinceUtc).TotalSeconds);
            ailments.Add(new Ailment(kind, seconds, text(Duration(seconds))));
        }

        if (status.LiveEpoch is null)
        {
            string what = status.LatestUtc is null ? "No data yet, after" : "No new data for";
            Add(StaleData, status.LatestUtc ?? status.StartedUtc, time => $"{what} {time}");
        }

        if (status.Disk.Failure is not null)
        {
            Add(DiskFailing, status.Disk.FailingSinceUtc, time => $"Disk full or failing for {time}");
        }

        int satellites = status.SatelliteRows.Count;
        if (status.LiveEpoch is not null && satellites == 0)
        {
            Add(NoSatellites, status.SatellitesUtc ?? status.StartedUtc, time => $"No satellites for {time}");
        }

        if (status.Disk.LostRecords > 0 && status.NowUtc - status.Disk.LostUtc < LossShownFor)
        {
            Add(LostRecords, status.Disk.LostUtc, time => $"{Count(status.Disk.LostRecords, "record")} lost, the last {time} ago");
        }

        string healthy = $"Healthy: {Count(satellites, "satellite")}";
        return new Verdict(ailments, string.Join(". ", ailments.Select(one => one.Text).DefaultIfEmpty(healthy)));
    }

    private static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>In the largest unit of which there are two.</summary>
    private static string Duration(double seconds) => TimeSpan.FromSeconds(seconds) switch
    {
        { TotalDays: >= 2 and var days } => $"{(int)days} days",
        { TotalHours: >= 2 and var hours } => $"{(int)hours} h",
        { TotalMinutes: >= 2 and var minutes } => $"{(int)minutes} min",
        _ => $"{(int)seconds} s",
    };
}
