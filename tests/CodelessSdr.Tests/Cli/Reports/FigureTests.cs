using System.Globalization;
using PuppeteerSharp;

namespace CodelessSdr.Tests.Cli.Reports;

/// <summary>What a reader sees of a real day of plasma bubbles at Belém, with every system, and what a saved figure says.</summary>
internal sealed class FigureTests
{
    private static readonly string Slant = BrowserPage.Chart("Slant TEC");
    private static readonly string Vertical = BrowserPage.Chart("Vertical TEC");
    private static readonly string Roti = BrowserPage.Chart("ROTI");

    private Scratch? scratch;
    private IBrowser? browser;
    private BrowserPage page = null!;
    private ILookup<string, CsvRow> rows = null!;

    [OneTimeSetUp]
    public async Task Open()
    {
        scratch = new Scratch();
        var day = StationDay.Of("BELE");
        Outcome outcome = Command.Codeless(
            "tec", day.Observations, "--nav", day.Navigation, "--biases", day.Product, "--systems", "all", "--out", scratch.Folder);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        rows = CsvRow.Read(scratch["tec.csv"]).ToLookup(row => row["prn"]);
        browser = await BrowserPage.Launch();
        page = await BrowserPage.Open(browser, scratch["report.html"], BrowserPage.DesktopWidth);
    }

    [OneTimeTearDown]
    public void Quit()
    {
        browser?.Dispose();
        scratch?.Dispose();
    }

    [TearDown]
    public void Nothing_went_wrong_in_the_page() => Assert.That(page.Faults, Is.Empty);

    [Test, Order(1)]
    public async Task The_whole_day_is_small_and_keeps_the_bubble_and_every_satellites_peak_of_ROTI()
    {
        Assert.That(new FileInfo(scratch!["report.html"]), Has.Length.LessThan(6_000_000));
        Assert.That((await Drawn(Slant, "G09"))["2024-01-10T00:12:30"], Is.EqualTo(BubbleTecu()).Within(0.001));
        Dictionary<string, double> peaks = await page.Read<Dictionary<string, double>>($"""
            Object.fromEntries([...Map.groupBy({Roti}.data.filter(trace => trace.name), trace => trace.name)]
              .map(([name, traces]) => [name, Math.max(...traces.flatMap(trace => trace.y))]))
            """);
        double Peak(string prn) => rows[prn].Select(row => row.Number("roti_tecu_min")).Aggregate(double.MaxNumber);
        Assert.That(peaks, Has.Count.GreaterThan(80));
        Assert.That(peaks.Values, Is.EqualTo(peaks.Keys.Select(Peak)).Within(0.001));
    }

    [Test, Order(2)]
    public async Task An_isolated_satellite_shows_every_row_and_the_references_stay()
    {
        await page.Isolate(Slant, "G09");
        Assert.That((await Drawn(Slant, "G09")).Keys, Is.EquivalentTo(Times("G09")));
        Assert.That(await page.Shown(Slant), Is.EqualTo(["G09"]));
        Assert.That(await page.Shown(Roti), Is.EqualTo(["G09"]));
        Assert.That(await page.Shown(Vertical), Is.EquivalentTo(["G09", "Measured overhead", "Klobuchar"]));
        Assert.That(await page.Shown(BrowserPage.Chart("Map")), Is.EquivalentTo(["G09", "Magnetic equator"]));
    }

    [Test, Order(3)]
    public async Task A_zoom_is_shared_and_each_vertical_axis_follows_it()
    {
        await page.ZoomTo(Roti, "2024-01-10 00:00:00", "2024-01-10 00:25:00");
        double[] seen = [.. rows["G09"].Where(row => string.CompareOrdinal(row["gps_time"], "2024-01-10T00:25:01") < 0)
            .Select(row => row.Number("tec"))];

        Assert.That(await page.Read<double>(BrowserPage.Span(Vertical)), Is.EqualTo(25 * 60e3).Within(1).Percent);
        Assert.That(await page.Read<double>(BrowserPage.Span(Slant)), Is.EqualTo(await page.Read<double>(BrowserPage.Span(Roti))));
        Assert.That(await page.Read<double>(BrowserPage.Span(Slant, "yaxis")) / (seen.Max() - seen.Min()), Is.InRange(1, 1.25));
        Assert.That(
            await page.Hover(Slant, "G09", "2024-01-10T00:12:30.000"),
            Does.Contain("2024-01-10 00:12:30").And.Contain(BubbleTecu().ToString("0.###", CultureInfo.InvariantCulture)));
    }

    [Test, Order(4)]
    public async Task A_saved_figure_names_its_station_time_and_satellite_and_lists_only_what_is_visible()
    {
        SavedFigure svg = await page.Save(Slant, "SVG");
        Assert.That(svg.Name, Is.EqualTo("BELE_Slant-TEC-TECU_2024-01-10-000000-to-002500-GPS-time_G09.svg"));
        Assert.That(svg.Heading, Does.Match("BELE.*2024-01-10 00:00:00 to 00:25:00 GPS time · G09$"));
        Assert.That(svg.Texts("legendtext"), Is.EqualTo(["G09"]));
        Assert.That((await page.Save(Slant, "PNG")).Name, Is.EqualTo(Path.ChangeExtension(svg.Name, "png")));

        SavedFigure sky = await page.Save(BrowserPage.Chart("Sky"), "SVG");
        Assert.That(sky.Heading, Does.Match("BELE.*2024-01-10 00:00 to 23:59 GPS time · G09 "));
    }

    [Test, Order(5)]
    public async Task A_zoom_shows_every_row_of_every_satellite_and_a_figure_lists_only_those_in_view()
    {
        await page.Isolate(Slant, "G09");
        string[] InView(string prn) => [.. Times(prn).Where(time => string.CompareOrdinal(time, "2024-01-10T00:25:00") < 0)];
        string[] up = [.. rows.Select(each => each.Key).Where(prn => InView(prn).Length > 0)];
        foreach (string prn in up)
        {
            Assert.That((await Drawn(Slant, prn)).Keys, Is.SupersetOf(InView(prn)), prn);
        }

        SavedFigure svg = await page.Save(Slant, "SVG");
        Assert.That(svg.Texts("legendtext"), Is.SupersetOf(up).And.Length.AtMost(up.Length + 2), "Another may rise at the very edge.");
        Assert.That(svg.Name, Does.EndWith($"_{svg.Texts("legendtext").Length}-satellites.svg"));
    }

    [TestCase("x"), TestCase("x2"), Order(6)]
    public async Task Local_time_stays_true_when_a_time_axis_is_dragged(string axis)
    {
        const double SiteDegreesEast = -48.46255;
        string before = await page.Read<string>($"{Slant}.layout.xaxis.range[0]");
        await page.DragAxis(Slant, axis, pixels: -150);
        Assert.That(await page.Read<string>($"{Slant}.layout.xaxis.range[0]"), Is.GreaterThan(before));
        Assert.That(await page.LocalLessGpsHours(Slant), Is.Not.Empty.And.All.EqualTo(SiteDegreesEast / 15).Within(10 / 3600.0));
        Assert.That(await page.LocalLessGpsHours(Vertical), Is.Not.Empty.And.All.EqualTo(SiteDegreesEast / 15).Within(10 / 3600.0));
        string[] labels = Array.FindAll(await page.Texts(Slant, ".x2tick"), label => label.Length > 0);
        Assert.That((await page.Save(Slant, "SVG")).Texts("x2tick"), Is.EqualTo(labels));
    }

    /// <summary>The floor of the bubble, which is 12 TECU deep. Its level is known to the rows' sigma of 1.4 TECU.</summary>
    private double BubbleTecu()
    {
        double tecu = rows["G09"].Single(row => row["gps_time"] == "2024-01-10T00:12:30").Number("tec");
        Assert.That(tecu, Is.EqualTo(27.9).Within(1.4));
        return tecu;
    }

    private IEnumerable<string> Times(string prn) => rows[prn].Where(row => row["tec"].Length > 0).Select(row => row["gps_time"]);

    /// <summary>The points that plotly has of a satellite, by their times.</summary>
    private Task<Dictionary<string, double>> Drawn(string chart, string prn) => page.Read<Dictionary<string, double>>($"""
        Object.fromEntries({chart}.data.filter(trace => trace.name === '{prn}')
          .flatMap(trace => trace.x.map((x, index) => [x?.slice(0, 19), trace.y[index]])).filter(([x]) => x))
        """);
}
