using System.Numerics;
using System.Runtime.InteropServices;
using CodelessSdr.Cli;
using CodelessSdr.Diagnostics;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Tests.Samples;

namespace CodelessSdr.Tests.Cli.Inspection;

/// <summary>
/// Recordings spoiled in the ways that people's are. The real ones' expected values were measured independently, with numpy.
/// </summary>
[Parallelizable(ParallelScope.Children)]
public class InspectTests
{
    private static readonly RecordingOptions Upright = new() { Format = "ci8", RateHz = 4e6 };

    /// <summary>Each satellite is PRN/Doppler/code start.</summary>
    [TestCase("CODC/20170911_1118Z.sdrx",
        "1/4158/3630 4/-1809/3255 7/-1300/2735 8/1546/1528 10/809/1917 11/3946/1614 16/-3002/1713 27/-862/3060")]
    [TestCase(
        "FITWDP/estec.xml",
        "2/-2663/10573 4/2104/13763 5/2046/11613 12/-3591/7401 14/-3126/16173 16/3361/10377 21/3041/20360 23/1070/20431 "
        + "25/-2409/9588 26/2727/8341 29/-597/721 31/-488/21365")]
    [TestCase(
        "IFEN/SX3_AltBOC_DualRF.smfx",
        "1/-1264/2325 3/717/5925 6/4114/306 9/4345/914 11/-2778/17876 17/916/768 19/658/9358 22/-2528/15403 23/3281/7546 "
        + "31/1032/11726 32/-1732/18983")]
    [TestCase(
        "FHG/L125_III1b_15s.usbx",
        "7/-1909/5590 8/-705/2597 10/-910/4545 15/3928/2796 19/1309/13493 21/542/19304 24/-1094/5820 26/2924/9050 "
        + "27/1123/16490 28/2505/2130")]
    public void The_satellites_of_the_ION_recordings_are_listed(string name, string satellites)
    {
        // Taking L5 as the second band would add a search of every system.
        Outcome outcome = Command.Codeless("inspect", Needs.Shared("data/iq/ion/" + name), "--band", "l2");
        Dictionary<int, int[]> listed = outcome.Output.Split('\n').Where(line => line is ['G', >= '0' and <= '3', ..])
            .Select(line => line[1..].Split(' ', StringSplitOptions.RemoveEmptyEntries)[..3].Select(int.Parse).ToArray())
            .ToDictionary(row => row[0]);
        foreach (int[] expected in satellites.Split(' ').Select(one => one.Split('/').Select(int.Parse).ToArray()))
        {
            Assert.That(listed[expected[0]][1], Is.EqualTo(expected[1]).Within(5), $"Doppler of {expected[0]}");
            Assert.That(listed[expected[0]][2], Is.EqualTo(expected[2]).Within(3), $"code start of {expected[0]}");
        }

        Assert.That((outcome.ExitCode, outcome.Output.Contains("is mirrored. Pass")), Is.EqualTo((0, false)));
    }

    [Test]
    public void The_real_pair_gives_the_same_tracks_when_it_is_packed()
    {
        static (int, double, double?)[] Tracks(string[] paths, RecordingOptions? options)
        {
            using ISampleSource source = Recording.Open(paths, options);
            return [.. new CodelessReceiver(source, new ReceiverOptions { Mode = ReceiverMode.Codeless }).Run()
                .SelectMany(epoch => epoch.Rows).Select(row => (row.Track, row.DopplerL1Hz, (double?)row.DelayNs))];
        }

        using var scratch = new Scratch();
        (int, double, double?)[] raw = Tracks(Repack.PocketPaths, Upright with { Invert = Bands.Both });
        Assert.That(raw, Has.Length.AtLeast(4));
        Assert.That(Tracks(Repack.Pocket(scratch).As("raw8"), null), Is.EqualTo(raw));
    }

    [TestCase("mirror L1", "L1 is mirrored. Pass --invert l1.")]
    [TestCase("mirror L2", "L2 is mirrored. Pass --invert l2.", Explicit = true, Category = "Long")]
    [TestCase("swap", "The bands are swapped: L1 is in")]
    [TestCase("late", "L2 is 37 samples late, outside the lag window. Pass --l2-delay 9250.")]
    [TestCase("early", "L2 is 37 samples early, outside the lag window. Pass --l2-delay -9250.", Explicit = true, Category = "Long")]
    public void Process_names_the_cause_and_a_command_that_works(string fault, string message)
    {
        using var scratch = new Scratch();
        Repack pair = TwoBitSky.In(scratch);
        (byte[] l1, byte[] l2) = (pair.Upright(0), pair.Upright(1));
        (l1, l2) = fault switch
        {
            "mirror L1" => (pair.Mirrored(0), l2),
            "mirror L2" => (l1, pair.Mirrored(1)),
            "swap" => (l2, l1),
            "late" => (l1[74..], l2[..^74]),
            _ => (l1[..^74], l2[74..]),
        };
        Outcome outcome = Command.Codeless(
            "process", pair.Save("a", l1), pair.Save("b", l2), "--format", "ci8", "--rate", "4e6", "--out", scratch["out"]);
        Assert.That(outcome.ExitCode, Is.Zero);
        Assert.That(outcome.Errors, Does.Contain(message));

        string[] advised = outcome.Errors[(outcome.Errors.IndexOf("Try: codeless ", StringComparison.Ordinal) + 14)..].Trim().Split(' ');
        Command.Codeless([.. advised[..^1], scratch["out"]]);
        Assert.That(File.ReadAllText(scratch["out/tec.csv"]), Does.Contain(",648.").And.Contain(",-203."));
    }

    /// <summary>The samples were taken at 4 MS/s. With one band mirrored nothing is tracked, and with both the tones are.</summary>
    [TestCase("process", "8e6", "l2", true)]
    [TestCase("process", "8e6", "both", true, Explicit = true, Category = "Long")]
    [TestCase("inspect", "8e6", "both", true)]
    [TestCase("process", "4e6", "both", false)]
    [TestCase("inspect", "4e6", "both", false, Explicit = true, Category = "Long")]
    public void A_rate_that_no_CA_code_confirms_is_questioned(string command, string rate, string invert, bool questioned)
    {
        using var scratch = new Scratch();
        string[] output = command == "process" ? ["--out", scratch.Folder] : [];
        Outcome outcome = Command.Codeless(
            [command, .. TwoBitSky.Mirrored(scratch), "--format", "ci8", "--rate", rate, "--invert", invert, .. output]);
        Assert.That((outcome.ExitCode, (outcome.Output + outcome.Errors).Contains("confirms --rate")), Is.EqualTo((0, questioned)));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void The_false_CA_codes_of_twice_the_true_rate_do_not_confirm_it()
    {
        using var scratch = new Scratch();
        string scenario = Path.Combine(Needs.Repository, "iq-recordings", "demo.toml");
        Assert.That(Command.Codeless("simulate", scenario, "--seconds", "1.5", "--out", scratch["sky"]).ExitCode, Is.Zero);
        string[] input = [scratch["sky/l1.sigmf-data"], scratch["sky/l2.sigmf-data"], "--format", "ci8", "--rate", "24e6"];
        Assert.That(Command.Codeless(["inspect", .. input]).Output, Does.Contain("confirms --rate"));
        Assert.That(Command.Codeless(["process", .. input, "--out", scratch["out"]]).Errors, Does.Contain("confirms --rate"));
    }

    [Test]
    public void Both_bands_mirrored_is_told_from_the_drift_of_the_codes()
    {
        using var scratch = new Scratch();
        Assert.That(Causes(TwoBitSky.Mirrored(scratch), Upright), Is.EqualTo("Both bands are mirrored. Pass --invert both."));
    }

    [Test]
    public void Swapped_data_files_under_right_metadata_are_cured_by_channel_numbers()
    {
        using var scratch = new Scratch();
        Repack pair = TwoBitSky.In(scratch);
        string[] paths = [.. pair.As("sigmf").Order()];
        pair.Save("band0.sigmf-data", pair.Upright(1));
        pair.Save("band1.sigmf-data", pair.Upright(0));
        Assert.That(Causes(paths, new RecordingOptions()), Does.StartWith("The bands are swapped").And.Contain("--channels 2,1"));
    }

    /// <summary>The user says that the carriers are at +300 and −200 kHz.</summary>
    [TestCase(true, 3e5, false, -2e5, "L1 is mirrored. Pass --invert l1.")]
    [TestCase(false, 3e5, false, 2e5, "L2's carrier lies on the other side of 0 Hz. Pass --if2 200000.")]
    [TestCase(
        false, -3e5, true, -2e5, "L2 is mirrored. Pass --invert l2. L1's carrier lies on the other side of 0 Hz. Pass --if1 -300000.")]
    public void A_mirrored_band_is_told_from_an_IF_of_the_wrong_sign(bool mirror1, double if1Hz, bool mirror2, double if2Hz, string causes)
    {
        using var scratch = new Scratch();
        Repack pair = TwoBitSky.In(scratch);
        string Shifted(int band, bool mirror, double hz)
        {
            byte[] bytes = pair.Upright(band);
            var values = new float[bytes.Length];
            for (int n = 0; n < bytes.Length; n += 2)
            {
                Complex z = new Complex((sbyte)bytes[n], (sbyte)bytes[n + 1]) * Complex.FromPolarCoordinates(1, Math.PI * hz * n / 4e6);
                (values[n], values[n + 1]) = ((float)z.Real, (float)(mirror ? -z.Imaginary : z.Imaginary));
            }

            return pair.Save($"{band}", MemoryMarshal.AsBytes(values.AsSpan()).ToArray());
        }

        string[] paths = [Shifted(0, mirror1, if1Hz), Shifted(1, mirror2, if2Hz)];
        Assert.That(Causes(paths, Upright with { Format = "cf32_le", If1Hz = 3e5, If2Hz = -2e5 }), Is.EqualTo(causes));
    }

    /// <summary>This clock turns the sum tone by more than a cycle in a second, which smears it in a blind search.</summary>
    [Test]
    public void A_skew_is_found_through_the_wander_of_a_TCXO()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["sky.toml"], """
            seconds = 2.1
            [front_end]
            rate_hz = 4e6
            l2_delay_ns = 2000
            [clock]
            white_adev = 5e-10
            walk_adev = 5e-10
            [[satellite]]
            prn = 5
            doppler_hz = 1500
            p1_dbhz = 45.5
            p2_dbhz = 44
            ca_dbhz = 50
            """);
        Assert.That(Command.Codeless("simulate", scratch["sky.toml"], "--out", scratch["sky"]).Errors, Is.Empty);
        RecordingSetup setup = RecordingSetup.Read([scratch["sky"]], new RecordingOptions(), 0);
        using ISampleSource plain = setup.Open();
        double smearedNs = ToneProbe.Look(plain, 2000).FirstOrDefault()?.DelaySigmaNs ?? double.PositiveInfinity;
        var diagnosis = new Diagnosis(setup, CancellationToken.None);
        Assert.That(diagnosis.Setup.L2DelayNs, Is.EqualTo(2000).Within(1e-6));
        Assert.That(diagnosis.Tones[0].DelaySigmaNs, Is.LessThan(smearedNs / Math.Sqrt(2)), "The tones must gain 3 dB or more.");
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void Standard_input_can_be_inspected()
    {
        using var scratch = new Scratch();
        string path = TwoBitSky.In(scratch).As("raw8")[0];
        Outcome outcome = Command.Run("sh", "-c", "cat \"$1\" | \"$0\" inspect - --format raw8 --rate 4e6", Command.CodelessPath, path);
        Assert.That(outcome.Output, Does.Contain("This recording works:").And.Contain("codeless process - --format raw8 --rate 4000000"));
    }

    [Test]
    public void Levels_imbalance_and_a_spur_are_measured()
    {
        // Noise of 10 on I; Q is 1 dB up and leans 5 degrees towards I; the spur has a tenth of the noise's power.
        BandSurvey survey = Survey("ci8", (n, a, b) => new Complex((10 * a) + 3, 11.22 * ((0.9962 * b) + (0.0872 * a)))
            + Complex.FromPolarCoordinates(Math.Sqrt(22.6), Math.Tau * n / 8));
        Assert.That((survey.Levels.DcI, survey.Levels.DcQ!.Value), Is.EqualTo((3, 0)).Within(0.1));

        // The spur adds 11.3 to the power of each component, which dilutes both.
        Assert.That(survey.Levels.Imbalance!.Value.GainDb, Is.EqualTo(10 * Math.Log10(137.2 / 111.3)).Within(0.08));
        Assert.That(survey.Levels.Imbalance.Value.PhaseDegrees, Is.EqualTo(4.54).Within(0.5));
        Assert.That(survey.Spectrum.Spurs.Single(), Is.EqualTo((500e3, -10)).Within(0.3));
        Assert.That(survey.Faults(), Is.Empty);
    }

    [TestCase("ci8", 100, "clips")]
    [TestCase("cu8", 20, "unsigned, signed")]
    [TestCase("ci8", 0, "no signal at all")]
    public void A_fault_of_the_front_end_or_the_format_is_named(string format, double rms, string fault) =>
        Assert.That(Survey(format, (_, a, b) => rms * new Complex(a, b)).Faults().Select(OptionNames.Word), Has.One.Contains(fault));

    /// <summary>Over all frequencies ∫G² df is two thirds of a chip, and ±2 MHz holds 0.361 of a chip.</summary>
    [Test]
    public void The_product_of_flat_bands_has_the_integral_of_the_P_code_spectrum() => Assert.That(
        BandSpectrum.ProductSeconds([Survey("ci8", (_, a, b) => 20 * new Complex(a, b)).Spectrum]) * 10.23e6,
        Is.EqualTo(0.361).Within(0.002));

    private static string Causes(string[] paths, RecordingOptions options)
    {
        var diagnosis = new Diagnosis(RecordingSetup.Read(paths, options, 0), CancellationToken.None);
        Assert.That(diagnosis.Tones[0].DopplerL1Hz, Is.EqualTo(648.4).Within(1.5));
        return string.Join(' ', new RecordingVerdict(diagnosis).Causes().Select(OptionNames.Word));
    }

    /// <summary>Saves signed bytes made from two seeded unit normal numbers each, and surveys them as some format.</summary>
    private static BandSurvey Survey(string format, Func<int, double, double, Complex> sample)
    {
        using var scratch = new Scratch();
        var normal = new MathNet.Numerics.Distributions.Normal(new Random(1));
        File.WriteAllBytes(scratch["a"], [.. Enumerable.Range(0, 200_000).Select(n => sample(n, normal.Sample(), normal.Sample()))
            .SelectMany(z => new[] { z.Real, z.Imaginary }).Select(value => (byte)(int)Math.Clamp(Math.Round(value), -128, 127))]);
        return new BandSurvey(RecordingSetup.Read([scratch["a"]], Upright with { Format = format }, 0).Bands[0]);
    }
}
