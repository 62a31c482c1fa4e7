using System.Globalization;
using CodelessSdr.Diagnostics;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Cli.Inspection;

/// <summary>Words a diagnosis as advice on the options of `process`.</summary>
internal static class ProcessAdvice
{
    /// <summary>The command that processes the input as a setup reads it.</summary>
    public static string Command(RecordingSetup setup) => string.Join(' ', new[]
    {
        "codeless process",
        string.Join(' ', setup.Paths.Select(Quoted)),
        Option(Setting.Format, setup.Options.Format is { } format ? Quoted(format) : null),
        Option(Setting.RateHz, setup.Options.RateHz),
        Option(Setting.SecondCarrierHz, setup.Options.SecondCarrierHz is null ? null : setup.Plan.Second.Key),
        Option(Setting.Channels, setup.ChannelList),
        Option(Setting.If1Hz, setup.Options.If1Hz),
        Option(Setting.If2Hz, setup.Options.If2Hz),
        Option(Setting.Invert, setup.InvertName),
        Option(Setting.L2DelayNs, setup.L2DelayNs == 0 ? null : Math.Round(setup.L2DelayNs, 3)),
        Option(Setting.Start, setup.Start?.ToUtc().ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture)),
        "--out results",
    }.OfType<string>());

    /// <summary>The likely cause of a run that found no satellite, and the remedy.</summary>
    public static string WhyNothing(IReadOnlyList<string> paths, RecordingOptions options, ReceiverOptions run, double? seconds)
    {
        try
        {
            double l2DelayNs = run.Calibration?.DelayNs ?? run.L2DelayNs;
            RecordingSetup given =
                RecordingSetup.Read(paths, options with { Warn = null, OnEvent = null }, l2DelayNs) with { Start = run.Start };
            var diagnosis = new Diagnosis(given, options.Stop);
            var verdict = new RecordingVerdict(diagnosis);
            string advice = string.Join(' ', verdict.WhyNothing(run, seconds).Select(OptionNames.Word));
            return verdict.Causes().Any() ? $"{advice} Try: {Command(diagnosis.Setup)}" : advice;
        }
        catch (Exception error) when (error is InputException or OperationCanceledException)
        {
            return OptionNames.Word(error is InputException input ? input.Text : RecordingVerdict.UsualChecks);
        }
    }

    private static string? Option(Setting setting, object? value) =>
        value is null ? null : string.Create(CultureInfo.InvariantCulture, $"{OptionNames.Of(setting)} {value}");

    private static string Quoted(string word) =>
        word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./:+".Contains(letter)) ? word
        : OperatingSystem.IsWindows() ? $"\"{word}\""
        : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
