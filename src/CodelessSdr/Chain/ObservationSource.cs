using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Chain;

/// <summary>A file of observations, with as much as its start or its name tells: whose it is, and when it is from.</summary>
internal sealed class ObservationSource
{
    /// <summary>A RINEX file that states no end is expected to last for a day at most.</summary>
    private const double UsualLengthSeconds = 86_400;

    private readonly Lazy<(GpsTime First, GpsTime Last)?> scanned;

    private ObservationSource(string path)
    {
        Path = path;
        scanned = new Lazy<(GpsTime, GpsTime)?>(Scan);
    }

    public string Path { get; }

    /// <summary>The folder of our receiver's rows, or null for RINEX.</summary>
    public ReceiverFolder? Folder { get; private init; }

    /// <summary>The station's name, if the file gives one.</summary>
    public string? Name { get; private init; }

    public Ecef? Position { get; private init; }

    /// <summary>The time of its first epoch and the time at which it should end. Null for rows that may be in any order.</summary>
    public (GpsTime First, GpsTime Last)? Stated { get; private init; }

    /// <summary>The times that it really spans, for which it is read through. Null if it has no epoch.</summary>
    public (GpsTime First, GpsTime Last)? Scanned => scanned.Value;

    /// <summary>Reads the header and the first epoch.</summary>
    public static ObservationSource OfRinex(string path)
    {
        using var reader = new ObservationReader(path, systems: "");
        ObservationHeader header = reader.Header;
        GpsTime? first = reader.Epochs().FirstOrDefault()?.Time;
        return new ObservationSource(path)
        {
            Name = header.Marker.Length > 0 ? header.Marker : null,
            Position = header.Position,
            Stated = first is { } start ? (start, header.LastEpoch ?? start + UsualLengthSeconds) : null,
        };
    }

    public static ObservationSource OfRows(string path, ReceiverFolder folder) => new(path)
    {
        Folder = folder,
        Name = folder.Name,
        Position = folder.Site?.ToEcef(),
        Stated = StandardName.LoggedPeriodOf(path) is var (start, end) ? (start, new GpsTime(end.Ticks - 1)) : null,
    };

    private (GpsTime First, GpsTime Last)? Scan()
    {
        (GpsTime First, GpsTime Last)? span = null;
        try
        {
            foreach (GpsTime time in Times())
            {
                span = (span?.First < time ? span.Value.First : time, span?.Last > time ? span.Value.Last : time);
            }
        }
        catch (InputException)
        {
            // The file ends where it is damaged. Whoever reads its observations will be told.
        }

        return span;
    }

    private IEnumerable<GpsTime> Times()
    {
        using ObservationReader? rinex = Folder is null ? new ObservationReader(Path, systems: "") : null;
        IEnumerable<GpsTime> times = rinex?.Epochs().Select(epoch => epoch.Time)
            ?? new ReceiverRows(null, _ => { }).Read(Path).Select(row => row.Sample.Time);
        foreach (GpsTime time in times)
        {
            yield return time;
        }
    }
}
