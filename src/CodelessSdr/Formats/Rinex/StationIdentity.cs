using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>The first name and the first place that a run's RINEX headers give. Every later header has to agree with them.</summary>
internal sealed class StationIdentity
{
    private string namedIn = "", placedIn = "";

    public string? Marker { get; private set; }

    public Ecef? Position { get; private set; }

    public string Domes { get; private set; } = "";

    /// <summary>The corrections that any of the headers states.</summary>
    public Dictionary<GnssSystem, string> BiasesApplied { get; } = [];

    public void Take(string path, ObservationHeader header)
    {
        if (Marker is null && header.Marker.Length > 0)
        {
            (Marker, namedIn) = (header.Marker, path);
        }

        if (Position is null)
        {
            (Position, placedIn) = (header.Position, path);
        }

        Domes = Domes.Length > 0 ? Domes : header.Domes;
        foreach ((GnssSystem system, string by) in header.BiasesApplied)
        {
            BiasesApplied[system] = by;
        }

        bool renamed = header.Marker.Length > 0 && Station.IdOf(header.Marker) != Station.IdOf(Marker!);
        if (renamed || Station.Apart(Position, header.Position))
        {
            string first = renamed ? namedIn : placedIn, where = first == path ? "an earlier header in it" : first;
            throw new InputException(
                path, $"its station ({header.Marker}) has another name or place than that of {where} ({Marker})",
                "Run each station by itself.");
        }
    }
}
