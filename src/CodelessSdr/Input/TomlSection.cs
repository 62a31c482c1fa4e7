using System.Globalization;
using Tomlyn;

namespace CodelessSdr.Input;

/// <summary>
/// One table of a TOML file. Keys match in any letter case. A getter gives null for an absent key, so write
/// <c>Number(…) ?? default</c> or <c>Number(…) ?? throw Missing(…)</c>. The keys that were asked for are the valid ones.
/// </summary>
internal sealed class TomlSection(string file, string path, int line)
{
    private readonly Dictionary<string, (int Line, object Value)> entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly SortedSet<string> asked = new(StringComparer.OrdinalIgnoreCase);
    private bool opened;

    private string Place => path.Length == 0 ? "at the top of the file" : $"in [{path}]";

    /// <summary>Reads the format's <c>version</c>, which is 1 if absent, and refuses one that is newer than this program knows.</summary>
    public int Version(int newest)
    {
        int version = (int)(Integer("version", 1, int.MaxValue) ?? 1);
        return version <= newest
            ? version
            : throw Fault("version", $"this is format version {version}, and this program reads up to {newest}", "Use a newer codeless.");
    }

    /// <summary>
    /// A number from <paramref name="min"/> to <paramref name="max"/>, inclusive. <c>inf</c> passes only an infinite limit.
    /// </summary>
    public double? Number(string key, double min, double max) => Find(key) is { } value ? ToNumber(key, value, min, max) : null;

    /// <summary>A whole number in a range, however it is spelled: 2e6 is one.</summary>
    public long? Integer(string key, long min, long max) => Find(key) is { } value ? ToInteger(key, value, min, max) : null;

    /// <summary>A list of whole numbers in a range. A lone number is a list of one.</summary>
    public long[]? Integers(string key, long min, long max) => Items(key)?.Select(item => ToInteger(key, item, min, max)).ToArray();

    public bool? Flag(string key) => Find(key) switch
    {
        null => null,
        bool flag => flag,
        object other => throw Wrong(key, other, "true or false, without quotes"),
    };

    public string? Text(string key) => Find(key) switch
    {
        null => null,
        string text => text,
        object other => throw Wrong(key, other, "text in quotes"),
    };

    /// <summary>A value of any type as text, for a key that takes a number or a name.</summary>
    public string? Spelled(string key) => Find(key) is { } value ? Spell(value) : null;

    /// <summary>One of some words, in any letter case. The result is spelled as in <paramref name="choices"/>.</summary>
    public string? Choice(string key, params string[] choices) => Find(key) is not { } value
        ? null
        : Array.Find(choices, choice => choice.Equals(Spell(value).Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw Wrong(key, value, "one of " + string.Join(", ", choices.Select(choice => $"\"{choice}\"")));

    /// <summary>The full path of a file or folder that is named relative to the TOML file.</summary>
    public string? FilePath(string key) => Text(key) switch
    {
        null => null,
        string text when string.IsNullOrWhiteSpace(text) || text.Any(char.IsControl) =>
            throw Wrong(key, text, "a path, with / between its folders"),
        string text => Path.GetFullPath(text, Path.GetDirectoryName(Path.GetFullPath(file))!),
    };

    /// <summary>A date and time, quoted or not, as UTC. One without an offset is taken to be UTC.</summary>
    public DateTime? Utc(string key)
    {
        string[] layouts = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd"];
        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;
        DateTime? found = Find(key) switch
        {
            null => null,
            TomlDateTime { Kind: TomlDateTimeKind.OffsetDateTimeByZ or TomlDateTimeKind.OffsetDateTimeByNumber } time =>
                time.DateTime.UtcDateTime,
            TomlDateTime { Kind: not TomlDateTimeKind.LocalTime } time => DateTime.SpecifyKind(time.DateTime.DateTime, DateTimeKind.Utc),
            string text when DateTime.TryParseExact(text, layouts, CultureInfo.InvariantCulture, Styles, out DateTime utc) => utc,
            object other => throw Wrong(key, other, "a date and time such as 2024-05-10T12:00:00Z"),
        };
        return found?.Year is null or (>= 1981 and <= 2199)
            ? found
            : throw Fault(key, $"{key} is in the year {found.Value.Year}", "Choose a time from 1981 to 2199.");
    }

    /// <summary>Whether a key or table is present. This does not make it valid: a getter does.</summary>
    public bool Has(string key) => entries.ContainsKey(key);

    /// <summary>A table within this one, which is empty if absent.</summary>
    public TomlSection Table(string key) => Find(key) switch
    {
        null => Child(key, 0),
        TomlSection table => table,
        object other => throw Wrong(key, other, $"one table, headed [{Join(key)}]"),
    };

    /// <summary>An array of tables, which is empty if absent. A lone table is an array of one.</summary>
    public IReadOnlyList<TomlSection> Tables(string key, int maxCount)
    {
        List<object> items = Items(key) ?? [];
        return items.Count > maxCount
            ? throw Fault(key, $"there are {items.Count} [[{Join(key)}]] tables", $"Keep at most {maxCount}.")
            : [.. items.Select(item => item as TomlSection ?? throw Wrong(key, item, $"tables, each headed [[{Join(key)}]]"))];
    }

    /// <summary>Every key of a table whose keys are the user's to choose, with its value as text.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Pairs() =>
    [
        .. entries.Keys.Select(key => KeyValuePair.Create(key, Find(key) switch
        {
            TomlSection or List<object> => throw Wrong(key, entries[key].Value, "text, a number, true or false"),
            var value => Spell(value!),
        })),
    ];

    /// <summary>The error for a required key that is absent. It names a misspelling of the key if there is one.</summary>
    public InputException Missing(string key, string example) =>
        Spelling.Nearest(key, entries.Keys.Where(other => !asked.Contains(other))) is { } typed
            ? Fault(typed, $"{key} is missing {Place}, which has {Excerpt(typed)}", $"Did you mean {key}?")
            : FaultAt(line, $"{key} is missing {Place}", $"Add a line such as {key} = {example}.");

    /// <summary>An error at a key's line, or at the table's if the key is absent.</summary>
    public InputException Fault(string key, string cause, string remedy) =>
        FaultAt(entries.TryGetValue(key, out (int Line, object) entry) ? entry.Line : line, cause, remedy);

    /// <summary>A user's text, cut short and on one line, for a message.</summary>
    internal static string Excerpt(string text, int length = 60) =>
        string.Concat(text.Take(length).Select(c => char.IsControl(c) ? '?' : c)) + (text.Length > length ? "..." : "");

    internal InputException FaultAt(int at, string cause, string remedy) => new(at > 0 ? $"{file} line {at}" : file, cause, remedy);

    internal TomlSection Child(string key, int at) => path.Count(c => c == '.') < TomlFile.MaxDepth
        ? new(file, Join(Excerpt(key)), at)
        : throw FaultAt(at, $"tables are nested more than {TomlFile.MaxDepth} deep", "Check that this is the right file.");

    internal void Add(string key, int at, object value)
    {
        if (!entries.TryAdd(key, (at, value)))
        {
            throw Repeated(key, at);
        }
    }

    /// <summary>The table that a part of a dotted key names: new, or existing, or the last of an array.</summary>
    internal TomlSection Enter(string key, int at)
    {
        entries.TryAdd(key, (at, Child(key, at)));
        object value = entries[key].Value;
        return (value is List<object> list ? list.LastOrDefault() : value) as TomlSection ?? throw Repeated(key, at);
    }

    /// <summary>Starts a [table].</summary>
    internal TomlSection Open(string key, int at)
    {
        TomlSection table = Enter(key, at);
        if (table.opened || entries[key].Value is not TomlSection)
        {
            throw Repeated(key, at);
        }

        table.opened = true;
        return table;
    }

    /// <summary>Starts one more [[table]].</summary>
    internal TomlSection Append(string key, int at)
    {
        entries.TryAdd(key, (at, new List<object>()));
        TomlSection table = Child(key, at);
        (entries[key].Value as List<object> ?? throw Repeated(key, at)).Add(table);
        return table;
    }

    internal void RefuseUnknownKeys()
    {
        foreach ((string key, (int at, object value)) in entries)
        {
            if (!asked.Contains(key))
            {
                string valid = asked.Count == 0 ? "Remove it." : $"The keys here are {string.Join(", ", asked)}.";
                string remedy = Spelling.Nearest(key, asked) is { } nearest ? $"Did you mean {nearest}?" : valid;
                throw FaultAt(at, $"{Excerpt(key)} is not a known key {Place}", remedy);
            }

            foreach (TomlSection table in (value as List<object> ?? [value]).OfType<TomlSection>())
            {
                table.RefuseUnknownKeys();
            }
        }
    }

    private static string Spell(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        TomlSection => "a table",
        List<object> => "a list",
        double.PositiveInfinity => "inf",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private object? Find(string key)
    {
        asked.Add(key);
        return entries.TryGetValue(key, out (int, object Value) entry) ? entry.Value : null;
    }

    private List<object>? Items(string key) => Find(key) is { } value ? value as List<object> ?? [value] : null;

    private double ToNumber(string key, object value, double min, double max)
    {
        double number = value switch { long whole => whole, double real => real, _ => double.NaN };
        return number >= min && number <= max ? number : throw Wrong(key, value, Range("a number", value, min, max));
    }

    private long ToInteger(string key, object value, long min, long max)
    {
        long? whole = value is double real && double.IsInteger(real) && Math.Abs(real) < 9e15 ? (long)real : value as long?;
        return whole >= min && whole <= max ? whole.Value : throw Wrong(key, value, Range("a whole number", value, min, max));
    }

    private static string Range(string kind, object value, object min, object max) =>
        $"{kind} from {Spell(min)} to {Spell(max)}{(value is string ? ", without quotes or a unit" : "")}";

    private string Join(string key) => path.Length == 0 ? key : $"{path}.{key}";

    private InputException Wrong(string key, object value, string wanted) =>
        Fault(key, $"{Join(Excerpt(key))} is {(value is string text ? $"\"{Excerpt(text)}\"" : Spell(value))}", $"Make it {wanted}.");

    private InputException Repeated(string key, int at) =>
        FaultAt(at, $"{Excerpt(key)} is already given on line {entries[key].Line}", "Keep one of the two.");
}
