using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>`codeless log` in a process of its own, writing to log/ in a scratch folder.</summary>
internal sealed class RunningLogger : IDisposable
{
    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false });

    private readonly Process process;
    private readonly Task<string> errors;

    /// <summary>Starts it, and waits until it holds its folder.</summary>
    public RunningLogger(Scratch scratch, string? notifySocket = null)
    {
        // The signal is ignored so that a limit on file size fails a write, as a full disk does, and does not end the process.
        var start =
            new ProcessStartInfo("sh", ["-c", "trap '' XFSZ; exec \"$0\" log \"$1\"", Command.CodelessPath, scratch["station.toml"]]);
        start.Environment["NOTIFY_SOCKET"] = notifySocket;
        bool radio = File.ReadAllText(scratch["station.toml"]).Contains("[radio]", StringComparison.Ordinal);
        process = Command.Start(radio ? Playback.PlugInto(start) : start);
        errors = process.StandardError.ReadToEndAsync();
        string line = process.StandardOutput.ReadLine() ?? throw new AssertionException($"The logger did not start: {errors.Result}");
        Url = Regex.Match(line, @"http://127\.0\.0\.1:\d+/").Value;
    }

    public string Url { get; }

    /// <summary>Writes a station file with a source and any more keys for [log], and a scenario for it if there is one.</summary>
    public static void Configure(Scratch scratch, string source, string log = "", string? scenario = null)
    {
        File.WriteAllText(scratch["station.toml"], $"name = \"TEST\"\n{source}\n[status]\nport = 0\n[log]\nfolder = \"log\"\n{log}\n");
        File.WriteAllText(scratch["sky.toml"], scenario);
    }

    /// <summary>A station on the fast simulator, under a whole constellation. It starts some minutes before GPS week 2313 ends.</summary>
    public static void ConfigureSky(Scratch scratch, bool live, double seconds, int minutesEarly = 2, string log = "") => Configure(
        scratch, $"[simulator]\nscenario = \"sky.toml\"\nlive = {(live ? "true" : "false")}", log, $"""
        seconds = {(double.IsFinite(seconds) ? seconds : "inf")}
        start = {new DateTime(2024, 5, 11, 23, 59, 42).AddMinutes(-minutesEarly):s}Z
        [orbits]
        latitude_deg = 46.9
        longitude_deg = 7.5
        mask_deg = 15
        l2c_dbhz = 47
        """);

    public string Get(string path) => Client.GetStringAsync(new Uri(Url + path)).GetAwaiter().GetResult();

    /// <summary>A metric's value, or NaN while it has none.</summary>
    public double Metric(string name) => Get("metrics").Split('\n').Where(line => line.StartsWith(name + " ", StringComparison.Ordinal))
        .Select(line => double.Parse(line[name.Length..], CultureInfo.InvariantCulture)).SingleOrDefault(double.NaN);

    /// <summary>Waits for a metric to reach a value.</summary>
    public void Await(string name, double least)
    {
        for (var waited = Stopwatch.StartNew(); !(Metric(name) >= least); Thread.Sleep(50))
        {
            Assert.That(waited.Elapsed, Is.LessThan(TimeSpan.FromMinutes(3)), $"{name} never reached {least}");
        }
    }

    /// <summary>Limits the size of its files, to "unlimited" or a number of bytes.</summary>
    public void LimitFiles(string bytes) =>
        Assert.That(Command.Run(Needs.Program("prlimit", "util-linux"), "--pid", $"{process.Id}", $"--fsize={bytes}:").ExitCode, Is.Zero);

    public Outcome Terminate()
    {
        Command.Run("sh", "-c", $"kill -TERM {process.Id}");
        return Finish();
    }

    public Outcome Finish()
    {
        Assert.That(process.WaitForExit(TimeSpan.FromMinutes(5)), "the logger hangs");
        return new Outcome(process.ExitCode, process.StandardOutput.ReadToEnd(), errors.Result);
    }

    /// <summary>Ends it with SIGKILL, if it is still running.</summary>
    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
