using System.CommandLine;
using System.CommandLine.Parsing;
using CodelessSdr.Formats.Dumps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Samples.Unpacking;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Inputs;

/// <summary>The INPUT argument and the options that describe it, for every command that reads a recording.</summary>
internal sealed class InputOptions
{
    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "Recordings of L1 and of the second band, or one that holds both. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
        CustomParser = ParsePaths,
    };

    private readonly Option<string?> format = new("--format")
    {
        Description = $"The format of headerless samples, such as {SampleFormat.Examples}; or {FormatDetector.PackedFormats}. "
            + "Add :N to a data type for N interleaved channels.",
        HelpName = "TYPE",
    };

    private readonly Option<double?> rate = Hertz("--rate", "Samples per second in each band, such as 4e6.");
    private readonly Option<double?> if1 =
        Hertz("--if1", "The L1 carrier minus the LO, after --invert. The default is the metadata's, or 0.");
    private readonly Option<double?> if2 = Hertz("--if2", "The same for the second band.");

    private readonly Option<BandPlan?> band =
        BandOption.Create("The second band. The default is the one recorded, and l2 if both are or nothing says.");

    private readonly Option<Bands> invert = new("--invert")
    {
        Description = "The bands that are stored mirrored, as I - jQ. l2 stands for the second band.",
        HelpName = "l1|l2|both",
        CustomParser = result => BandsNamed(result.Tokens[0].Value) ?? NumberOption.Refuse<Bands>(result, "--invert", "l1, l2 or both"),
    };

    private readonly Option<(int, int)?> channels = new("--channels")
    {
        Description =
            "Which channels are L1 and the second band, counted from 1, such as 1,3. The default is by frequency, else in order.",
        HelpName = "L1,L2",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
            result.Tokens[0].Value.Split(',') is [var a, var b] && int.TryParse(a, out int l1) && int.TryParse(b, out int l2)
            ? (l1, l2)
            : NumberOption.Refuse<(int, int)?>(result, "--channels", "two channel numbers, as in 1,3"),
    };

    public void AddTo(Command command)
    {
        command.Add(inputs);
        foreach (Option option in new Option[] { format, rate, if1, if2, band, invert, channels })
        {
            command.Add(option);
        }
    }

    public IReadOnlyList<string> Paths(ParseResult parsed) => parsed.GetRequiredValue(inputs);

    /// <summary>The options as given. Warnings go to standard error unless something else takes them.</summary>
    public RecordingOptions Options(ParseResult parsed, Action<string>? warn = null) => new()
    {
        Format = parsed.GetValue(format),
        RateHz = parsed.GetValue(rate),
        If1Hz = parsed.GetValue(if1),
        If2Hz = parsed.GetValue(if2),
        SecondCarrierHz = parsed.GetValue(band)?.Second.Hz,
        Invert = parsed.GetValue(invert),
        Channels = parsed.GetValue(channels),
        OnEvent = OptionNames.Worded(warn ?? Shell.Warn),
        Stop = Shell.Stopping,
    };

    /// <summary>The bands that a word names, or null. The name of any second band stands for the one that is used.</summary>
    public static Bands? BandsNamed(string name) => name.ToLowerInvariant() switch
    {
        "l1" => Bands.L1,
        "both" => Bands.Both,
        "none" => Bands.None,
        _ => BandOption.Named(name) is null ? null : Bands.L2,
    };

    /// <summary>The reader would take an FPGA's dumps for headerless samples, and ask for their format.</summary>
    public static void RefuseDumps(IEnumerable<string> paths, string remedy)
    {
        if (paths.FirstOrDefault(DumpFile.IsNamed) is { } dumps)
        {
            throw new InputException(dumps, "a dump file holds no samples, and this command needs them", remedy);
        }
    }

    /// <summary>A mistyped option would otherwise be taken for a file.</summary>
    private static string[] ParsePaths(ArgumentResult result)
    {
        string[] paths = [.. result.Tokens.Select(token => token.Value)];
        if (paths.FirstOrDefault(path => path.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(path)) is { } unknown)
        {
            result.AddError($"There is no option {unknown}.");
        }

        return paths;
    }

    /// <summary>The limits are wide, because the reader knows better ones and says what was probably meant.</summary>
    private static Option<double?> Hertz(string name, string description) => NumberOption.Create(name, "HZ", -1e10, 1e10, description);
}
