using System.Globalization;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Input;

/// <summary>
/// Text for the user, made from an interpolated string. Numbers are formatted as in the invariant culture. Each <see cref="Setting"/> in
/// it stays a setting until the text is worded, because the command line, a station file and a library user each have their own name
/// for it.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Message
{
    private readonly List<object> parts;

    public Message(int literalLength, int formattedCount) => parts = new(Math.Sign(literalLength) + 2 * formattedCount);

    public IEnumerable<Setting> Settings => parts.OfType<Setting>();

    public static implicit operator Message(string text) => $"{text}";

    public void AppendLiteral(string text) => parts.Add(text);

    public void AppendFormatted(ReadOnlySpan<char> text) => parts.Add(text.ToString());

    public void AppendFormatted(string? text) => parts.Add(text ?? "");

    public void AppendFormatted<T>(T value, string? format = null) => parts.AddRange(value switch
    {
        Message inner => inner.parts,
        Setting setting => [setting],
        IFormattable number => [number.ToString(format, CultureInfo.InvariantCulture)],
        _ => [value?.ToString() ?? ""],
    });

    /// <summary>The text, with the given name for each setting.</summary>
    public string Word(Func<Setting, string> name) => string.Concat(parts.Select(part => part is Setting setting ? name(setting) : part));

    /// <summary>The text as a library user reads it.</summary>
    public override string ToString() => Word(setting => setting.ToString());
}
