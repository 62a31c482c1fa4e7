using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>Reads a scenario from TOML. An absent key takes the record's default.</summary>
internal static class ScenarioFile
{
    /// <summary>Ten years: the latest time in a scenario, unless it is endless.</summary>
    public const double MostSeconds = 3.2e8;
    private const int Version = 1, MostEvents = 1000, MostSpurs = 32;

    /// <summary>Under a year, so that no message lies before the origin of GPS time.</summary>
    private const long MostMessageErrorSeconds = 30_000_000;
    private const double Ever = double.PositiveInfinity, StrongestDbHz = 100, UsualQzssRangeMetres = 38e6;
    private static readonly Strengths UsualQzssDbHz = new(-Ever, -Ever, 47, 45);

    public static Scenario Read(string path) => TomlFile.Read(path, root => Read(root, path));

    /// <summary>Reads text in memory, which messages call <paramref name="name"/>.</summary>
    public static Scenario Parse(string text, string name) => TomlFile.Parse(text, name, root => Read(root, name));

    private static Scenario Read(TomlSection root, string name)
    {
        root.Version(Version);
        var usual = new Scenario();
        var scenario = new Scenario
        {
            Name = name,
            Seed = root.Integer("seed", 0, long.MaxValue) ?? usual.Seed,
            Seconds = root.Number("seconds", 0.001, Ever) ?? throw root.Missing("seconds", "10"),
            Start = root.Utc("start") is { } utc ? GpsTime.FromUtc(utc) : usual.Start,
            FrontEnd = ReadFrontEnd(root.Table("front_end")),
            Clock = ReadClock(root.Table("clock")),
            Satellites = ReadSatellites(root.Tables("satellite", CaCode.Satellites.Count)),
            Orbits = root.Table("orbits") is { } orbits && root.Has("orbits") ? ReadOrbits(orbits) : null,
            Fades = [.. root.Tables("fade", MostEvents).Select(ReadFade)],
            Scintillations = [.. root.Tables("scintillation", MostEvents).Select(ReadScintillation)],
            Drops = [.. root.Tables("drop", MostEvents).Select(ReadDrop)],
        };

        // A mistyped heading hides its satellites, and is the better thing to report.
        root.RefuseUnknownKeys();
        foreach (TomlSection table in root.Tables("fade", MostEvents).Concat(root.Tables("scintillation", MostEvents)))
        {
            RequireInSky(table, scenario);
        }

        return scenario.Seconds is > MostSeconds and < Ever
            ? throw root.Fault("seconds", "seconds is more than ten years", "Make it less, or inf for no end.")
            : scenario;
    }

    private static FrontEnd ReadFrontEnd(TomlSection table)
    {
        var usual = new FrontEnd();
        double rate = table.Number("rate_hz", 2e6, 50e6) ?? usual.RateHz;
        string? bits = table.Choice("bits", "1", "2", "4", "8", "16", "float");
        return new FrontEnd
        {
            RateHz = rate,
            BandwidthHz = table.Number("bandwidth_hz", FrontEnd.NarrowestFraction * rate, rate),
            Bits = bits is null ? usual.Bits : int.TryParse(bits, out int count) ? count : FrontEnd.FloatBits,
            L2DelayNs = table.Number("l2_delay_ns", -1e6, 1e6) ?? 0,
            L1 = ReadTuner(table.Table("l1"), rate),
            L2 = ReadTuner(table.Table("l2"), rate),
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
            .. table.Tables("spur", MostSpurs).Select(spur => new Spur(
                spur.Number("offset_hz", -rate / 2, rate / 2) ?? throw spur.Missing("offset_hz", "1.5e6"),
                spur.Number("cn0_dbhz", 0, StrongestDbHz) ?? throw spur.Missing("cn0_dbhz", "55"))),
        ],
    };

    private static Clock ReadClock(TomlSection table) => new()
    {
        LeadSeconds = table.Number("lead_s", -1000, 1000) ?? 0,
        OffsetPpm = table.Number("offset_ppm", -100, 100) ?? 0,
        WhiteAdev = table.Number("white_adev", 0, 1e-7) ?? 0,
        WalkAdev = table.Number("walk_adev", 0, 1e-8) ?? 0,
    };

    private static List<ListedSatellite> ReadSatellites(IReadOnlyList<TomlSection> tables)
    {
        List<ListedSatellite> satellites = [];
        foreach (TomlSection table in tables)
        {
            var usual = new ListedSatellite(ReadPrn(table) ?? throw table.Missing("prn", "7"));
            if (satellites.Exists(other => other.Prn == usual.Prn))
            {
                throw table.Fault("prn", $"PRN {usual.Prn} is listed twice", "Give each satellite its own.");
            }

            if (usual.Id.System == GnssSystem.Qzss)
            {
                usual = Array.Find(["p1_dbhz", "p2_dbhz", "p_code"], table.Has) is { } key
                    ? throw table.Fault(key, $"{usual.Id} is a QZSS satellite, which sends no P code", $"Remove {key}.")
                    : usual with { Cn0DbHz = UsualQzssDbHz, RangeMetres = UsualQzssRangeMetres };
            }

            double rise = table.Number("rise_s", 0, MostSeconds) ?? usual.RiseSeconds;
            satellites.Add(usual with
            {
                RangeMetres = table.Number("range_m", 0, 1e8) ?? usual.RangeMetres,
                DopplerHz = table.Number("doppler_hz", -5e4, 5e4) ?? 0,
                DopplerRateHzPerSecond = table.Number("doppler_rate_hz_per_s", -100, 100) ?? 0,
                Tecu = table.Number("tecu", 0, 2000) ?? 0,
                TecuPerSecond = table.Number("tecu_per_s", -10, 10) ?? 0,
                WaveTecu = table.Number("wave_tecu", -100, 100) ?? 0,
                WaveSeconds = table.Number("wave_s", 0.1, MostSeconds) ?? usual.WaveSeconds,
                Cn0DbHz = ReadStrengths(table, usual.Cn0DbHz),
                L2DelayNs = table.Number("l2_delay_ns", -1000, 1000) ?? 0,
                RiseSeconds = rise,
                SetSeconds = table.Number("set_s", Math.Max(rise, 0), Ever) ?? usual.SetSeconds,
                L2PDataOff = table.Flag("l2p_data_off") ?? false,
                Transmission = ReadTransmission(table),
            });
        }

        return satellites;
    }

    private static Strengths ReadStrengths(TomlSection table, Strengths usual) => new(
        table.Number("p1_dbhz", -Ever, StrongestDbHz) ?? usual.L1P,
        table.Number("p2_dbhz", -Ever, StrongestDbHz) ?? usual.L2P,
        table.Number("ca_dbhz", -Ever, StrongestDbHz) ?? usual.L1Ca,
        table.Number("l2c_dbhz", -Ever, StrongestDbHz) ?? usual.L2c);

    private static Transmission ReadTransmission(TomlSection table) => new()
    {
        PCode = table.Choice("p_code", "encrypted", "unencrypted", "random") is { } kind ? Enum.Parse<PCodeKind>(kind, true) : default,
        CaOnL2 = table.Choice("l2_code", "l2c", "ca") == "ca",
        MessageAheadSeconds = table.Integer("message_ahead_s", -MostMessageErrorSeconds, MostMessageErrorSeconds) ?? 0,
        Alert = table.Flag("alert") ?? false,
    };

    private static OrbitSky ReadOrbits(TomlSection table)
    {
        var usual = new OrbitSky(new Site(
            table.Number("latitude_deg", -90, 90) ?? throw table.Missing("latitude_deg", "46.9"),
            table.Number("longitude_deg", -180, 360) ?? throw table.Missing("longitude_deg", "7.5"),
            table.Number("height_m", -500, 40_000) ?? 0));
        TomlSection shell = table.Table("ionosphere");
        return usual with
        {
            NavigationFile = table.FilePath("navigation_file"),
            Prns = ReadPrns(table, "prns"),
            Qzss = table.Flag("qzss") ?? ReadPrns(table, "prns")?.Any(prn => prn > CaCode.MaxPrn) ?? false,
            PrnsWithoutL2c = ReadPrns(table, "prns_without_l2c") ?? usual.PrnsWithoutL2c,
            Transmission = ReadTransmission(table),
            MaskDegrees = table.Number("mask_deg", 0, 90) ?? usual.MaskDegrees,
            ZenithCn0DbHz = ReadStrengths(table, usual.ZenithCn0DbHz),
            HorizonLossDb = table.Number("horizon_loss_db", 0, 60) ?? usual.HorizonLossDb,
            Ionosphere = new ShellIonosphere
            {
                DayTecu = shell.Number("day_tecu", 0, 500) ?? usual.Ionosphere.DayTecu,
                NightTecu = shell.Number("night_tecu", 0, 500) ?? usual.Ionosphere.NightTecu,
                NorthPercentPerDegree = shell.Number("north_percent_per_deg", -10, 10) ?? usual.Ionosphere.NorthPercentPerDegree,
                HeightKm = shell.Number("height_km", 100, 2000) ?? usual.Ionosphere.HeightKm,
                Thick = shell.Choice("profile", "thin", "thick") == "thick",
            },
        };
    }

    private static Fade ReadFade(TomlSection table) => new(
        table.Number("start_s", 0, MostSeconds) ?? throw table.Missing("start_s", "12"),
        table.Number("seconds", 0, Ever) ?? throw table.Missing("seconds", "2"),
        table.Number("depth_db", 0, Ever) ?? Ever,
        ReadPrn(table));

    private static Scintillation ReadScintillation(TomlSection table)
    {
        var usual = new Scintillation(table.Number("s4", 0, 1.5) ?? 0, table.Number("sigma_phi_rad", 0, 10) ?? 0);
        return usual with
        {
            StartSeconds = table.Number("start_s", 0, MostSeconds) ?? usual.StartSeconds,
            Seconds = table.Number("seconds", 0, Ever) ?? usual.Seconds,
            CorrelationSeconds = table.Number("correlation_s", 0.05, 1000) ?? usual.CorrelationSeconds,
            Prn = ReadPrn(table),
        };
    }

    private static SampleDrop ReadDrop(TomlSection table) => new(
        table.Number("at_s", 0, MostSeconds) ?? throw table.Missing("at_s", "12"),
        table.Integer("samples", 1, 1_000_000_000_000) ?? throw table.Missing("samples", "4096"));

    private static int? ReadPrn(TomlSection table) =>
        table.Integer("prn", 1, CaCode.Satellites[^1].Prn) is { } prn ? KnownPrn(table, "prn", prn) : null;

    private static int[]? ReadPrns(TomlSection table, string key) =>
        table.Integers(key, 1, CaCode.Satellites[^1].Prn)?.Select(prn => KnownPrn(table, key, prn)).Distinct().ToArray();

    private static int KnownPrn(TomlSection table, string key, long prn) => CaCode.Satellites.Contains(SatelliteId.FromPrn((int)prn))
        ? (int)prn
        : throw table.Fault(key, $"PRN {prn} is not a GPS or QZSS satellite", "Give 1 to 32 for GPS, or 193 to 202 for J01 to J10.");

    private static void RequireInSky(TomlSection table, Scenario scenario)
    {
        if (ReadPrn(table) is { } prn && !scenario.Satellites.Any(satellite => satellite.Prn == prn)
            && (scenario.Orbits is null || !scenario.Orbits.Keeps(SatelliteId.FromPrn(prn))))
        {
            throw table.Fault("prn", $"PRN {prn} is not in this sky", "Name one that is, or leave prn out to affect them all.");
        }
    }
}
