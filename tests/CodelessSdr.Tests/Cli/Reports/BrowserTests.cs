using System.Buffers.Binary;
using System.Net;
using CodelessSdr.Cli.Logging;
using CodelessSdr.Cli.Reports;
using PuppeteerSharp;

namespace CodelessSdr.Tests.Cli.Reports;

/// <summary>Drives the pages in a real browser with no network.</summary>
public class BrowserTests
{
    private const string Markup = "</script><img src=x onerror=alert(1)> <b>%{y}</b> &amp; $x$ 東京";

    private const string SmallestTextPixels = """
        Math.min(...[...document.querySelectorAll('.chart .main-svg text')].filter(text => text.textContent)
          .map(text => parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b)))
        """;

    private const string ChartsWithLegendsOutOfPlace = """
        [...document.querySelectorAll('.chart')].filter(chart => {
          const [legend, title] = ['.legend .bg', '.xtitle'].map(part => chart.querySelector(part)?.getBoundingClientRect());
          return legend?.top < title?.bottom - 3 || legend?.bottom > chart.getBoundingClientRect().bottom + 1;
        }).map(chart => chart.ariaLabel)
        """;

    private const string LatestEpoch = "document.querySelector('dl div:last-child dd').textContent";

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
        double[,] sevens = { { 7, 7, 7 }, { 7, 7, 7 }, { 7, 7, 7 } };
        Chart chart = new Chart(Markup, Markup) { Title = "Title " + Markup }
            .HeatMap([0, 1, 2], [0, 1, 2], [(Markup, new double[3, 3]), ("later", sevens)], scale)
            .Line([(0, 0), (0, 1), (0, 2)], 0, Markup).Markers([(2, 0, Markup)], 1).Threshold(2, Markup);
        new HtmlPage(Markup).Figure(Markup, chart).Write(scratch["page.html"]);
        BrowserPage page = await BrowserPage.Open(browser!, scratch["page.html"], BrowserPage.DesktopWidth);
        string drawn = BrowserPage.Chart("Title");

        const string Labels = ".xtitle, .ytitle, .legendtext, .textpoint, .shape-label-text, .cbtitle text";
        Assert.That(await page.Texts(drawn, Labels), Is.EqualTo(Enumerable.Repeat(Markup, 6)));
        Assert.That(await page.Hover(drawn, "heatmap"), Is.EqualTo($"{Markup}: 1{Markup}: 1{Markup}: 0{Markup}"));
        SavedFigure saved = await page.Save(drawn, "SVG");
        Assert.That(saved.Texts("legendtext"), Is.EqualTo([Markup]));
        Assert.That(saved.Heading, Does.StartWith(Markup));
        await page.Press("document.querySelector('.slider button')");
        await page.Await($"{drawn}.data[0].z[1][1] === 7");
        Assert.That(page.Faults, Is.Empty);
        await page.Close();
    }

    [Test]
    public async Task A_legend_of_ninety_satellites_finds_room_when_the_window_narrows_and_a_double_click_picks_one()
    {
        using var scratch = new Scratch();
        Chart lines = Enumerable.Range(1, 90).Aggregate(new Chart("x", "y"), (chart, n) => chart.Line([(0, n), (1, n)], n, $"G{n:00}"));
        new HtmlPage("Many").Figure("", lines).Write(scratch["page.html"]);
        BrowserPage page = await BrowserPage.Open(browser!, scratch["page.html"], BrowserPage.DesktopWidth);
        string drawn = BrowserPage.Chart("y");

        Assert.That(await page.Read<string[]>(ChartsWithLegendsOutOfPlace), Is.Empty);
        await page.Resize(BrowserPage.PhoneWidth);
        await page.Await($"{drawn}._fullLayout.width < {BrowserPage.PhoneWidth}");
        Assert.That(await page.Read<string[]>(ChartsWithLegendsOutOfPlace), Is.Empty);
        await page.Isolate(drawn, "G42");
        Assert.That(await page.Shown(drawn), Is.EqualTo(["G42"]));
        await page.Close();
    }

    [Test]
    public async Task Isolating_a_series_keeps_the_truth_and_empties_no_chart_and_charts_against_seconds_share_their_zoom()
    {
        using var scratch = new Scratch();
        static Chart Lines(string name, params string[] labels) => labels.Index().Aggregate(
            new Chart("Time from the first sample (s)", name),
            (chart, each) => chart.Line(
                Enumerable.Range(0, 101).Select(x => (1.0 * x, 1.0 * x + each.Index)),
                each.Index, each.Item, dashed: each.Item == "Truth"));
        new HtmlPage("Run").Figure("", Lines("Slant", "G01", "G02", "Truth"), Lines("L2C", "G02", "G03"), Lines("Level", "Code", "Truth"))
            .Write(scratch["page.html"]);
        BrowserPage page = await BrowserPage.Open(browser!, scratch["page.html"], BrowserPage.DesktopWidth);
        string level = BrowserPage.Chart("Level");

        await page.Isolate(BrowserPage.Chart("Slant"), "G01");
        Assert.That(await page.Shown(BrowserPage.Chart("Slant")), Is.EqualTo(["G01", "Truth"]));
        Assert.That(await page.Shown(BrowserPage.Chart("L2C")), Is.EqualTo(["G02", "G03"]));
        Assert.That(await page.Shown(level), Is.EqualTo(["Code", "Truth"]));
        await page.Zoom(BrowserPage.Chart("Slant"));
        Assert.That(await page.Read<double>(BrowserPage.Span(level)), Is.EqualTo(50).Within(2));
        Assert.That(await page.Read<double>(BrowserPage.Span(level, "yaxis")), Is.InRange(50, 62));
        await page.Press($"{level}.querySelector('[data-title=\"Show all\"]')");
        await page.Await($"{BrowserPage.Span(BrowserPage.Chart("Slant"))} > 100");
        Assert.That(page.Faults, Is.Empty);
        await page.Close();
    }

    [Test]
    [Explicit, Category("Slow")]
    public async Task The_report_of_process()
    {
        using var scratch = new Scratch();
        string scenario = Path.Combine(Needs.Repository, "iq-recordings", "demo.toml");
        Command.Codeless("simulate", scenario, "--seconds", "0.6", "--out", scratch["sky"]);
        Command.Codeless(
            "process", scratch["sky/l1.sigmf-meta"], scratch["sky/l2.sigmf-meta"], "--interval", "0.2", "--out", scratch["out"]);
        await Explore(scratch["out/report.html"], "Slant TEC (", "G03");
    }

    [Test]
    [Explicit, Category("Long")]
    public async Task The_report_of_demo()
    {
        using var scratch = new Scratch();
        Command.Codeless("demo", "--out", scratch.Folder);
        await Explore(scratch["report.html"], "Slant TEC (", "G03");
    }

    [Test]
    [Explicit, Category("Slow")]
    public async Task The_report_of_tec_has_GPS_and_local_time_and_one_legend_for_all_its_charts()
    {
        using var scratch = new Scratch();
        (string slant, string map) = (BrowserPage.Chart("Slant TEC"), BrowserPage.Chart("Map"));
        await Explore(SamplePages.Tec(scratch, hours: 3), "Slant TEC", "G01", async (page, hovered) =>
        {
            Assert.That(hovered, Does.Contain("GPS time: 2024-01-10 01:30:00"), "The browser's own time zone is nine hours ahead.");
            Assert.That(await page.LocalLessGpsHours(slant), Is.Not.Empty.And.All.EqualTo(-48.5 / 15).Within(1e-3));
            await page.Await($"{map}.data.find(trace => trace.name === 'G01').visible === 'legendonly'");
            Assert.That(await page.Texts(map, ".legendtext, .cbtitle text"), Is.EquivalentTo(["Magnetic equator", "Vertical TEC (TECU)"]));
            Assert.That(await page.Texts(BrowserPage.Chart("ROTI"), ".shape-label-text"), Is.EqualTo(["0.5 TECU/min"]));
            Assert.That(await page.Texts(slant, ".shape-label-text"), Is.EqualTo(["Alignment 2"]));
        });
    }

    [Test]
    [Explicit, Category("Slow")]
    public async Task The_status_page_keeps_what_the_reader_chose_and_says_when_the_station_is_gone()
    {
        LoggerStatus status = SamplePages.Status(hours: 1);
        var pages = new Dictionary<string, StatusServer.Page>
        {
            ["/"] = new("text/html", () => StatusPage.Make(status, 0)
                .Replace("refresh-seconds=\"10", "refresh-seconds=\"1", StringComparison.Ordinal)),
            [$"/{PlotlyScript.FileName}"] = new("text/javascript", PlotlyScript.Basic),
        };
        using var server = new StatusServer(new IPEndPoint(IPAddress.Loopback, 0), pages, raised => TestContext.Out.WriteLine(raised));
        (string vertical, string slant) = (BrowserPage.Chart("Vertical TEC"), BrowserPage.Chart("Slant TEC"));
        await Explore($"http://{server.Address}/", "Vertical TEC", "G01", async (page, _) =>
        {
            Assert.That(await page.Read<string>("document.querySelector('dd').textContent"), Is.EqualTo("31.5 TECU"));
            double zoomed = await page.Read<double>(BrowserPage.Span(vertical));
            string latest = await page.Read<string>(LatestEpoch);
            status = SamplePages.Status(hours: status.History.Count / 60 + 1);
            await page.Await($"{LatestEpoch} !== '{latest}' && document.body.ariaBusy === 'false'");
            Assert.That(await page.Read<double>(BrowserPage.Span(vertical)), Is.EqualTo(zoomed));
            Assert.That(await page.Read<double>(BrowserPage.Span(slant)), Is.EqualTo(zoomed).Within(1));
            Assert.That(await page.Read<string>($"{slant}.data.find(trace => trace.name === 'G01').visible"), Is.EqualTo("legendonly"));
        });

        BrowserPage last = await BrowserPage.Open(browser!, $"http://{server.Address}/", BrowserPage.DesktopWidth);

        // A refresh falls due while the button is down.
        Assert.That((await last.Save(vertical, "SVG", heldMilliseconds: 2500)).Heading, Does.Contain("Vertical TEC"));
        pages.Remove("/");
        await last.Await("!document.querySelector('#stale').hidden");
        await last.Close();
    }

    /// <summary>At each width: checks that the page fits, then hovers, zooms, hides a series and saves both formats.</summary>
    private async Task Explore(string pathOrUrl, string chartName, string series, Func<BrowserPage, string, Task>? afterwards = null)
    {
        string chart = BrowserPage.Chart(chartName);
        foreach (int width in Widths)
        {
            BrowserPage page = await BrowserPage.Open(browser!, pathOrUrl, width);
            Assert.That(await page.Read<int>("document.documentElement.scrollWidth"), Is.EqualTo(width));
            Assert.That(await page.Read<double>(SmallestTextPixels), Is.GreaterThanOrEqualTo(12));
            Assert.That(await page.Read<string[]>(ChartsWithLegendsOutOfPlace), Is.Empty);

            string hovered = await page.Hover(chart, series);
            Assert.That(hovered, Does.StartWith(series).And.Match(@"\(TECU\): [-−]?\d"));
            Assert.That(await page.Zoom(chart), Is.EqualTo(0.5).Within(0.03));
            Assert.That(await page.Hide(chart, series), Is.Positive);
            SavedFigure saved = await page.Save(chart, "SVG");
            Assert.That(saved.Heading, Does.Contain(chartName).And.Match(@"20\d\d-\d\d-\d\d.*GPS time.*G\d\d"));
            Assert.That(saved.Texts("legendtext"), Is.Not.Empty.And.No.Member(series));
            byte[] picture = (await page.Save(chart, "PNG")).Bytes;
            int pixelsWide = BinaryPrimitives.ReadInt32BigEndian(picture.AsSpan(16));
            Assert.That(pixelsWide, Is.EqualTo(2 * await page.Read<int>($"{chart}.clientWidth")));

            await (afterwards?.Invoke(page, hovered) ?? Task.CompletedTask);
            Assert.That(page.Faults, Is.Empty);
            await page.Close();
        }
    }
}
