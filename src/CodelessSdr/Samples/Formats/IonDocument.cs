using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using CodelessSdr.Input;

namespace CodelessSdr.Samples.Formats;

/// <summary>The XML of ION GNSS SDR metadata, with the files it includes. Names match in any letter case and any namespace.</summary>
internal sealed class IonDocument
{
    public static readonly string[] Suffixes = [".sdrx", ".xml", ".usbx", ".smfx", ".tgx"];

    private const int LimitBytes = 1 << 20, MostDepth = 32, MostFiles = 16;

    private readonly List<string> paths = [];
    private readonly List<IonElement> tops = [];
    private readonly ILookup<string, IonElement> definitions;

    public IonDocument(string path)
    {
        Include(path);
        definitions = tops.SelectMany(top => top.Xml.Descendants().Where(xml => xml.HasElements).Select(xml => top with { Xml = xml }))
            .ToLookup(element => element.Name);
    }

    /// <summary>The data files, in the order in which they are written.</summary>
    public IEnumerable<IonElement> Files => definitions["file"];

    public static bool Starts(byte[] head) =>
        TextFile.Read(new MemoryStream(head), "").TrimStart() is ['<', ..] text
        && (text.StartsWith("<?xml", StringComparison.OrdinalIgnoreCase) || text.Contains("<metadata", StringComparison.OrdinalIgnoreCase));

    /// <summary>The metadata in a data file's folder that names it, if there is any.</summary>
    public static string? Describing(string dataPath)
    {
        string folder = Path.GetDirectoryName(dataPath) ?? "", name = Sibling.LastPart(dataPath);
        bool Names(string text) => ">/\\".Any(before => text.Contains($"{before}{name}<", StringComparison.OrdinalIgnoreCase));
        return Sibling.Names(folder).Where(other => Suffixes.Contains(Path.GetExtension(other), StringComparer.OrdinalIgnoreCase))
            .OrderByDescending(other => other.AsSpan().CommonPrefixLength(name)).Take(MostFiles)
            .Select(other => Path.Combine(folder, other))
            .FirstOrDefault(path => new FileInfo(path).Length is > 0 and <= LimitBytes && Names(TextFile.Read(path)));
    }

    /// <summary>
    /// What an element stands for: itself, or the full one that it names by id. Real files mistype ids, so a lone one serves.
    /// </summary>
    public IonElement Resolve(IonElement element)
    {
        IEnumerable<IonElement> kind = definitions[element.Name];
        return element.Xml.HasElements ? element
            : kind.FirstOrDefault(other => other.Id == element.Id)
                ?? kind.FirstOrDefault(other => string.Equals(other.Id, element.Id, StringComparison.OrdinalIgnoreCase))
                ?? Only(element.Name)
                ?? throw element.Error($"refers to \"{element.Id}\", which is not defined", "Define it, or correct the id.");
    }

    /// <summary>The full element of a name, if there is just one.</summary>
    public IonElement? Only(string name) => definitions[name].Take(2).ToArray() is [var only] ? only : null;

    private static XElement Parse(string path)
    {
        // No DTD is read and nothing is resolved, so entities can neither reach other files nor multiply.
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        string whole = TextFile.Read(path, LimitBytes), text = whole.Trim().TrimEnd('\0', '\x1A');
        try
        {
            using (var scan = XmlReader.Create(new StringReader(text), settings))
            {
                while (scan.Read())
                {
                    if (scan.Depth > MostDepth)
                    {
                        throw new InputException(path, $"its elements nest more than {MostDepth} deep", "Check that it is ION metadata.");
                    }
                }
            }

            using var reader = XmlReader.Create(new StringReader(text), settings);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (Exception error) when (error is XmlException or ArgumentException)
        {
            throw new InputException(
                path, $"this is not valid XML ({error.Message.TrimEnd('.')})", "Repair it. Entities from a DTD are never expanded.", error);
        }
    }

    private void Include(string path)
    {
        if (paths.Contains(path))
        {
            return;
        }

        paths.Add(path);
        var top = new IonElement(Parse(path), path, this);
        if (top.Name != "metadata" || paths.Count > MostFiles)
        {
            throw top.Error($"is not ION GNSS SDR metadata in at most {MostFiles} files", "Check that this is the right file.");
        }

        tops.Add(top);
        foreach (IonElement include in top.Children("include").Where(include => (include.Attribute("href") ?? include.Text).Length > 0))
        {
            Include(Sibling.Named(path, include.Attribute("href") ?? include.Text));
        }

        // A file set lists other metadata files, or the ids of files that are described here.
        foreach (IonElement member in top.Children("fileset").SelectMany(set => set.Children("file")))
        {
            if (Suffixes.Any(suffix => member.Text.EndsWith(suffix, StringComparison.OrdinalIgnoreCase)))
            {
                Include(Sibling.Named(path, member.Text));
            }
        }
    }
}

/// <summary>An element of ION metadata that knows its file and line, for messages.</summary>
internal sealed record IonElement(XElement Xml, string Path, IonDocument Document)
{
    public string Name => Xml.Name.LocalName.ToLowerInvariant();

    public string? Id => Attribute("id");

    public string Text => Xml.Value.Trim();

    /// <summary>The child that must be there.</summary>
    public IonElement this[string name] => Find(name) ?? throw Error($"has no <{name}>", "Add it.");

    public string? Attribute(string name) =>
        Xml.Attributes()
            .FirstOrDefault(attribute => attribute.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase))?.Value.Trim();

    public IEnumerable<IonElement> Children(string name) =>
        Xml.Elements().Where(xml => xml.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Select(xml => this with { Xml = xml });

    /// <summary>The first child of a name that is not blank.</summary>
    public IonElement? Find(string name) => Children(name).FirstOrDefault(child => child.Text.Length > 0 || child.Id is not null);

    /// <summary>From one to some number of children, with references followed. A reference beside its own definition counts once.</summary>
    public IonElement[] Parts(string name, int most)
    {
        IonElement[] all = [.. Children(name).Take((2 * most) + 1)];
        IonElement[] parts =
            [.. all.Where(part => part.Xml.HasElements || !all.Any(other => other.Xml.HasElements && other.Id == part.Id))];
        return parts.Length >= 1 && parts.Length <= most
            ? [.. parts.Select(Document.Resolve)]
            : throw Error($"must hold from 1 to {most} of <{name}>", "Correct it.");
    }

    public long Integer(long least, long most) =>
        Number() is var value && double.IsInteger(value) && value >= least && value <= most
            ? (long)value
            : throw Error($"must be a whole number from {least} to {most}", "Correct it.");

    /// <summary>A number, or a ratio of two.</summary>
    public double Number()
    {
        double Part(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double part) ? part : double.NaN;
        double value = Text.Split('/') is [var above, var below] ? Part(above) / Part(below) : Part(Text);
        return Math.Abs(value) < 1e15 ? value : throw Error("is not a number in range", "Correct it, with a point for decimals.");
    }

    /// <summary>A frequency in Hz or a duration in seconds. The factor is for one that names no unit.</summary>
    public double Quantity(decimal unitless = 1)
    {
        decimal factor = (Attribute("format") ?? Attribute("units"))?.ToLowerInvariant() switch
        {
            null or "" or "undefined" => unitless,
            "hz" or "ratio" or "sec" => 1,
            "khz" => 1e3m,
            "mhz" => 1e6m,
            "ghz" => 1e9m,
            "msec" => 1e-3m,
            "usec" => 1e-6m,
            "nsec" => 1e-9m,
            "psec" => 1e-12m,
            _ => throw Error("has an unknown unit", "Use Hz, kHz, MHz or GHz; or sec, msec, usec, nsec or psec."),
        };

        // Scaling in decimal keeps 1.57542 GHz exact.
        return factor == 1 ? Number() : (double)((decimal)Number() * factor);
    }

    /// <summary>Whether a child has the second of two values, each of which may be cut to its initial. It may also be undefined.</summary>
    public bool Chooses(string name, string usual, string other)
    {
        string text = Find(name)?.Text ?? usual;
        bool Means(string value) => text.Length > 0 && value.StartsWith(text, StringComparison.OrdinalIgnoreCase);
        return Means(other) || Means(usual) || Means("None") || Means("Undefined")
            ? Means(other)
            : throw this[name].Error($"must be {usual} or {other}", "Correct it.");
    }

    public InputException Error(string cause, string remedy) =>
        new($"{Path}, line {((IXmlLineInfo)Xml).LineNumber}", $"<{Name}> {cause}", remedy);
}
