using System.Text.RegularExpressions;
using System.Xml.Linq;
using CodelessSdr.Cli.Reports;

namespace CodelessSdr.Tests.Cli.Reports;

public partial class HtmlPageTests
{
    private const string Markup = "<script>alert(\"x\")</script> a_{b} \u0001 東京";

    private static readonly (double, double)[] Ramp = [.. Enumerable.Range(0, 30).Select(i => (i * 12.0, i * 3.0))];

    [Test]
    public void Users_text_stays_text_everywhere_and_charts_share_no_ids()
    {
        Chart lines = new Chart("Time (s)", "TEC").Band(Ramp.Select(p => (p.Item1, p.Item2 - 9, p.Item2 + 9)), 0).Line(Ramp, 0, Markup);
        string html = new HtmlPage(Markup, Markup).Heading(Markup).Paragraph(Markup).Note(Markup).Warnings([Markup]).List([Markup])
            .Facts((Markup, Markup)).Table(new Table(Markup).Add(Markup))
            .Figure(Markup, lines, new Chart("x", "y").Points(Ramp, 1, "dots"), Chart.Sky().Line(Ramp, 2, "G01")).ToString();

        Assert.That(html, Does.Not.Contain("<script").And.Contains("&lt;script&gt;"));
        Assert.That(Id().Matches(html).Select(match => match.Value), Is.Unique.And.Not.Empty);
    }

    [Test]
    public void Empty_flat_and_unknown_series_still_make_a_valid_picture()
    {
        foreach ((double, double)[] points in new (double, double)[][] { [], [(1, 1)], [(1, 5), (2, 5)], [(1, double.NaN), (2, 1e300)] })
        {
            string svg = new Chart("x", "y").Line(points, 0, "line").Points(points, 1).ToSvg();
            Assert.That(XDocument.Parse(svg).Root!.Name.LocalName, Is.EqualTo("svg"));
            Assert.That(svg, Does.Not.Contain("exception").IgnoreCase.And.Not.Contain("NaN"));
        }
    }

    [Test]
    public void A_thinned_series_stays_bounded_and_even_and_keeps_its_ends()
    {
        var series = new Thinned<int>(100);
        for (int count = 1; count <= 5000; count++)
        {
            series.Add(count - 1);
            IReadOnlyList<int> items = series.Items;
            Assert.That((items[0], items[^1]), Is.EqualTo((0, count - 1)));
            Assert.That(items, Has.Count.InRange(Math.Min(count, 50), 101));
        }

        Assert.That(series.Items.SkipLast(1), Is.EqualTo(Enumerable.Range(0, 79).Select(i => i * 64)));
    }

    [GeneratedRegex(" id=\"[^\"]+\"")]
    private static partial Regex Id();
}
