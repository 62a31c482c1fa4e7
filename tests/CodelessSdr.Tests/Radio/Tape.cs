using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Radio;

/// <summary>A simulated recording for the playback radio.</summary>
internal sealed class Tape : IDisposable
{
    /// <summary>The slant TEC of the one satellite of <see cref="Bench"/>.</summary>
    public const double BenchTecu = 40;
    public const double BenchRateHz = 4e6;

    private readonly Scratch scratch = new();
    private readonly string second;

    public Tape(string scenario)
    {
        Scenario sky = ScenarioFile.Parse(scenario, "tape");
        second = sky.Plan.Second.Key;
        SimulatedRecording.Write(sky, null, scratch.Folder, _ => { }, CancellationToken.None);
    }

    public string L1 => scratch["l1.sigmf-data"];

    public string L2 => scratch[$"{second}.sigmf-data"];

    /// <summary>The playback radio's argument for both bands.</summary>
    public string Files => $"files={L1};{L2}";

    /// <summary>A strong signal at a low rate, so that it is quick to make and a slip of one sample (713 TECU) is plain to see.</summary>
    public static Tape Bench(double seconds, bool l2c = false) => new($"""
        seconds = {seconds}
        front_end.rate_hz = {BenchRateHz}
        [[satellite]]
        prn = 7
        doppler_hz = 1234
        tecu = {BenchTecu}
        p1_dbhz = 64
        p2_dbhz = 64
        ca_dbhz = 50
        {(l2c ? "l2c_dbhz = 48" : "")}
        """);

    /// <summary>The [radio] table of a station that plays this tape. The buffer holds all of it, since it may come at any speed.</summary>
    public string Radio(string arguments = "", double rateHz = BenchRateHz, double bufferSeconds = 30) =>
        $"[radio]\ndevice = \"{Playback.Device($"{Files},{arguments}")}\"\nrate_hz = {rateHz}\nbuffer_s = {bufferSeconds}\n";

    public void Dispose() => scratch.Dispose();
}
