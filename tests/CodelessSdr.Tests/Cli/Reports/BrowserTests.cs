using System.Text;
using System.Xml.Linq;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Gps;
using PuppeteerSharp;

namespace CodelessSdr.Tests.Cli.Reports;

/// <summary>Drives the pages in a real browser with no network.</summary>
public class BrowserTests
{
    private const string Markup = "</script><img src=x onerror=alert(1)> <b>%{y}</b> &amp; $x$ 東京";

    private static readonly int[] Widths = [BrowserPage.DesktopWidth, BrowserPage.PhoneWidth];

    private IBrowser? browser;

    [OneTimeSetUp]
    public async Task Launch() => browser = await BrowserPage.Launch();

    [OneTimeTearDown]
    public void Quit() => browser?.Dispose();

    [Test]
    public async Task Users_text_stays_text_in_a_chart_and_in_the_saved_figure()
    {
        using var scratch = new Scratch();
        var scale = new ColourScale(Markup, 0, 9);
        Chart chart = new Chart(Markup, Markup) { Title = "Title " + Markup }
            .HeatMap([0, 1, 2], [0, 1, 2], [(Markup, new double[3, 3]), ("later", new double[,] { { 7, 7, 7 }, { 7, 7, 7 }, { 7, 7, 7 } })], scale)
            .Line([(0, 0), (0, 1), (0, 2)], 0, Markup).Markers([(2, 0, Markup)], 1).Threshold(2, Markup);
        new HtmlPage(Markup).Figure(Markup, chart).Write(scratch["page.html"]);
        BrowserPage page = await BrowserPage.Open(browser!, scratch["page.html"], BrowserPage.DesktopWidth);
        string drawn = BrowserPage.Chart("Title");

        const string Labels = ".xtitle, .ytitle, .legendtext, .textpoint, .shape-label-text, .cbtitle text";
        Assert.That(await page.Texts(drawn, Labels), Is.EqualTo(Enumerable.Repeat(Markup, 6)));
        Assert.That(await page.Hover(drawn, "heatmap"), Is.EqualTo($"{Markup}: 1{Markup}: 1{Markup}: 0"));
        XDocument saved = XDocument.Parse(Encoding.UTF8.GetString(await page.Save(drawn, "SVG")));
        Assert.That(saved.Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value), Has.Member(Markup));
        await page.Press($"{drawn}.querySelector('.updatemenu-button')");
        await page.Await($"{drawn}.data[0].z[1][1] === 7");
        Assert.That(page.Faults, Is.Empty);
        await page.Close();
    }

    [TestCaseSource(nameof(Widths))]
    public async Task Times_are_on_the_GPS_scale_in_any_time_zone_and_local_time_follows_a_zoom(int width)
    {
        using var scratch = new Scratch();
        double midnight = Chart.At(GpsTime.FromCalendar(new DateTime(2024, 1, 10)));
        Chart chart = Chart.OverTime("TEC").WithLocalTime(315)
            .Line(Enumerable.Range(0, 25).Select(hour => (midnight + 3600 * hour, (double)hour)), 0, "G01");
        new HtmlPage("Day").Figure("", chart).Write(scratch["page.html"]);
        BrowserPage page = await BrowserPage.Open(browser!, scratch["page.html"], width);
        string drawn = BrowserPage.Chart("TEC");

        Assert.That(await page.Hover(drawn, "G01"), Is.EqualTo("G01GPS time: 2024-01-10 12:00:00TEC: 12"));
        Assert.That(await page.Zoom(drawn), Is.EqualTo(0.5).Within(0.02));
        double[] hours = await page.Read<double[]>(
            $"(({{ xaxis, xaxis2 }}) => [0, 1].map(end => (xaxis.r2l(xaxis2.range[end]) - xaxis.r2l(xaxis.range[end])) / 3.6e6))"
            + $"({drawn}._fullLayout)");
        Assert.That(hours, Is.All.EqualTo(-3).Within(1e-4));
        Assert.That(await page.Save(drawn, "PNG"), Has.Length.GreaterThan(5000));
        Assert.That(await page.Hide(drawn, "G01"), Is.EqualTo(1));
        Assert.That(page.Faults, Is.Empty);
        await page.Close();
    }
}
