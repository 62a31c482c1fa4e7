using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>Reads a scenario from TOML. An absent key takes the record's default.</summary>
internal static class ScenarioFile
{
    /// <summary>Ten years: the latest time in a scenario, unless it is endless.</summary>
    public const double MostSeconds = 3.2e8;
    public const double StrongestDbHz = 100;

    /// <summary>The most spurs or jammers in a band, and the most reflections of a satellite.</summary>
    public const int MostExtras = 32;

    private const int Version = 1;
    private const double Ever = double.PositiveInfinity;

    public static Scenario Read(string path) => TomlFile.Read(path, root => Read(root, path));

    /// <summary>Reads text in memory, which messages call <paramref name="name"/>.</summary>
    public static Scenario Parse(string text, string name) => TomlFile.Parse(text, name, root => Read(root, name));

    private static Scenario Read(TomlSection root, string name)
    {
        root.Version(Version);
        var usual = new Scenario();
        BandPlan plan = root.Choice("band", "l2", "l5") == "l5" ? BandPlan.L5 : BandPlan.L2;
        var sky = new SkyTables(plan);
        var scenario = new Scenario
        {
            Name = name,
            Seed = root.Integer("seed", 0, long.MaxValue) ?? usual.Seed,
            Seconds = root.Number("seconds", 0.001, Ever) ?? throw root.Missing("seconds", "10"),
            Start = root.Utc("start") is { } utc ? GpsTime.FromUtc(utc) : usual.Start,
            Plan = plan,
            FrontEnd = ReadFrontEnd(root.Table("front_end"), sky),
            Clock = ReadClock(root.Table("clock")),
            Satellites = sky.ReadSatellites(root),
            Orbits = root.Table("orbits") is { } orbits && root.Has("orbits") ? sky.ReadOrbits(orbits) : null,
        };
        var events = new EventTables(sky);
        scenario = events.Read(root, scenario);

        // A mistyped heading hides its satellites, and is the better thing to report.
        root.RefuseUnknownKeys();
        events.RequireInSky(scenario);
        return scenario.Seconds is > MostSeconds and < Ever
            ? throw root.Fault("seconds", "seconds is more than ten years", "Make it less, or inf for no end.")
            : scenario;
    }

    private static FrontEnd ReadFrontEnd(TomlSection table, SkyTables sky)
    {
        sky.RefuseOtherBand(table, "{0}", "{0}_delay_ns");
        var usual = new FrontEnd();
        double rate = table.Number("rate_hz", 2e6, 50e6) ?? usual.RateHz;
        string? bits = table.Choice("bits", "1", "2", "4", "8", "16", "float");
        return new FrontEnd
        {
            RateHz = rate,
            BandwidthHz = table.Number("bandwidth_hz", FrontEnd.NarrowestFraction * rate, rate),
            Bits = bits is null ? usual.Bits : int.TryParse(bits, out int count) ? count : FrontEnd.FloatBits,
            L2DelayNs = table.Number($"{sky.Band}_delay_ns", -1e6, 1e6) ?? 0,
            L1 = ReadTuner(table.Table("l1"), rate),
            L2 = ReadTuner(table.Table(sky.Band), rate),
        };
    }

    private static Tuner ReadTuner(TomlSection table, double rate) => new()
    {
        OffsetHz = table.Number("offset_hz", -0.45 * rate, 0.45 * rate) ?? 0,
        LoErrorHz = table.Number("lo_error_hz", -1e5, 1e5) ?? 0,
        PhaseCycles = table.Number("phase_cycles", -1, 1) ?? 0,
        Dc = (table.Number("dc_i", -2, 2) ?? 0, table.Number("dc_q", -2, 2) ?? 0),
        Spurs =
        [
            .. table.Tables("spur", MostExtras).Select(spur => new Spur(
                spur.Number("offset_hz", -rate / 2, rate / 2) ?? throw spur.Missing("offset_hz", "1.5e6"),
                spur.Number("cn0_dbhz", 0, StrongestDbHz) ?? throw spur.Missing("cn0_dbhz", "55"))),
        ],
        Jammers = [.. table.Tables("jammer", MostExtras).Select(jammer => ReadJammer(jammer, rate))],
    };

    private static Jammer ReadJammer(TomlSection table, double rate)
    {
        var usual = new Jammer(
            table.Number("over_noise_db", -60, 60) ?? throw table.Missing("over_noise_db", "10"),
            table.Number("sweep_hz", 0, rate) ?? rate / 2);
        return usual with
        {
            SweepSeconds = table.Number("sweep_s", 1e-6, 100) ?? usual.SweepSeconds,
            StartSeconds = table.Number("start_s", 0, MostSeconds) ?? usual.StartSeconds,
            Seconds = table.Number("seconds", 0, Ever) ?? usual.Seconds,
        };
    }

    private static Clock ReadClock(TomlSection table) => new()
    {
        LeadSeconds = table.Number("lead_s", -1000, 1000) ?? 0,
        OffsetPpm = table.Number("offset_ppm", -100, 100) ?? 0,
        WhiteAdev = table.Number("white_adev", 0, 1e-7) ?? 0,
        WalkAdev = table.Number("walk_adev", 0, 1e-8) ?? 0,
    };
}
