using System.Text.RegularExpressions;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Simulation;

public class ScenarioFileTests
{
    private const string OnL5 = """
        seconds = 5
        band = "l5"
        [front_end]
        rate_hz = 8e6
        l5_delay_ns = 4
        [[front_end.l5.jammer]]
        over_noise_db = 10
        sweep_hz = 2e6
        sweep_s = 2e-5
        seconds = 3
        [[satellite]]
        prn = "E11"
        l1_dbhz = 44
        l5_dbhz = 46
        l5_delay_ns = 2
        [[satellite.reflection]]
        amplitude = 0.3
        extra_m = 10
        extra_m_per_s = 0.01
        [orbits]
        latitude_deg = 10
        longitude_deg = 20
        galileo = true
        beidou = true
        prns_without_l5 = [2]
        multipath_tecu = 4
        [[deep_fade]]
        s4 = 0.8
        share = 0.3
        bandwidth_hz = 2
        band_correlation = 0.5
        [[deep_fade]]
        s4 = 1
        prn = "e11"
        [[step]]
        at_s = 0
        reference_ns = 100
        l1_cycles = 0.1
        l5_cycles = 0.2
        """;

    private const string Everything = """
        version = 1
        seed = 5
        seconds = inf
        start = 2021-11-25T00:40:00Z
        [front_end]
        rate_hz = 8e6
        bandwidth_hz = 6e6
        bits = "Float"
        l2_delay_ns = -3
        l1 = { offset_hz = 1e5, lo_error_hz = 0.5, phase_cycles = 0.25, dc_i = 0.1, dc_q = 0.2 }
        [[front_end.l2.spur]]
        offset_hz = -2e6
        cn0_dbhz = 50
        [clock]
        lead_s = 0.1
        offset_ppm = 2
        white_adev = 3e-10
        walk_adev = 4e-11
        [[satellite]]
        prn = 32
        range_m = 2e7
        doppler_hz = 10
        doppler_rate_hz_per_s = -1
        tecu = 30
        tecu_per_s = 0.5
        wave_tecu = 2
        wave_s = 60
        p1_dbhz = 45
        p2_dbhz = 46
        ca_dbhz = 47
        l2c_dbhz = 48
        l2_delay_ns = 7
        rise_s = 0
        set_s = 9
        l2p_data_off = true
        p_code = "Unencrypted"
        l2_code = "ca"
        message_ahead_s = -3600
        alert = true
        [orbits]
        latitude_deg = -7
        longitude_deg = 72
        height_m = -60
        prns = [1, 2, 3, 194]
        qzss = true
        prns_without_l2c = 2
        p_code = "random"
        mask_deg = 15
        ca_dbhz = -inf
        horizon_loss_db = 3
        ionosphere = { day_tecu = 80, night_tecu = 5, north_percent_per_deg = 1, height_km = 350, profile = "thick" }
        [[fade]]
        start_s = 1
        seconds = 2
        depth_db = 6
        prn = 2
        [[scintillation]]
        s4 = 0.3
        sigma_phi_rad = 0.2
        correlation_s = 1
        start_s = 0
        seconds = 4
        prn = 32
        [[drop]]
        at_s = 0.0001
        samples = 777
        """;

    private static readonly string Folder = Path.Combine(Needs.Repository, "iq-recordings");

    [Test]
    public void Every_key_reaches_its_place()
    {
        Scenario s = ScenarioFile.Parse(Everything, "a.toml");
        Assert.That((s.Seed, s.Seconds, s.Start), Is.EqualTo((5, double.PositiveInfinity, GpsTime.FromWeek(2185, 348_018))));
        Assert.That((s.FrontEnd.RateHz, s.FrontEnd.BandwidthHz, s.FrontEnd.Bits, s.FrontEnd.L2DelayNs), Is.EqualTo((8e6, 6e6, 32, -3)));
        Assert.That(s.FrontEnd.L1 with { Jammers = [] }, Is.EqualTo(
            new Tuner { OffsetHz = 1e5, LoErrorHz = 0.5, PhaseCycles = 0.25, Dc = (0.1, 0.2), Spurs = s.FrontEnd.L1.Spurs }));
        Assert.That(s.FrontEnd.L2.Spurs.Single(), Is.EqualTo(new Spur(-2e6, 50)));
        Assert.That(s.Clock, Is.EqualTo(new Clock { LeadSeconds = 0.1, OffsetPpm = 2, WhiteAdev = 3e-10, WalkAdev = 4e-11 }));
        Assert.That(s.Satellites.Single() with { Reflections = [] }, Is.EqualTo(new ListedSatellite(32)
        {
            RangeMetres = 2e7,
            DopplerHz = 10,
            DopplerRateHzPerSecond = -1,
            Tecu = 30,
            TecuPerSecond = 0.5,
            WaveTecu = 2,
            WaveSeconds = 60,
            Cn0DbHz = new(45, 46, 47, 48),
            L2DelayNs = 7,
            RiseSeconds = 0,
            SetSeconds = 9,
            L2PDataOff = true,
            Transmission = new() { PCode = PCodeKind.Unencrypted, CaOnL2 = true, MessageAheadSeconds = -3600, Alert = true },
        }));
        Assert.That(s.Orbits! with { Prns = null }, Is.EqualTo(new OrbitSky(new Site(-7, 72, -60))
        {
            Qzss = true,
            PrnsWithoutL2c = s.Orbits.PrnsWithoutL2c,
            Transmission = new() { PCode = PCodeKind.Random },
            MaskDegrees = 15,
            ZenithCn0DbHz = new(47, 44),
            HorizonLossDb = 3,
            Ionosphere = new ShellIonosphere { DayTecu = 80, NightTecu = 5, NorthPercentPerDegree = 1, HeightKm = 350, Thick = true },
        }));
        Assert.That(s.Orbits.PrnsWithoutL2c, Is.EqualTo(new[] { 2 }));
        Assert.That(new Sky(s).Satellites.Select(id => id.Prn), Is.EqualTo(new[] { 1, 2, 3, 32, 194 }));
        Assert.That((s.Fades.Single(), s.Drops.Single()), Is.EqualTo((new Fade(1, 2, 6, SatelliteId.Gps(2)), new SampleDrop(0.0001, 777))));
        Assert.That(
            s.Scintillations.Single(),
            Is.EqualTo(new Scintillation(0.3, 0.2) { CorrelationSeconds = 1, Seconds = 4, Satellite = SatelliteId.Gps(32) }));
    }

    [Test]
    public void The_keys_of_L5_and_of_disturbances_are_read()
    {
        Scenario s = ScenarioFile.Parse(OnL5, "a.toml");
        SatelliteId galileo = new(GnssSystem.Galileo, 11);
        Assert.That(s.Plan, Is.SameAs(BandPlan.L5));
        Assert.That(s.FrontEnd.L2DelayNs, Is.EqualTo(4));
        Assert.That(s.FrontEnd.L2.Jammers, Is.EqualTo([new Jammer(10, 2e6) { SweepSeconds = 2e-5, StartSeconds = 0, Seconds = 3 }]));
        Assert.That(s.Satellites[0] is { Cn0DbHz: { L1Ca: 44, L2c: 46 }, L2DelayNs: 2 } listed && listed.Id == galileo);
        Assert.That(s.Satellites[0].Reflections, Is.EqualTo([new Reflection(0.3, 10, 0.01)]));
        Assert.That(s.Orbits is { Galileo: true, BeiDou: true, MultipathTecu: 4, PrnsWithoutL2c: [2] });
        Assert.That(s.DeepFades[0], Is.EqualTo(new DeepFade(0.8) { Share = 0.3, BandwidthHz = 2, BandCorrelation = 0.5 }));
        Assert.That(s.DeepFades[1], Is.EqualTo(new DeepFade(1) { Satellite = galileo }));
        Assert.That(s.Steps, Is.EqualTo([new OscillatorStep(0) { ReferenceNs = 100, L1Cycles = 0.1, L2Cycles = 0.2 }]));
    }

    [TestCase("band = \"l5\"", "", "l5 is a key for L5, and this scenario's second band is L2")]
    [TestCase("l5_dbhz", "l2c_dbhz", "l2c_dbhz is a key for L2")]
    [TestCase("l5_cycles", "l2_cycles", "l2_cycles is a key for L2")]
    [TestCase("\"e11\"", "\"R03\"", "prn names no satellite that is simulated on L1 and L5")]
    [TestCase("\"E11\"", "\"E37\"", "prn names no satellite")]
    [TestCase("s4 = 1", "s4 = 1\nshare = 1", "both prn and share")]
    [TestCase("s4 = 1", "s4 = 1.1", "s4 is 1.1")]
    public void A_fault_on_L5_is_named(string clean, string typed, string message) =>
        Assert.That(() => ScenarioFile.Parse(OnL5.Replace(clean, typed), "a.toml"),
            Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void The_manual_has_every_key_and_every_scenario()
    {
        string manual = File.ReadAllText(Path.Combine(Folder, "README.md"));
        string[] files = Directory.GetFiles(Folder, "*.toml");
        IEnumerable<string> keys = Regex.Matches($"{Everything} {OnL5}", @"(\w+) = [^{]").Select(match => match.Groups[1].Value);
        Assert.That(keys.Concat(files.Select(Path.GetFileName)).Where(name => !manual.Contains($"`{name}`")), Is.Empty);
        Assert.That(files.Select(file => new Sky(ScenarioFile.Read(file)).Up(0).Count()), Has.Exactly(files.Length).InRange(1, 40));
    }

    [TestCase("prn = 2\n", "prn = 9\n", "line 56: PRN 9 is not in this sky")]
    [TestCase("[orbits]", "[[satellite]]\nprn = 32\n[orbits]", "line 41: PRN 32 is listed twice")]
    [TestCase("prn = 32\nrange", "prn = 33\nrange", "PRN 33 is not a GPS or QZSS satellite")]
    [TestCase("prn = 32\nrange", "prn = 195\nrange", "J03 is a QZSS satellite, which sends no P code. Remove p1_dbhz")]
    [TestCase("6e6", "9e6", "front_end.bandwidth_hz is 9000000. Make it a number from 1000000 to 8000000")]
    [TestCase("\"Float\"", "3", "front_end.bits is 3")]
    [TestCase("2021", "1970", "start is in the year 1970")]
    [TestCase("[[satellite]]", "[[satellites]]", "Did you mean satellite?")]
    [TestCase("[orbits]", "[orbit]", "Did you mean orbits?")]
    [TestCase("tecu = 30", "tec = 30", "Did you mean tecu?")]
    public void A_fault_is_named(string clean, string typed, string message) =>
        Assert.That(() => ScenarioFile.Parse(Everything.Replace(clean, typed), "a.toml"),
            Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void Any_value_is_refused_or_gives_finite_samples()
    {
        string[] values =
            ["0", "-0.0", "1", "-1", "1e-300", "1e-7", "100", "1000", "5e4", "1e6", "3e8", "1e12", "1e300", "inf", "-inf", "nan", "[]"];
        MatchCollection numbers = Regex.Matches(Everything, @"(?<== )-?[\d.ei][\d.enf-]*(?=[\s,])");
        var random = new Random(1);
        int run = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            Match number = numbers[random.Next(numbers.Count)];
            string text = Everything.Remove(number.Index, number.Length).Insert(number.Index, values[random.Next(values.Length)]);
            try
            {
                using var source = new SampleSimulator(ScenarioFile.Parse(text, "a.toml"));
                float[] i = new float[2000], q = new float[2000];
                Assert.That(source.Read(i, q, i, q).Count, Is.Positive);
                Assert.That(i.Concat(q).All(float.IsFinite), text);
                run++;
            }
            catch (InputException)
            {
            }
        }

        Assert.That(run, Is.InRange(25, 125));
    }
}
