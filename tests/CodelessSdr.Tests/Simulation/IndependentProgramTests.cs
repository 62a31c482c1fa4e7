using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Simulation;

/// <summary>GNSS-SDR and RTKLIB share no code with this project, so they catch an error that is made twice in it.</summary>
public class IndependentProgramTests
{
    private const double C = 299_792_458;
    private static readonly Site Place = new(46.9, 7.5, 950);

    /// <summary>A frame starts 6 s in, and its subframe 4 holds the ionosphere terms.</summary>
    private static readonly Scenario Outdoors = new()
    {
        Start = GpsTime.FromCalendar(new DateTime(2024, 5, 10, 12, 0, 54)),
        Clock = new Clock { LeadSeconds = 0.004, OffsetPpm = 0.3, WhiteAdev = 1e-11, WalkAdev = 1e-11 },
        Orbits = new OrbitSky(Place) { MaskDegrees = 15, HorizonLossDb = 4 },
    };

    [Test]
    [Explicit, Category("Long")]
    public void Gnss_sdr_decodes_the_message_and_finds_the_site()
    {
        string program = Needs.Program("gnss-sdr", "gnss-sdr");
        using var scratch = new Scratch();
        var frontEnd = new FrontEnd { RateHz = 4e6, L1 = new Tuner { OffsetHz = 420e3 } };
        SimulatedRecording.Write(Outdoors with { Seconds = 70, FrontEnd = frontEnd }, null, scratch.Folder, _ => { }, default);

        // The benchmark's settings, which keep every network feature off, at this rate.
        File.WriteAllText(scratch["gnss-sdr.conf"], File.ReadAllText(Path.Combine(Needs.Repository, "benchmarks", "gnss-sdr.conf"))
            .Replace("=24000000", "=4000000").Replace("decimation_factor=6", "decimation_factor=1"));
        string[] arguments = ["--config_file=gnss-sdr.conf", "--signal_source=l1.sigmf-data", "--log_dir=.", "--keyboard=false"];
        string output = Command.Run(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = scratch.Folder,
            Environment = { ["GR_CONF_DEFAULT_BUFFER_SIZE"] = "262144" },
        }).Output;

        double[] errors =
        [
            .. Regex.Matches(output, @"Position at 2024-May-10 12:0.*Lat = (\S+) \[deg\], Long = (\S+) \[deg\], Height = (\S+) \[m\]")
                .Select(fix => Miss(
                    new Site(Number(fix.Groups[1].Value), Number(fix.Groups[2].Value), Number(fix.Groups[3].Value)).ToEcef())),
        ];
        Assert.That(errors, Has.Length.AtLeast(10), output);
        Report(errors);
        Assert.That(errors, Is.All.LessThan(30));
    }

    /// <summary>The ionosphere is so thick that a fix which took no L2 from us would miss.</summary>
    [TestCase(4e6, Explicit = true, Category = "Slow")]
    [TestCase(12e6, Explicit = true, Category = "Long")]
    public void Rtklib_finds_the_site_from_the_receivers_RINEX(double rateHz)
    {
        using var scratch = new Scratch();
        Scenario strong = Outdoors with
        {
            Seconds = 36,
            FrontEnd = new FrontEnd { RateHz = rateHz, L1 = new Tuner { OffsetHz = 420e3 }, L2 = new Tuner { OffsetHz = -350e3 } },
            Orbits = Outdoors.Orbits! with { ZenithCn0DbHz = new(55, 53, 55), Ionosphere = new ShellIonosphere { DayTecu = 120 } },
        };
        SimulatedRecording.Write(strong, null, scratch["sky"], _ => { }, default);
        Outcome outcome = Command.Codeless("process", scratch["sky/l1.sigmf-meta"], scratch["sky/l2.sigmf-meta"], "--out", scratch["out"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        double[] Errors(string ionosphere) => Rtklib(scratch["out/observations.rnx"], scratch["out/navigation.rnx"], ionosphere, scratch);
        Assert.That(Errors("dual-freq"), Has.Length.AtLeast(20).And.All.LessThan(10));
        Assert.That(Errors("off"), Is.All.GreaterThan(10));
    }

    /// <summary>
    /// With no receiver between, this checks the orbits, clocks, biases and writers. The two tropospheres differ by decimetres.
    /// </summary>
    [Test]
    public void Rtklib_finds_the_site_from_the_true_ranges([Values("dual-freq", "brdc")] string ionosphere)
    {
        using var scratch = new Scratch();
        var sky = new Sky(Outdoors);
        var writer = new ObservationWriter();
        IEnumerable<Epoch> epochs = Enumerable.Range(0, 48).Select(i => 1800.0 * i)
            .Select(time => new Epoch(time, Outdoors.Start + time, [])
            {
                Observations = [.. sky.Up(time).Select(prn => new RangeObservation(
                prn, Observe(sky.At(prn, time), Band.L1), Observe(sky.At(prn, time), Band.L2)))],
            });
        File.WriteAllText(
            scratch["a.obs"], ObservationWriter.Header("TEST", Outdoors.Start, null, 1800, default, semiCodeless: false)
                + string.Concat(epochs.Select(writer.Record)));
        File.WriteAllText(scratch["a.nav"], NavigationWriter.Text(sky.OrbitsUntil(86_400), default));

        double[] errors = Rtklib(scratch["a.obs"], scratch["a.nav"], ionosphere, scratch);
        Assert.That(errors, Has.Length.EqualTo(48));
        Assert.That(errors, Is.All.LessThan(ionosphere == "brdc" ? 10 : 0.5));
    }

    /// <summary>
    /// Three GPS satellites give no fix, so there is one only if RTKLIB takes QZSS's orbits, and both systems' second signals.
    /// </summary>
    [Test]
    public void Rtklib_reads_QZSS_L2C_and_the_semi_codeless_signals()
    {
        using var scratch = new Scratch();
        var tokyo = new Site(35.7, 139.7, 40);
        var sky = new Sky(Outdoors with { Orbits = new OrbitSky(tokyo) { MaskDegrees = 20, Qzss = true } });
        RangeObservation[] seen =
        [
            .. from system in sky.Up(0).GroupBy(satellite => satellite.System)
               from satellite in system.Take(3)
               let state = sky.At(satellite, 0)
               let l1 = Observe(state, Band.L1)
               select satellite.System == GnssSystem.Gps
                   ? new RangeObservation(satellite, l1, null) { P1Metres = l1.PseudorangeMetres, P2 = Observe(state, Band.L2) }
                   : new RangeObservation(satellite, l1, null) { Second = Observe(state, Band.L2) },
        ];
        File.WriteAllText(scratch["a.obs"], ObservationWriter.Header("TEST", Outdoors.Start, null, 1, default)
            + new ObservationWriter().Record(new Epoch(0, Outdoors.Start, []) { Observations = seen }));
        File.WriteAllText(scratch["a.nav"], NavigationWriter.Text(sky.OrbitsUntil(0), default));
        Assert.That(Rtklib(scratch["a.obs"], scratch["a.nav"], "dual-freq", scratch, tokyo).Single(), Is.LessThan(1));
    }

    private static BandObservation Observe(SatelliteState state, Band band) =>
        new(C * state.GroupDelaySeconds(band), -state.CarrierCycles(band), state.DopplerL1Hz, 45, NewArc: false);

    /// <summary>How far each of RTKLIB's single-point solutions is from the site. It reads files only.</summary>
    internal static double[] Rtklib(
        string observations, string navigation, string ionosphere, Scratch scratch, Site? site = null, int systems = 17)
    {
        File.WriteAllText(
            scratch["rtklib.conf"],
                $"pos1-posmode=single\npos1-ionoopt={ionosphere}\npos1-tropopt=saas\npos1-navsys={systems}\nout-solformat=xyz\n");
        string output = Command.Run(Needs.Program("rnx2rtkp", "rtklib"), "-k", scratch["rtklib.conf"], observations, navigation).Output;
        double[] errors =
        [
            .. output.Split('\n').Where(line => line is [not '%', _, ..])
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Select(cells => Miss(new Ecef(Number(cells[2]), Number(cells[3]), Number(cells[4])), site)),
        ];
        Assert.That(errors, Is.Not.Empty, output);
        Report(errors);
        return errors;
    }

    private static void Report(double[] errors) =>
        TestContext.Out.WriteLine(
            $"{errors.Length} fixes, {errors.Average():F2} m from the site on average and {errors.Max():F2} m at worst.");

    private static double Miss(Ecef fix, Site? site = null) => (fix - (site ?? Place).ToEcef()).Length;

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
