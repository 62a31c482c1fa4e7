using System.Net;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Cli.Stations;

/// <summary>The content of a station file. Exactly one of the three sources is set.</summary>
/// <param name="Path">The file, for messages.</param>
/// <param name="Name">The station's RINEX name, of nine characters.</param>
/// <param name="Receiver">The receiver's settings, but for those that come from other files.</param>
/// <param name="Log">What the logger writes.</param>
internal sealed record StationSettings(string Path, string Name, ReceiverOptions Receiver, LogSettings Log)
{
    public RadioSettings? Radio { get; init; }

    public ReplaySettings? Replay { get; init; }

    public SimulatorSettings? Simulator { get; init; }

    public string? CalibrationPath { get; init; }

    public string? NavigationPath { get; init; }

    /// <summary>Where the status page is served, or null for nowhere.</summary>
    public IPEndPoint? Status { get; init; }

    /// <summary>Whether the source is a radio or a recorder's pipe, which the logger waits for and opens again.</summary>
    public bool IsLive => Radio is not null || Replay is { Live: true };

    /// <summary>The receiver's settings, with the files that they name read.</summary>
    public ReceiverOptions LoadOptions(Action<ReceiverEvent> raise) => Receiver with
    {
        Calibration = CalibrationPath is null ? null : CalibrationFile.Read(CalibrationPath),
        Orbits = NavigationPath is null ? null : NavigationFile.Read(NavigationPath, text => raise(new InputWarning(text))),
        OnEvent = raise,
        Plan = Radio?.Plan ?? Replay?.FindPlan() ?? ScenarioFile.Read(Simulator!.Scenario).Plan,
    };

    /// <summary>The radio, for a command that works on nothing else.</summary>
    public RadioSettings NeedRadio() => Radio
        ?? throw new InputException(Path, "this command needs a radio, and the station has no [radio]", "See docs/radios.md for examples.");
}

/// <summary>A recording, or a recorder's pipes, as a station's source.</summary>
/// <param name="Paths">One file with both bands, or one for each, L1's first.</param>
/// <param name="Options">What the files do not say.</param>
/// <param name="Start">The time of the first sample, in place of the recording's own.</param>
internal sealed record ReplaySettings(string[] Paths, RecordingOptions Options, GpsTime? Start)
{
    /// <summary>The paths are pipes that a recorder is writing now.</summary>
    public bool Live { get; init; }

    /// <summary>How long such a recorder may be silent.</summary>
    public double TimeoutSeconds { get; init; } = 5;

    /// <summary>The recorder, if the logger runs it itself.</summary>
    public RecorderSettings? Recorder { get; init; }

    public bool ReadsStandardInput => Paths.Contains(DataFile.StandardInput);

    /// <summary>The bands that the station file names, or else those that the recording holds.</summary>
    public BandPlan FindPlan()
    {
        if (Options.SecondCarrierHz is { } carrierHz)
        {
            return SourceInfo.PlanAt(carrierHz, Paths[^1]);
        }

        using ISampleSource recording = Recording.Open(Paths, Options);
        return recording.Info.Plan;
    }
}

/// <summary>The simulator as a station's source.</summary>
/// <param name="Scenario">The scenario's file.</param>
/// <param name="Live">Start now and keep to the computer's clock, as a radio does, in place of the scenario's start at full speed.</param>
/// <param name="Samples">Make every sample, in place of the correlator's outputs alone.</param>
internal sealed record SimulatorSettings(string Scenario, bool Live, bool Samples);

/// <summary>What the logger writes.</summary>
/// <param name="Folder">Where; null if the station file does not say.</param>
/// <param name="Daily">A file for each day, in place of each hour.</param>
/// <param name="Rinex">Whether to write RINEX observations.</param>
/// <param name="BudgetBytes">The size above which old files are deleted; null for never.</param>
internal sealed record LogSettings(string? Folder, bool Daily, bool Rinex, long? BudgetBytes);
