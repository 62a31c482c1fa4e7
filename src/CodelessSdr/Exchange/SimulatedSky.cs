using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Exchange;

/// <summary>
/// A simulated sky and radio, described by a scenario with the keys in iq-recordings/README.md. It gives samples, and the truth to judge
/// a receiver by. The same scenario always gives the same samples.
/// </summary>
public sealed class SimulatedSky
{
    private readonly Scenario scenario;
    private readonly Orbits? orbits;
    private readonly Sky sky;

    private SimulatedSky(Scenario scenario)
    {
        this.scenario = scenario;
        orbits = scenario.Orbits?.NavigationFile is { } path ? NavigationFile.Read(path) : null;
        sky = new Sky(scenario, orbits);
    }

    /// <summary>Reads a scenario file.</summary>
    /// <exception cref="InputException">The scenario, or the navigation file that it names, is not valid.</exception>
    public static SimulatedSky Read(string path) => new(ScenarioFile.Read(path));

    /// <summary>Reads a scenario from its TOML text. Paths in it are relative to the current folder.</summary>
    /// <exception cref="InputException">The scenario, or the navigation file that it names, is not valid.</exception>
    public static SimulatedSky Parse(string toml) => new(ScenarioFile.Parse(toml, "scenario"));

    /// <summary>Makes the samples as they are read, from the first on, with nothing written to disk.</summary>
    public ISampleSource Open() => new SampleSimulator(scenario, orbits);

    /// <summary>Writes the samples into a folder, as l1.sigmf-meta and l2.sigmf-meta (or l5) with their data.</summary>
    /// <param name="folder">It is made if it is missing.</param>
    /// <param name="stop">Ends the recording early, and leaves it readable.</param>
    /// <exception cref="InputException">The scenario has no end, or the folder holds a recording already.</exception>
    public void Write(string folder, CancellationToken stop = default)
    {
        if (!double.IsFinite(scenario.Seconds))
        {
            throw new InputException(scenario.Name, "it has no end", "Give it a finite number of seconds.");
        }

        SimulatedRecording.Write(scenario, orbits, folder, _ => { }, stop);
    }

    /// <summary>The true slant TEC, without biases, or null if no signal of that satellite arrives then.</summary>
    /// <param name="prn">1 to 32 for GPS, and 193 to 202 for QZSS.</param>
    /// <param name="timeSeconds">Seconds into the recording, as the receiver's rows count them.</param>
    public double? TrueTec(int prn, double timeSeconds)
    {
        var satellite = SatelliteId.FromPrn(prn);
        double dropped = scenario.DroppedBefore(scenario.SampleAt(timeSeconds)) / scenario.FrontEnd.RateHz;
        lock (sky)
        {
            return sky.Satellites.Contains(satellite) && sky.At(satellite, timeSeconds + dropped) is { Visible: true } state
                ? state.Tecu
                : null;
        }
    }
}
