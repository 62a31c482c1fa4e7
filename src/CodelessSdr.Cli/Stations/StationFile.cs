using System.Net;
using System.Text.RegularExpressions;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Stations;

/// <summary>Reads a station file. Its keys are in docs/logger.md, and those of [radio] in docs/radios.md.</summary>
internal static partial class StationFile
{
    private const int Version = 1, UsualPort = 8750;

    private static readonly string[] Sources = ["radio", "recording", "simulator"];

    public static bool IsNamed(string path) => path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase);

    public static StationSettings Read(string path) => OneSource(TomlFile.Read(path, root => Read(root, path)));

    /// <summary>Reads text in memory, which messages call <paramref name="name"/>.</summary>
    public static StationSettings Parse(string text, string name) => OneSource(TomlFile.Parse(text, name, root => Read(root, name)));

    /// <summary>The second band that a table has a key for, or null if it has none.</summary>
    public static BandPlan? SecondBand(TomlSection table) => BandPlan.All.Where(plan => table.Has(plan.Second.Key)).ToArray() switch
    {
        [] => null,
        [var only] => only,
        [var one, var other, ..] => throw table.Fault(
            other.Second.Key, $"both {one.Second.Key} and {other.Second.Key} are given", "Keep one, since L1 goes with one second band."),
    };

    /// <summary>This comes after the check for unknown keys, which names a misspelt source and its line.</summary>
    private static StationSettings OneSource(StationSettings station) => station is { Radio: null, Replay: null, Simulator: null }
        ? throw new InputException(station.Path, "the station has no source", "Add a [radio], a [recording] or a [simulator] table.")
        : station;

    private static StationSettings Read(TomlSection root, string path)
    {
        root.Version(Version);
        if (Sources.Where(root.Has).ToArray() is [var first, var second, ..])
        {
            throw root.Fault(second, $"the station has both [{first}] and [{second}]", "Keep one source.");
        }

        T? IfPresent<T>(string key, Func<TomlSection, T> read)
            where T : class => root.Table(key) is { } table && root.Has(key) ? read(table) : null;

        TomlSection receiver = root.Table("receiver");
        var options = new ReceiverOptions
        {
            Mode = Enum.Parse<ReceiverMode>(receiver.Choice("mode", "auto", "aided", "codeless") ?? "auto", ignoreCase: true),
            IntervalSeconds = receiver.Number("interval_s", 0.1, 60) ?? 1,
            L2DelayNs = receiver.Number("l2_delay_ns", -1e6, 1e6) ?? 0,
            LoErrorHz = receiver.Number("lo_error_hz", -1e4, 1e4) ?? 0,
            MultipathTecu = receiver.Number("multipath_tecu", 0, Multipath.MostTecu),
            Threads = (int)(receiver.Integer("threads", 0, 64) ?? 0),
            HighRate = root.Table("log").Flag("high_rate") ?? false,
            Site = root.Table("site") is { } site && root.Has("site") ? ReadSite(site) : null,
        };
        return new StationSettings(path, ReadName(root), options, ReadLog(root.Table("log")))
        {
            Radio = IfPresent("radio", RadioTable.Read),
            Replay = IfPresent("recording", table => ReadReplay(table, path)),
            Simulator = IfPresent("simulator", table => new SimulatorSettings(
                table.FilePath("scenario") ?? throw table.Missing("scenario", "\"sky.toml\""),
                table.Flag("live") ?? true,
                table.Flag("samples") ?? false)),
            CalibrationPath = receiver.FilePath("calibration"),
            NavigationPath = receiver.FilePath("nav"),
            Status = ReadStatus(root.Table("status")),
        };
    }

    private static string ReadName(TomlSection root)
    {
        string name = (root.Text("name") ?? "SITE").Trim().ToUpperInvariant();
        return RinexName().IsMatch(name)
            ? name.Length == 4 ? name + "00XXX" : name
            : throw root.Fault("name", $"name is \"{TomlSection.Excerpt(name)}\", which cannot begin a RINEX file's name",
                "Make it four letters or digits, such as \"ROOF\", or a full name with the country, such as \"ROOF00NOR\".");
    }

    private static Site ReadSite(TomlSection table) => new(
        table.Number("latitude_deg", -90, 90) ?? throw table.Missing("latitude_deg", "40.0"),
        table.Number("longitude_deg", -180, 360) ?? throw table.Missing("longitude_deg", "-105.3"),
        table.Number("height_m", -1000, 10_000) ?? 0);

    private static ReplaySettings ReadReplay(TomlSection table, string path)
    {
        string? Input(string key) => table.Text(key)?.Trim() is DataFile.StandardInput ? DataFile.StandardInput : table.FilePath(key);
        BandPlan? plan = RecordedPlan(table);
        string second = (plan ?? BandPlan.All[0]).Second.Key;
        string[] paths = (Input("file"), Input("l1"), Input(second)) switch
        {
            ({ } both, null, null) => [both],
            (null, { } l1, { } l2) => [l1, l2],
            (null, null, null) => throw table.Missing("file", "\"pair.sigmf-collection\""),
            (null, var l1, _) => throw table.Missing(l1 is null ? "l1" : second, "\"band.sigmf-meta\""),
            _ => throw table.Fault(
                "file", $"file is given as well as l1 or {second}", $"Give one file with both bands, or l1 and {second}."),
        };
        var options = new RecordingOptions
        {
            Format = table.Text("format"),
            RateHz = table.Number("rate_hz", 1, 1e9),
            If1Hz = table.Number("if1_hz", -2e9, 2e9),
            If2Hz = table.Number("if2_hz", -2e9, 2e9),
            Invert = InputOptions.BandsNamed(table.Choice("invert", ["none", "l1", .. BandOption.Keys, "both"]) ?? "none")!.Value,
            Channels = table.Integers("channels", 1, 64) switch
            {
                null => null,
                [var l1, var l2] => ((int)l1, (int)l2),
                _ => throw table.Fault("channels", "channels does not have two numbers", "Give each band's, as in [1, 3]."),
            },
        };
        var replay = new ReplaySettings(paths, options, table.Utc("start") is { } utc ? GpsTime.FromUtc(utc) : null);
        bool piped = replay.ReadsStandardInput || paths.Any(NamedPipe.Exists);
        string? command = table.Text("command");
        bool live = table.Flag("live") ?? (command is not null || (piped && replay.Start is null));
        if (command is not null && (!live || replay.ReadsStandardInput || string.IsNullOrWhiteSpace(command)))
        {
            throw table.Fault("command", "command must run a live recorder that writes to named pipes",
                $"Give its command line, name its pipes in l1 and {second} or in file, and leave out live.");
        }

        return replay with
        {
            // The logger names its files before it opens a pipe, so there the band cannot be left to the metadata.
            Options = options with { SecondCarrierHz = (plan ?? (live || piped ? BandPlan.All[0] : null))?.Second.Hz },
            Live = live,
            Recorder = command is null ? null : new RecorderSettings(command, Path.GetDirectoryName(Path.GetFullPath(path))!),
            TimeoutSeconds = table.Number("timeout_s", 0.5, 60) ?? replay.TimeoutSeconds,
        };
    }

    /// <summary>The second band as the key of its file names it, or as `band` does.</summary>
    private static BandPlan? RecordedPlan(TomlSection table)
    {
        BandPlan? keyed = SecondBand(table);
        BandPlan? stated = table.Choice("band", BandOption.Keys) is { } key ? BandOption.Named(key) : null;
        return keyed is null || stated is null || keyed == stated
            ? keyed ?? stated
            : throw table.Fault("band", $"band is {stated.Second.Key}, but the file is given as {keyed.Second.Key}", "Make the two agree.");
    }

    private static LogSettings ReadLog(TomlSection table) => new(
        table.FilePath("folder"),
        table.Choice("rotate", "hourly", "daily") == "daily",
        table.Flag("rinex") ?? true,
        (long?)(table.Number("budget_mb", 1, 1e9) * 1e6));

    private static IPEndPoint? ReadStatus(TomlSection table)
    {
        string text = table.Text("address")?.Trim() ?? "localhost";
        int port = (int)(table.Integer("port", 0, IPEndPoint.MaxPort) ?? UsualPort);

        // The parser would take "0" or "8750" for an address, and the first of those is every interface.
        IPAddress address = text.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? IPAddress.Loopback
            : (text.Count(letter => letter == '.') == 3 || text.Contains("::") || text.Count(letter => letter == ':') == 7)
                && !text.Contains("]:") && IPAddress.TryParse(text, out IPAddress? parsed) ? parsed
            : throw table.Fault("address", $"\"{TomlSection.Excerpt(text)}\" is not an IP address",
                "Give one of this computer's, without a port, or \"0.0.0.0\" for all of them.");
        return table.Flag("enabled") ?? true ? new IPEndPoint(address, port) : null;
    }

    [GeneratedRegex("^[A-Z0-9]{4}([0-9]{2}[A-Z]{3})?$")]
    private static partial Regex RinexName();
}
