using CodelessSdr.Input;
using CodelessSdr.Signals;
using static CodelessSdr.Simulation.ScenarioFile;

namespace CodelessSdr.Simulation;

/// <summary>Reads a scenario's events.</summary>
internal sealed class EventTables(SkyTables sky)
{
    private const int MostEvents = 1000;
    private const double Ever = double.PositiveInfinity;

    private readonly List<(TomlSection Table, SatelliteId Satellite)> named = [];

    public Scenario Read(TomlSection root, Scenario scenario) => scenario with
    {
        Fades = [.. root.Tables("fade", MostEvents).Select(ReadFade)],
        Scintillations = [.. root.Tables("scintillation", MostEvents).Select(ReadScintillation)],
        DeepFades = [.. root.Tables("deep_fade", MostEvents).Select(ReadDeepFade)],
        Steps = [.. root.Tables("step", MostEvents).Select(ReadStep)],
        Drops = [.. root.Tables("drop", MostEvents).Select(ReadDrop)],
    };

    /// <summary>Refuses an event that has been read for a satellite which the scenario lacks.</summary>
    public void RequireInSky(Scenario scenario)
    {
        foreach ((TomlSection table, SatelliteId satellite) in named)
        {
            if (!scenario.Satellites.Any(listed => listed.Id == satellite) && scenario.Orbits?.Keeps(satellite) != true)
            {
                throw table.Fault(
                    "prn", $"{SkyTables.Name(satellite)} is not in this sky", "Name one that is, or leave prn out to affect them all.");
            }
        }
    }

    private static SampleDrop ReadDrop(TomlSection table) => new(
        table.Number("at_s", 0, MostSeconds) ?? throw table.Missing("at_s", "12"),
        table.Integer("samples", 1, 1_000_000_000_000) ?? throw table.Missing("samples", "4096"));

    private Fade ReadFade(TomlSection table) => new(
        table.Number("start_s", 0, MostSeconds) ?? throw table.Missing("start_s", "12"),
        table.Number("seconds", 0, Ever) ?? throw table.Missing("seconds", "2"),
        table.Number("depth_db", 0, Ever) ?? Ever,
        ReadSatellite(table));

    private Scintillation ReadScintillation(TomlSection table)
    {
        var usual = new Scintillation(table.Number("s4", 0, 1.5) ?? 0, table.Number("sigma_phi_rad", 0, 10) ?? 0);
        return usual with
        {
            StartSeconds = table.Number("start_s", 0, MostSeconds) ?? usual.StartSeconds,
            Seconds = table.Number("seconds", 0, Ever) ?? usual.Seconds,
            CorrelationSeconds = table.Number("correlation_s", 0.05, 1000) ?? usual.CorrelationSeconds,
            Satellite = ReadSatellite(table),
        };
    }

    private DeepFade ReadDeepFade(TomlSection table)
    {
        if (table.Has("prn") && table.Has("share"))
        {
            throw table.Fault("share", "a deep fade has both prn and share", "Keep one of them.");
        }

        var usual = new DeepFade(table.Number("s4", 0, 1) ?? throw table.Missing("s4", "0.8"));
        return usual with
        {
            StartSeconds = table.Number("start_s", 0, MostSeconds) ?? usual.StartSeconds,
            Seconds = table.Number("seconds", 0, Ever) ?? usual.Seconds,
            BandwidthHz = table.Number("bandwidth_hz", 0.01, 10) ?? usual.BandwidthHz,
            BandCorrelation = table.Number("band_correlation", 0, 1) ?? usual.BandCorrelation,
            Satellite = ReadSatellite(table),
            Share = table.Number("share", 0, 1) ?? usual.Share,
        };
    }

    private OscillatorStep ReadStep(TomlSection table)
    {
        sky.RefuseOtherBand(table, "{0}_cycles");
        return new OscillatorStep(table.Number("at_s", 0, MostSeconds) ?? throw table.Missing("at_s", "12"))
        {
            ReferenceNs = table.Number("reference_ns", -1000, 1000) ?? 0,
            L1Cycles = table.Number("l1_cycles", -1, 1) ?? 0,
            L2Cycles = table.Number($"{sky.Band}_cycles", -1, 1) ?? 0,
        };
    }

    private SatelliteId? ReadSatellite(TomlSection table)
    {
        SatelliteId? satellite = sky.ReadSatellite(table);
        if (satellite is not null)
        {
            named.Add((table, satellite.Value));
        }

        return satellite;
    }
}
