using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Samples.Formats;

/// <summary>What a file's name says of its place among a recording's parts.</summary>
/// <param name="Stem">The path without its counter and its time, which the parts have in common.</param>
/// <param name="Counter">The number at the end of the name, if there is one.</param>
/// <param name="Seconds">The time in the name, if there is one.</param>
internal sealed partial record PartName(string Stem, long? Counter, decimal? Seconds)
{
    public static PartName Of(string path)
    {
        string name = Path.GetFileName(path);
        decimal? seconds = TimePattern().Match(name) is { Success: true } time ? Timestamp.Parse(time.Result("$1-$2-$3 $4:$5:$6")) : null;
        name = seconds is null ? name : TimePattern().Replace(name, "");
        Match counter = CounterPattern().Match(name);
        return new PartName(
            Path.Join(Path.GetDirectoryName(path), name.Remove(counter.Index, counter.Length)),
            counter.Success ? long.Parse(counter.Groups[1].Value, CultureInfo.InvariantCulture) : null,
            seconds);
    }

    /// <summary>As in 20211202_084700 and 2021-12-02T08_47_00.</summary>
    [GeneratedRegex("(20[0-9]{2})[-_]?([0-9]{2})[-_]?([0-9]{2})[-_T ]?([0-9]{2})[-_:]?([0-9]{2})[-_:]?([0-9]{2})")]
    private static partial Regex TimePattern();

    /// <summary>A number that only extensions follow, as in a_001.wav and a.bin.2. That of a band or a channel is none.</summary>
    [GeneratedRegex(
        @"[-_. (]*(?<![0-9]|(?<![a-z])(?:l|ch|chan|channel|rx|ant)[-_]?)([0-9]{1,6})\)?(?=(?:\.[a-z][-a-z0-9]*)*$)",
        RegexOptions.IgnoreCase)]
    private static partial Regex CounterPattern();
}
