using System.Text;
using System.Xml.Linq;

namespace CodelessSdr.Tests.Cli.Reports;

/// <summary>A file that the browser saved from a chart.</summary>
internal sealed record SavedFigure(string Name, byte[] Bytes)
{
    public string Text => Encoding.UTF8.GetString(Bytes);

    /// <summary>The text of an SVG's elements of one class, with a space between lines.</summary>
    public string[] Texts(string cssClass) =>
    [
        .. XDocument.Parse(Text).Descendants().Where(element => (string?)element.Attribute("class") == cssClass)
            .Select(element => string.Join(' ', element.DescendantNodes().OfType<XText>().Select(text => text.Value))),
    ];
}
