using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Formats.Results;

/// <summary>What a run read, how it was set and what it has to say of its results: the content of run.json.</summary>
/// <param name="command">The command that made the results.</param>
internal sealed class RunRecord(string command)
{
    public const string FileName = "run.json";
    public const int FormatVersion = 1;

    /// <summary>A run that lasts for months keeps its first warnings, and counts the rest.</summary>
    private const int MostWarnings = 200;

    private readonly List<string> warnings = [];
    private long warningsLeftOut;

    public static string ProgramVersion => Formats.ProgramVersion.Text;

    public List<string> Inputs { get; } = [];

    /// <summary>The settings in force, under snake_case names that carry their units.</summary>
    public JsonObject Settings { get; } = [];

    /// <summary>Figures that sum up the results, named likewise.</summary>
    public JsonObject Results { get; } = [];

    public Site? Site { get; set; }

    /// <summary>The biases that have been removed from the results. Every other one is still in them.</summary>
    public List<AppliedBias> BiasesApplied { get; } = [];

    /// <summary>How the run ended: running (not yet, or killed), complete, interrupted or failed.</summary>
    public string Status { get; set; } = "complete";

    /// <summary>A copy of the warnings so far, since another thread may add one meanwhile.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            lock (warnings)
            {
                return warningsLeftOut == 0 ? [.. warnings] : [.. warnings, $"{warningsLeftOut} more were left out."];
            }
        }
    }

    /// <summary>Shows each new warning to the user as it is noted.</summary>
    public Action<string>? Echo { get; set; }

    /// <summary>Notes a warning, from any thread, unless the same one is there already.</summary>
    public void Warn(string message)
    {
        lock (warnings)
        {
            if (warnings.Contains(message))
            {
                return;
            }

            Echo?.Invoke(message);
            if (warnings.Count < MostWarnings)
            {
                warnings.Add(message);
            }
            else
            {
                warningsLeftOut++;
            }
        }
    }

    /// <summary>Notes a receiver's settings, and the bias that they remove. The caller gives its own names for settings.</summary>
    public void Describe(SourceInfo source, ReceiverOptions options, Func<Setting, string> name)
    {
        Settings["mode"] = options.Mode.ToString().ToLowerInvariant();
        Settings["interval_s"] = options.IntervalSeconds;
        Settings["band"] = source.Plan.Second.Key;
        Settings["rate_hz"] = source.RateHz;
        Settings["if1_hz"] = source.L1OffsetHz;
        Settings["if2_hz"] = source.L2OffsetHz;
        Settings["l2_delay_ns"] = options.L2DelayNs;
        Settings["lo_error_hz"] = options.LoErrorHz;
        Settings["multipath_tecu"] = options.MultipathTecu;
        Settings["start_gps_time"] = (options.Start ?? source.Start)?.ToString();
        Settings["opening"] = source.Opening;
        Site = options.Site;
        if (options.Calibration is { } calibration && calibration.HoldsFor(source))
        {
            Apply(calibration, calibration.Name);
        }
        else if (options.L2DelayNs != 0)
        {
            BiasesApplied.Add(new AppliedBias(AppliedBias.StatedDelay, name(Setting.L2DelayNs), options.L2DelayNs));
        }
    }

    /// <summary>Notes a calibration, whose delay includes any that was stated.</summary>
    public void Apply(Calibration calibration, string source)
    {
        BiasesApplied.Clear();
        BiasesApplied.Add(new AppliedBias(AppliedBias.Receiver, source, calibration.DelayNs, calibration.DelaySigmaNs));
    }

    /// <summary>The command that wrote a run.json, or null if there is none that can be read.</summary>
    public static string? CommandOf(string path)
    {
        try
        {
            return File.Exists(path) ? JsonInput.Read(path).Find("command")?.Text() : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The value of a run.json's "site".</summary>
    public static Site ReadSite(JsonInput site) =>
        new(site["latitude_deg"].Number(-90, 90), site["longitude_deg"].Number(-360, 360), site["height_m"].Number(-1e4, 1e5));

    public void Write(string path) => WholeFile.Write(path, ToJson());

    public string ToJson()
    {
        var root = new JsonObject
        {
            ["format"] = "codeless-run",
            ["format_version"] = FormatVersion,
            ["program_version"] = ProgramVersion,
            ["command"] = command,
            ["status"] = Status,
            ["inputs"] = Texts(Inputs),
            ["settings"] = Settings.DeepClone(),
            ["site"] = Site is not { } site ? null : new JsonObject
            {
                ["latitude_deg"] = site.LatitudeDegrees,
                ["longitude_deg"] = site.LongitudeDegrees,
                ["height_m"] = site.HeightMetres,
            },
            ["biases_applied"] = new JsonArray([.. BiasesApplied.Select(bias => new JsonObject
            {
                ["kind"] = bias.Kind,
                ["source"] = bias.Source,
                ["delay_ns"] = bias.DelayNs,
                ["sigma_ns"] = bias.SigmaNs,
            })]),
            ["results"] = Results.DeepClone(),
            ["warnings"] = Texts(Warnings),
        };
        using var bytes = new MemoryStream();
        var layout = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(bytes, layout))
        {
            root.WriteTo(writer);
        }

        return System.Text.Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);
}

/// <summary>A bias that has been removed from a run's results.</summary>
/// <param name="Kind">Whose it is: one of the constants here.</param>
/// <param name="Source">Where its value came from: a file, an option or an estimate.</param>
/// <param name="DelayNs">How much later it made L2 than L1, where that is one number.</param>
/// <param name="SigmaNs">The one-sigma error of that, where known.</param>
internal sealed record AppliedBias(string Kind, string Source, double? DelayNs = null, double? SigmaNs = null)
{
    /// <summary>The receiver's whole differential delay, from a calibration or an estimate.</summary>
    public const string Receiver = "receiver";

    /// <summary>Each satellite's differential delay.</summary>
    public const string Satellites = "satellites";

    /// <summary>A delay between the bands that the user stated. Part of the receiver's delay may remain.</summary>
    public const string StatedDelay = "l2_delay";
}
