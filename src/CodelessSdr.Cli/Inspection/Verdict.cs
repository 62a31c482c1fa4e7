using CodelessSdr.Diagnostics;
using CodelessSdr.Samples;

namespace CodelessSdr.Cli.Inspection;

/// <summary>The former names of <see cref="RecordingVerdict"/> and <see cref="ProcessAdvice"/>, until their callers have moved.</summary>
internal static class Verdict
{
    public const double ConfirmingDbHz = RecordingVerdict.ConfirmingDbHz;

    public static string RateDoubt => OptionNames.Word(RecordingVerdict.UnconfirmedRate);

    public static string WhyNothing(IReadOnlyList<string> paths, RecordingOptions options, double l2DelayNs) =>
        ProcessAdvice.WhyNothing(paths, options, l2DelayNs);
}
