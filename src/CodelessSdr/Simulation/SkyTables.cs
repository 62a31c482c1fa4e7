using System.Globalization;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;
using static CodelessSdr.Simulation.ScenarioFile;

namespace CodelessSdr.Simulation;

/// <summary>Reads a scenario's satellites and orbits, whose keys are named after its second band.</summary>
internal sealed class SkyTables(BandPlan plan)
{
    private const double Ever = double.PositiveInfinity;

    /// <summary>Under a year, so that no message lies before the origin of GPS time.</summary>
    private const long MostMessageErrorSeconds = 30_000_000;
    private const double UsualQzssRangeMetres = 38e6;

    /// <summary>The default of a listed satellite that has no P code.</summary>
    private static readonly Strengths UsualOpenDbHz = Strengths.Open(47, 45);

    /// <summary>The default at the zenith in a sky that has no P code.</summary>
    private static readonly Strengths UsualOpenZenithDbHz = Strengths.Open(50, 50);

    private static readonly string[] PCodeKeys = ["p1_dbhz", "p2_dbhz", "p_code"];
    private static readonly string[] L2Keys = [.. PCodeKeys, "ca_dbhz", "l2c_dbhz", "l2_code", "l2p_data_off", "prns_without_l2c"];
    private static readonly string[] L5Keys = ["l1_dbhz", "l5_dbhz", "prns_without_l5", "galileo", "beidou"];

    /// <summary>The second band's name in keys: l2 or l5.</summary>
    public string Band { get; } = plan.Second.Name.ToLowerInvariant();

    /// <summary>Its open signal's name in keys: l2c or l5.</summary>
    private string Open => plan.Name.ToLowerInvariant();

    private string OtherBand => plan.HasPCode ? "l5" : "l2";

    /// <summary>What messages call a satellite.</summary>
    public static string Name(SatelliteId satellite) => CaCode.Satellites.Contains(satellite) ? $"PRN {satellite.Prn}" : $"{satellite}";

    /// <summary>Refuses the keys that belong to the other second band. In a pattern, {0} stands for that band's name.</summary>
    public void RefuseOtherBand(TomlSection table, params string[] patterns)
    {
        IEnumerable<string> keys = patterns.Select(pattern => string.Format(CultureInfo.InvariantCulture, pattern, OtherBand));
        if (keys.FirstOrDefault(table.Has) is { } key)
        {
            throw table.Fault(
                key, $"{key} is a key for {OtherBand.ToUpperInvariant()}, and this scenario's second band is {plan.Second}",
                $"Remove it, or put band = \"{OtherBand}\" at the top.");
        }
    }

    /// <summary>The satellite that prn names, by its PRN of IS-GPS-200 or as RINEX does.</summary>
    public SatelliteId? ReadSatellite(TomlSection table)
    {
        if (table.Spelled("prn")?.Trim() is not [var letter, _, ..] name || !char.IsAsciiLetter(letter) || !char.IsAsciiDigit(name[^1]))
        {
            return table.Integer("prn", 1, CaCode.Satellites[^1].Prn) is { } prn ? SatelliteId.FromPrn(KnownPrn(table, "prn", prn)) : null;
        }

        return SatelliteId.Parse(name) is { } satellite && plan.Pairs.Any(pair => pair.Satellites.Contains(satellite))
            ? satellite
            : throw table.Fault(
                "prn", $"prn names no satellite that is simulated on L1 and {plan.Second}",
                "Give G01 to G32 or J01 to J10, or with band = \"l5\" also E01 to E36 or C01 to C63.");
    }

    public List<ListedSatellite> ReadSatellites(TomlSection root)
    {
        List<ListedSatellite> satellites = [];
        foreach (TomlSection table in root.Tables("satellite", plan.Pairs.Sum(pair => pair.Satellites.Count)))
        {
            RefuseOtherBand(table, ["{0}_delay_ns", .. plan.HasPCode ? L5Keys : L2Keys]);
            var usual = new ListedSatellite(ReadSatellite(table) ?? throw table.Missing("prn", "7"));
            if (satellites.Exists(other => other.Id == usual.Id))
            {
                throw table.Fault("prn", $"{Name(usual.Id)} is listed twice", "Give each satellite its own.");
            }

            if (usual.Id.System == GnssSystem.Qzss)
            {
                usual = Array.Find(PCodeKeys, table.Has) is { } key
                    ? throw table.Fault(key, $"{usual.Id} is a QZSS satellite, which sends no P code", $"Remove {key}.")
                    : usual with { Cn0DbHz = UsualOpenDbHz, RangeMetres = UsualQzssRangeMetres };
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
                Cn0DbHz = ReadStrengths(table, plan.HasPCode ? usual.Cn0DbHz : UsualOpenDbHz),
                L2DelayNs = table.Number($"{Band}_delay_ns", -1000, 1000) ?? 0,
                RiseSeconds = rise,
                SetSeconds = table.Number("set_s", Math.Max(rise, 0), Ever) ?? usual.SetSeconds,
                L2PDataOff = table.Flag("l2p_data_off") ?? false,
                Transmission = ReadTransmission(table),
                Reflections = [.. table.Tables("reflection", MostExtras).Select(ReadReflection)],
            });
        }

        return satellites;
    }

    private Strengths ReadStrengths(TomlSection table, Strengths usual) => new(
        table.Number("p1_dbhz", -Ever, StrongestDbHz) ?? usual.L1P,
        table.Number("p2_dbhz", -Ever, StrongestDbHz) ?? usual.L2P,
        table.Number(plan.HasPCode ? "ca_dbhz" : "l1_dbhz", -Ever, StrongestDbHz) ?? usual.L1Ca,
        table.Number($"{Open}_dbhz", -Ever, StrongestDbHz) ?? usual.L2c);

    private static Transmission ReadTransmission(TomlSection table) => new()
    {
        PCode = table.Choice("p_code", "encrypted", "unencrypted", "random") is { } kind ? Enum.Parse<PCodeKind>(kind, true) : default,
        CaOnL2 = table.Choice("l2_code", "l2c", "ca") == "ca",
        MessageAheadSeconds = table.Integer("message_ahead_s", -MostMessageErrorSeconds, MostMessageErrorSeconds) ?? 0,
        Alert = table.Flag("alert") ?? false,
    };

    public OrbitSky ReadOrbits(TomlSection table)
    {
        RefuseOtherBand(table, plan.HasPCode ? L5Keys : L2Keys);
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
            Galileo = table.Flag("galileo") ?? false,
            BeiDou = table.Flag("beidou") ?? false,
            PrnsWithoutL2c = ReadPrns(table, $"prns_without_{Open}") ?? usual.PrnsWithoutL2c,
            Transmission = ReadTransmission(table),
            MaskDegrees = table.Number("mask_deg", 0, 90) ?? usual.MaskDegrees,
            ZenithCn0DbHz = ReadStrengths(table, plan.HasPCode ? usual.ZenithCn0DbHz : UsualOpenZenithDbHz),
            HorizonLossDb = table.Number("horizon_loss_db", 0, 60) ?? usual.HorizonLossDb,
            MultipathTecu = table.Number("multipath_tecu", 0, 20) ?? 0,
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

    private static Reflection ReadReflection(TomlSection table) => new(
        table.Number("amplitude", 0, 1) ?? throw table.Missing("amplitude", "0.3"),
        table.Number("extra_m", 0, 1e4) ?? throw table.Missing("extra_m", "10"),
        table.Number("extra_m_per_s", -10, 10) ?? 0);

    private static int[]? ReadPrns(TomlSection table, string key) =>
        table.Integers(key, 1, CaCode.Satellites[^1].Prn)?.Select(prn => KnownPrn(table, key, prn)).Distinct().ToArray();

    private static int KnownPrn(TomlSection table, string key, long prn) => CaCode.Satellites.Contains(SatelliteId.FromPrn((int)prn))
        ? (int)prn
        : throw table.Fault(key, $"PRN {prn} is not a GPS or QZSS satellite", "Give 1 to 32 for GPS, or 193 to 202 for J01 to J10.");
}
