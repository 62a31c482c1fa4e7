using System.Globalization;
using CodelessSdr.Input;

namespace CodelessSdr.Samples.Formats;

/// <summary>
/// A sidecar of "KEY = value" lines, perhaps under [sections]. Keys match in any letter case, and other lines are skipped.
/// </summary>
internal sealed class KeyValueFile
{
    private const int LimitBytes = 1 << 20;
    private readonly string path;
    private readonly ILookup<string, string> values;

    public KeyValueFile(string path)
    {
        this.path = path;
        values = TextFile.Read(path, LimitBytes).Split('\n')
            .Select(line => line.Split(['#', ';'])[0].Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(parts => parts is [_, not ""])
            .ToLookup(parts => parts[0], parts => parts[1].Trim('"', '\''), StringComparer.OrdinalIgnoreCase);
    }

    public string this[string key] =>
        Find(key) ?? throw new InputException(path, $"it has no line \"{key} = ...\"", "Add one, or check that this is the right file.");

    public string? Find(string key) =>
        values[key].Distinct().Skip(1).Any() ? throw Error(key, "is given twice", "Keep one.") : values[key].FirstOrDefault();

    public double Number(string key, double least, double most) => Number(key, this[key], least, most);

    /// <summary>A number that is part of a key's value.</summary>
    public double Number(string key, string text, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= least && value <= most
            ? value
            : throw Error(
                key,
                FormattableString.Invariant($"has \"{text[..Math.Min(40, text.Length)]}\" where a number from {least} to {most} belongs"),
                "Correct it, with a point for decimals.");

    public int Integer(string key, string text, int least, int most) =>
        Number(key, text, least, most) is var value && double.IsInteger(value)
            ? (int)value
            : throw Error(key, "is not whole", "Correct it.");

    public InputException Error(string key, string cause, string remedy) => new(path, $"{key} {cause}", remedy);
}
