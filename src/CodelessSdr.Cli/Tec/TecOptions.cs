using System.CommandLine;
using System.Globalization;
using CodelessSdr.Chain;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using static CodelessSdr.Chain.TecRequest;

namespace CodelessSdr.Cli.Tec;

/// <summary>The command line of <c>codeless tec</c>.</summary>
internal static class TecOptions
{
    private const int MostThreads = 512;

    public static Argument<string[]> Observations { get; } = new("OBSERVATIONS")
    {
        Description =
            "RINEX observation files (plain, Hatanaka or compressed), a folder of them, or folders from process or log. "
            + "Several stations get a folder each.",
        Arity = ArgumentArity.OneOrMore,
    };

    public static Option<string> Out { get; } =
        new("--out") { Description = "The folder for the results.", HelpName = "DIR", Required = true };

    public static Option<string[]> Nav { get; } = Files("--nav", "A navigation or SP3 file. Without orbits there is no vertical TEC.");

    public static Option<string[]> Biases { get; } =
        Files("--biases", $"Published biases (IONEX, Bias-SINEX or CODE DCB), or the word {Broadcast}. The rest are estimated.");

    public static Option<string[]> Ionex { get; } = Files("--ionex", "An IONEX map to compare with. Its biases are not used.");

    /// <summary>NaN asks for an estimate even where a product lists the station.</summary>
    public static Option<double?> ReceiverBias { get; } = Parsed<double?>(
        "--receiver-bias", "NS|estimate", "The receiver's bias as biases.csv gives it, or estimate to pass over a published one.",
        "a number of nanoseconds, or estimate",
        text => text == "estimate" ? double.NaN : NumberOption.Parse(text) is > -1e6 and < 1e6 and var ns ? ns : null);

    public static Option<BiasMethod?> Method { get; } =
        Choice<BiasMethod>("--method", "How biases are estimated. The default is local.", BiasEstimator.Name);

    public static Option<double?> Mask { get; } =
        NumberOption.Create(
            "--mask", "DEG", MaskRange.Least, MaskRange.Most, $"The lowest elevation. The default is {TecSettings.UsualMaskDegrees}.");

    public static Option<double?> Shell { get; } =
        NumberOption.Create(
            "--shell", "KM", ShellRange.Least, ShellRange.Most, $"The shell's height. The default is {TecSettings.UsualShellKm}.");

    public static Option<Mapping?> Mapping { get; } = Choice<Mapping>(
        "--mapping", "Slant to vertical. The default is modified, or thin when --shell is given.", Name);

    public static Option<Site?> Site { get; } = SiteOption.Create();

    public static Option<string?> Pair { get; } = new("--pair")
    {
        Description =
            "The codes, such as C1-P2 or C1C-C2L, or C1 for L1 alone; with commas for several systems. The default is the best observed.",
        HelpName = "L1-L2",
    };

    public static Option<string?> Systems { get; } = new("--systems")
    {
        Description = "all, or some of G (GPS), R (GLONASS), E (Galileo), C (BeiDou) and J (QZSS), as in GE. The default is G.",
        HelpName = "LETTERS",
    };

    public static Option<double?> Interval { get; } = NumberOption.Create(
        "--interval", "S", IntervalRange.Least, IntervalRange.Most,
        $"Seconds between rows. By default a run of over {SampleStore.LongRun} rows is thinned to {SampleStore.UsualIntervalSeconds}.");

    public static Option<PeriodBand?> Periods { get; } = Parsed<PeriodBand?>(
        "--periods", "SHORTEST,LONGEST",
        $"The periods that dtec keeps, in minutes. The default is {PeriodBand.Usual.ShortestMinutes},{PeriodBand.Usual.LongestMinutes}.",
        $"{PeriodBand.Rule}, such as 5,30",
        text => text.Split(',').Select(NumberOption.Parse).ToArray() is [{ } shortest, { } longest]
            && new PeriodBand(shortest, longest) is { Valid: true } band ? band : null);

    public static Option<GpsTime?> From { get; } = Time("--from", "Leave out what is before this GPS time.");

    public static Option<GpsTime?> Until { get; } = Time("--until", "Leave out what is at or after this GPS time.");

    public static Option<bool> EachDay { get; } = new("--each-day")
    {
        Description = "Write a folder for each day, in the memory of one. A rerun does only what is missing.",
    };

    public static Option<double?> Threads { get; } =
        NumberOption.Create("--threads", "N", 1, MostThreads, "How many stations or days to work on at once. The default is one a core.");

    public static Option[] All =>
    [
        Out, Nav, Biases, ReceiverBias, Ionex, Systems, Method, Mask, Shell, Mapping, Site, Pair, Interval, Periods, From, Until, EachDay,
        Threads,
    ];

    public static TecRequest Read(ParseResult parsed, Action<string> warn) => new()
    {
        Orbits = parsed.GetValue(Nav) ?? [],
        Biases = parsed.GetValue(Biases) ?? [],
        Ionex = parsed.GetValue(Ionex) ?? [],
        Systems = parsed.GetValue(Systems),
        Pair = parsed.GetValue(Pair),
        ReceiverBiasNs = parsed.GetValue(ReceiverBias),
        Site = parsed.GetValue(Site),
        MaskDegrees = parsed.GetValue(Mask) ?? TecSettings.UsualMaskDegrees,
        ShellKm = parsed.GetValue(Shell),
        IntervalSeconds = parsed.GetValue(Interval),
        Periods = parsed.GetValue(Periods) ?? PeriodBand.Usual,
        From = parsed.GetValue(From),
        Until = parsed.GetValue(Until),
        Method = parsed.GetValue(Method) ?? BiasMethod.Local,
        Mapping = parsed.GetValue(Mapping),
        Warn = warn,
        NameOf = OptionNames.Of,
    };

    public static string Name(Mapping mapping) => mapping.ToString().ToLowerInvariant();

    private static Option<string[]> Files(string name, string description) =>
        new(name) { Description = description + " Repeat it for more.", HelpName = "FILE" };

    private static Option<GpsTime?> Time(string name, string description) => Parsed<GpsTime?>(
        name, "TIME", description, "a date or a time, such as 2024-05-10 or 2024-05-10T12:00",
        text => DateTime.TryParseExact(
            text.ToUpperInvariant(), ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF"],
            CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime time) ? GpsTime.FromCalendar(time) : null);

    private static Option<T?> Choice<T>(string name, string description, Func<T, string> word)
        where T : struct, Enum
    {
        string[] words = Array.ConvertAll(Enum.GetValues<T>(), choice => word(choice));
        return Parsed<T?>(
            name, string.Join('|', words), description, $"one of {string.Join(", ", words)}",
            text => Array.IndexOf(words, text) is >= 0 and var index ? Enum.GetValues<T>()[index] : null);
    }

    private static Option<T?> Parsed<T>(string name, string helpName, string description, string wanted, Func<string, T?> parse) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result =>
                parse(result.Tokens[0].Value.Trim().ToLowerInvariant()) ?? NumberOption.Refuse<T>(result, name, wanted),
        };
}
