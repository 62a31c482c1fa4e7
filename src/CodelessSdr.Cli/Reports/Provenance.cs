using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Reports;

/// <summary>Whose data a page shows, and of when. A saved figure says it, unless its own axes and series tell better.</summary>
/// <param name="Station">The station, the network or the recording.</param>
internal sealed record Provenance(string Station)
{
    public const string GpsTime = "GPS time";

    public const string Utc = "UTC";

    public DateTime? First { get; init; }

    public DateTime? Last { get; init; }

    public string TimeScale { get; init; } = GpsTime;

    public IReadOnlyList<SatelliteId> Satellites { get; init; } = [];
}
