using System.Diagnostics;
using System.Text.Json.Nodes;
using CodelessSdr.Tests.Cli.Processing;

namespace CodelessSdr.Tests.Radio;

/// <summary>The example station of two RTL-SDRs, through Debian's own SoapyRTLSDR module, over a stand-in for librtlsdr.</summary>
public class RtlSdrTests
{
    private const double RateHz = 2.4e6;

    private static readonly string Station = Path.Combine(Needs.Repository, "stations", "rtl-sdr.toml");

    [Test]
    public void A_capture_that_loses_nothing_has_no_gap_and_every_sample()
    {
        using var scratch = new Scratch();
        using Tape tape = Sky(0.5);
        Outcome outcome = Run(scratch, tape, "capture", Station, "--seconds", "0.5", "--out", scratch["out"]);

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(outcome.Errors, Does.Contain("R820T tuner dithers").And.Contain("00000001 has its bias tee on"));
        Assert.That(JsonNode.Parse(File.ReadAllText(scratch["out/l1.sigmf-meta"]))!["captures"]!.AsArray(), Has.Count.EqualTo(1));
        Assert.That(File.ReadAllBytes(scratch["out/l1.sigmf-data"]).SequenceEqual(File.ReadAllBytes(tape.L1)), "L1 is as it was sent");
        Assert.That(File.ReadAllBytes(scratch["out/l2.sigmf-data"]).SequenceEqual(File.ReadAllBytes(tape.L2)), "L2 is as it was sent");
    }

    [Test]
    [Explicit, Category("Slow")]
    public void It_gives_rows_on_one_track()
    {
        using var scratch = new Scratch();
        using Tape tape = Sky(4.1);
        Outcome outcome = Run(scratch, tape, "process", Station, "--seconds", "4", "--out", scratch["out"]);

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(Results.Rows(scratch["out"]).Select(row => $"{row["prn"]} {row["track"]}"), Is.EqualTo(Enumerable.Repeat("G07 1", 4)));
    }

    private static Tape Sky(double seconds) => new($"""
        seconds = {seconds}
        front_end.rate_hz = {RateHz}
        [[satellite]]
        prn = 7
        doppler_hz = 1234
        p1_dbhz = 66
        p2_dbhz = 66
        ca_dbhz = 50
        """);

    /// <summary>Runs the program with that one module, and with the stand-in ahead of the real library.</summary>
    private static Outcome Run(Scratch scratch, Tape tape, params string[] arguments)
    {
        string? module = Directory.GetDirectories("/usr/lib")
            .Select(folder => Path.Combine(folder, "SoapySDR", "modules0.8", "librtlsdrSupport.so")).FirstOrDefault(File.Exists);
        if (module is null || !File.Exists("/usr/include/rtl-sdr.h"))
        {
            Needs.Missing("Install the RTL-SDR driver: apt-get install --no-install-recommends soapysdr0.8-module-rtlsdr librtlsdr-dev");
        }

        string source = Path.Combine(Needs.Repository, "tests", "playback-radio", "librtlsdr.cpp");
        Outcome built = Command.Run(
            Needs.Program("g++", "g++"), "-std=c++17", "-O1", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", source,
            "-o", scratch["librtlsdr.so.0"]);
        Assert.That(built.ExitCode, Is.Zero, built.Errors);

        var start = new ProcessStartInfo(Command.CodelessPath, arguments);
        start.Environment["LD_LIBRARY_PATH"] = scratch.Folder;
        start.Environment["SOAPY_SDR_ROOT"] = scratch.Folder;
        start.Environment["SOAPY_SDR_PLUGIN_PATH"] = Directory.CreateDirectory(scratch["modules"]).FullName;
        start.Environment["RTLSDR_TAPE_1"] = tape.L1;
        start.Environment["RTLSDR_TAPE_2"] = tape.L2;
        File.CreateSymbolicLink(scratch["modules/librtlsdrSupport.so"], module);
        return Command.Run(start);
    }
}
