using System.Text;
using System.Xml.Linq;

namespace CodelessSdr.Tests.Cli.Reports;

/// <summary>A file that the browser saved from a chart.</summary>
internal sealed record SavedFigure(string Name, byte[] Bytes)
{
    public string Text => Encoding.UTF8.GetString(Bytes);

    /// <summary>The lines at the top of an SVG, and then any other notes in it.</summary>
    public string Heading => string.Join(' ', Texts("annotation-text"));

    /// <summary>The text of an SVG's elements of one class.</summary>
    public string[] Texts(string cssClass) =>
        [.. XDocument.Parse(Text).Descendants().Where(each => (string?)each.Attribute("class") == cssClass).Select(each => each.Value)];
}
