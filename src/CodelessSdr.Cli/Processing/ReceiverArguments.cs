using System.CommandLine;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Receiver;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Cli.Processing;

/// <summary>The receiver's options on the command line.</summary>
internal sealed class ReceiverArguments
{
    private readonly Option<ReceiverMode> mode = new("--mode")
    {
        Description = "auto (the default): all that the bands allow. With L2, aided: codeless, aided by L1 C/A; codeless: no code at all.",
        HelpName = "auto|aided|codeless",
        CustomParser = result => result.Tokens[0].Value.ToLowerInvariant() switch
        {
            "auto" => ReceiverMode.Auto,
            "aided" => ReceiverMode.Aided,
            "codeless" => ReceiverMode.Codeless,
            _ => NumberOption.Refuse<ReceiverMode>(result, "--mode", "auto, aided or codeless"),
        },
    };

    private readonly Option<double?> l2Delay = L2Delay();

    private readonly Option<double?> loError = NumberOption.Create(
        "--lo-error", "HZ", -1e4, 1e4, "How far the L1 carrier really lies above its stated offset. A warning says when this is needed.");

    private readonly Option<double?> multipath = NumberOption.Create(
        "--multipath", "TECU", 0, Multipath.MostTecu,
        "The error that reflections put into code TEC at 30° elevation. The default is 5 until long arcs have measured it; 0 on a bench.");

    private readonly Option<double?> threads = NumberOption.Create(
        "--threads", "N", 1, 64, "Threads for the work at the sample rate. The results do not depend on it.", whole: true);

    private readonly Option<double?> seconds = NumberOption.Create("--seconds", "S", 0.1, 1e9, "Use only the first so many seconds.");

    private readonly Option<double?> interval = NumberOption.Create(
        "--interval", "S", 0.1, 3600, "The length of an epoch. The default is 1.");

    private readonly Option<string?> calibration = new("--calibration")
    {
        Description = "A file from `codeless calibrate`. It removes the receiver's bias, and lets tracks be fixed.",
        HelpName = "FILE",
    };

    private readonly Option<string?> navigation = new("--nav")
    {
        Description = "A RINEX navigation file, for directions and for naming satellites without C/A.",
        HelpName = "FILE",
    };

    private readonly Option<bool> highRate = new("--high-rate")
    {
        Description = "Also write high-rate.csv: the amplitude and phase of the open signals at 50 Hz.",
    };

    private readonly Option<Site?> site = SiteOption.Create();

    private readonly Option<GpsTime?> start = Start();

    public static Option<GpsTime?> Start() => new("--start")
    {
        Description = "The time of the first sample, such as 2024-05-10T12:00:00Z, in place of the recording's own.",
        HelpName = "UTC",
        CustomParser = result => Timestamp.Parse(result.Tokens[0].Value) is { } time and > 0
            ? Timestamp.ToGpsTime(time)
            : NumberOption.Refuse<GpsTime?>(result, "--start", "a UTC time since 1980, such as 2024-05-10T12:00:00Z"),
    };

    public static Option<double?> L2Delay() => NumberOption.Create(
        "--l2-delay", "NS", -1e6, 1e6, "How much later the second band lies in the samples than L1, ionosphere apart. It is removed.");

    /// <summary>The option for the TEC of a calibration's source.</summary>
    public static Option<double?> KnownTec(string description) => NumberOption.Create("--tec", "TECU", 0, 1000, description);

    /// <summary>Adds the options that calibrating and measuring share.</summary>
    public void AddCommonTo(Command command) => Array.ForEach<Option>([mode, l2Delay, loError, seconds, threads], command.Add);

    public void AddAllTo(Command command)
    {
        Array.ForEach<Option>([interval, multipath, calibration, navigation, site, start, highRate], command.Add);
        AddCommonTo(command);
    }

    public double? Seconds(ParseResult parsed) => parsed.GetValue(seconds);

    public string? CalibrationPath(ParseResult parsed) => parsed.GetValue(calibration);

    public string? NavigationPath(ParseResult parsed) => parsed.GetValue(navigation);

    /// <summary>The options, with the files that they name read. They go before a station's own settings.</summary>
    public ReceiverOptions Read(ParseResult parsed, Action<string> warn, StationSettings? station = null)
    {
        ReceiverOptions usual = station?.Receiver ?? new ReceiverOptions();
        return new ReceiverOptions
        {
            Mode = parsed.GetResult(mode) is { Implicit: false } ? parsed.GetValue(mode) : usual.Mode,
            IntervalSeconds = parsed.GetValue(interval) ?? usual.IntervalSeconds,
            L2DelayNs = parsed.GetValue(l2Delay) ?? usual.L2DelayNs,
            LoErrorHz = parsed.GetValue(loError) ?? usual.LoErrorHz,
            MultipathTecu = parsed.GetValue(multipath) ?? usual.MultipathTecu,
            Threads = (int)(parsed.GetValue(threads) ?? usual.Threads),
            Site = parsed.GetValue(site) ?? usual.Site,
            Start = parsed.GetValue(start),
            Calibration = (CalibrationPath(parsed) ?? station?.CalibrationPath) is { } stored ? CalibrationFile.Read(stored) : null,
            Orbits = (NavigationPath(parsed) ?? station?.NavigationPath) is { } orbits ? NavigationFile.Read(orbits, warn) : null,
            HighRate = parsed.GetValue(highRate) || usual.HighRate,
            OnEvent = OptionNames.Worded(warn),
        };
    }
}
