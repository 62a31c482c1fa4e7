using System.Globalization;
using System.Text.Json;

namespace CodelessSdr.Input;

/// <summary>
/// A value in a JSON file that knows where it stands, so that each complaint names the file and the key. Keys match in any letter
/// case, null counts as absent, and comments and trailing commas are allowed.
/// </summary>
internal readonly struct JsonInput
{
    private const int DepthLimit = 32;

    private static readonly JsonDocumentOptions Tolerant =
        new() { MaxDepth = DepthLimit, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly JsonElement element;
    private readonly string file, path;

    private JsonInput(JsonElement element, string file, string path) => (this.element, this.file, this.path) = (element, file, path);

    public JsonValueKind Kind => element.ValueKind;

    /// <summary>The value of a key that must be there.</summary>
    public JsonInput this[string key] =>
        Find(key) ?? throw new InputException(file, $"\"{Child(key)}\" is missing", "Add it, or check that this is the right file.");

    public static JsonInput Read(string path, int limitBytes = TextFile.DefaultLimitBytes) => Parse(TextFile.Read(path, limitBytes), path);

    /// <summary>The top value of a text. Messages call the text by the file's name.</summary>
    public static JsonInput Parse(string text, string file)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException(file, "it is empty", "Restore it, or make it again.");
        }

        try
        {
            return new JsonInput(JsonElement.Parse(text, Tolerant), file, "");
        }
        catch (JsonException error)
        {
            string why = error.Message.Split(" LineNumber:")[0].TrimEnd('.');
            throw new InputException(
                $"{file}, line {error.LineNumber + 1}", $"this is not valid JSON ({why})", "Repair it or restore it.", error);
        }
    }

    /// <summary>The value of a key that may be absent. A key that stands twice with different values is refused.</summary>
    public JsonInput? Find(string key)
    {
        JsonInput? found = null;
        foreach (JsonProperty property in Expect(JsonValueKind.Object, "an object in { }").EnumerateObject())
        {
            if (property.Value.ValueKind != JsonValueKind.Null
                && Decoded(() => property.Name).Trim().Equals(key, StringComparison.OrdinalIgnoreCase))
            {
                if (found is { } first && first.element.GetRawText() != property.Value.GetRawText())
                {
                    throw first.Error("is given twice", "Keep one.");
                }

                found = new JsonInput(property.Value, file, Child(key));
            }
        }

        return found;
    }

    /// <summary>The items of a list.</summary>
    public IEnumerable<JsonInput> Items()
    {
        JsonInput list = this;
        return Expect(JsonValueKind.Array, "a list in [ ]").EnumerateArray()
            .Select((item, index) => new JsonInput(item, list.file, $"{list.path}[{index}]"));
    }

    public string Text() => Decoded(Expect(JsonValueKind.String, "text in quotes").GetString);

    public bool Boolean() => Kind == JsonValueKind.True || (Kind == JsonValueKind.False ? false : throw Mismatch("true or false"));

    /// <summary>A finite number within limits, quoted or not.</summary>
    public double Number(double least = double.MinValue, double most = double.MaxValue) =>
        double.TryParse(Digits(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= least && value <= most
            ? value
            : throw Mismatch("a number" + Range(least, most, least == double.MinValue, most == double.MaxValue));

    /// <summary>A whole number within limits. 4e6 and 2.0 are whole.</summary>
    public long Integer(long least = long.MinValue, long most = long.MaxValue) =>
        decimal.TryParse(Digits(), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
        && decimal.IsInteger(value) && value >= least && value <= most
            ? (long)value
            : throw Mismatch("a whole number" + Range(least, most, least == long.MinValue, most == long.MaxValue));

    /// <summary>Reads this value as a format version, and refuses one that is newer than this program knows.</summary>
    public int Version(int newest)
    {
        long version = Integer(1);
        return version <= newest
            ? (int)version
            : throw Error($"is {version}, but this program reads format versions up to {newest}", "Use a newer codeless.");
    }

    /// <summary>A complaint about this value, as in Error("is negative", "Correct it.").</summary>
    public InputException Error(string cause, string remedy) =>
        new(file, $"{(path.Length == 0 ? "the content" : $"\"{path}\"")} {cause}", remedy);

    private static string Range(double least, double most, bool openBelow, bool openAbove) =>
        openBelow && openAbove ? ""
        : openAbove ? FormattableString.Invariant($" of {least:G9} or more")
        : openBelow ? FormattableString.Invariant($" of {most:G9} or less")
        : FormattableString.Invariant($" from {least:G9} to {most:G9}");

    private string Child(string key) => path.Length == 0 ? key : $"{path}.{key}";

    private string Digits() => Kind == JsonValueKind.String ? Text() : Kind == JsonValueKind.Number ? element.GetRawText() : "";

    private JsonElement Expect(JsonValueKind kind, string description) => Kind == kind ? element : throw Mismatch(description);

    private InputException Mismatch(string description)
    {
        string raw = element.GetRawText().ReplaceLineEndings(" ");
        return Error($"is {(raw.Length > 40 ? raw[..40] + "..." : raw)}, but must be {description}", "Correct it.");
    }

    /// <summary>JSON allows escapes, such as half a surrogate pair, that are not text.</summary>
    private string Decoded(Func<string?> read)
    {
        try
        {
            return read()!;
        }
        catch (InvalidOperationException)
        {
            throw Error("holds a broken \\u escape", "Correct it.");
        }
    }
}
