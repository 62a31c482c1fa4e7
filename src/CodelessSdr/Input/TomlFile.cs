using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace CodelessSdr.Input;

/// <summary>Reads a settings file in TOML. Every fault becomes a message with the file and the line.</summary>
internal static class TomlFile
{
    public const int MaxBytes = 1 << 18, MaxDepth = 16;

    /// <summary>Hands a file's top table to <paramref name="read"/>, then refuses any key that it did not ask for.</summary>
    public static T Read<T>(string path, Func<TomlSection, T> read) => Parse(TextFile.Read(path, MaxBytes), path, read);

    /// <summary>The same for text in memory, which messages call <paramref name="name"/>.</summary>
    public static T Parse<T>(string text, string name, Func<TomlSection, T> read)
    {
        DocumentSyntax document = ParseSyntax(text, name);
        var root = new TomlSection(name, "", 0);
        AddAll(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            (TomlSection parent, string key) = Descend(root, table.Name!);
            AddAll(table is TableArraySyntax ? parent.Append(key, LineOf(table)) : parent.Open(key, LineOf(table)), table.Items);
        }

        T result = read(root);
        root.RefuseUnknownKeys();
        return result;
    }

    private static DocumentSyntax ParseSyntax(string text, string name)
    {
        const string Remedy = "Write each setting as key = value, with straight quotes round text, a decimal point in numbers, "
            + "and / in paths.";
        try
        {
            DocumentSyntax document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = MaxDepth }, name, validate: false);

            // Text pasted from a web page has no-break spaces, which TOML allows only in strings and comments.
            if (document.HasErrors && text.Contains('\u00A0'))
            {
                return ParseSyntax(text.Replace('\u00A0', ' '), name);
            }

            return document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first
                ? throw new InputException($"{name} line {first.Span.Start.Line + 1}", NotToml(first.Message), Remedy)
                : document;
        }
        catch (Exception error) when (error is TomlException or ArgumentException or FormatException or OverflowException)
        {
            throw new InputException(name, NotToml(error.Message), Remedy, error);
        }

        static string NotToml(string detail) => $"this is not valid TOML ({TomlSection.Excerpt(detail.TrimEnd('.'), 160)})";
    }

    private static void AddAll(TomlSection section, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            (TomlSection parent, string key) = Descend(section, pair.Key!);
            parent.Add(key, LineOf(pair), ValueOf(pair.Value, parent, key, LineOf(pair)));
        }
    }

    private static object ValueOf(ValueSyntax? value, TomlSection parent, string key, int line)
    {
        switch (value)
        {
            case InlineTableSyntax inline:
                TomlSection table = parent.Child(key, LineOf(inline));
                AddAll(table, inline.Items.Select(item => item.KeyValue!));
                return table;
            case ArraySyntax array:
                return array.Items.Select(item => ValueOf(item.Value, parent, key, line)).ToList();
            default:
                return value switch
                {
                    IntegerValueSyntax integer => integer.Value,
                    FloatValueSyntax number => number.Value,
                    BooleanValueSyntax flag => flag.Value,
                    StringValueSyntax text => text.Value ?? "",
                    DateTimeValueSyntax time => time.Value,
                    _ => throw parent.FaultAt(line, $"{key} has no value", "Give it one, or remove the line."),
                };
        }
    }

    /// <summary>Follows a dotted key to the table that holds its last part.</summary>
    private static (TomlSection Parent, string Key) Descend(TomlSection section, KeySyntax key)
    {
        string name = NameOf(key.Key);
        foreach (DottedKeyItemSyntax part in key.DotKeys)
        {
            (section, name) = (section.Enter(name, LineOf(key)), NameOf(part.Key));
        }

        return (section, name);
    }

    private static string NameOf(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
