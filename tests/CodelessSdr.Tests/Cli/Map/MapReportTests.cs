using System.Text;
using CodelessSdr.Tests.Cli.Reports;
using CodelessSdr.Tests.Ionosphere.Maps;
using PuppeteerSharp;

namespace CodelessSdr.Tests.Cli.Map;

/// <summary>Drives a map's report in a real browser with no network.</summary>
internal sealed class MapReportTests
{
    [Test]
    public async Task A_map_across_the_date_line_can_be_explored_at_desktop_and_phone_width()
    {
        using IBrowser browser = await BrowserPage.Launch();
        using var scratch = new Scratch();
        SimulatedNetwork network = new SimulatedNetwork(scratch.Folder) { Hours = 0.5 }.Add("WEST", -14, 177).Add("EAST", -12, -178);
        Assert.That(Command.Codeless(["map", .. network.Folders, "--out", scratch["map"]]).ExitCode, Is.Zero);
        (string map, string residuals) = (BrowserPage.Chart("Vertical TEC"), BrowserPage.Chart("Residual"));
        foreach (int width in new[] { BrowserPage.DesktopWidth, BrowserPage.PhoneWidth })
        {
            BrowserPage page = await BrowserPage.Open(browser, scratch["map/report.html"], width);
            Assert.That(await page.Hover(map, "Stations"), Is.EqualTo("EASTLongitude (°E): 182Latitude (°N): −12"));
            await page.Press($"{map}.querySelector('.updatemenu-button')");
            await page.Await($"{map}.querySelector('.slider-group > .slider-label').textContent === '11:30'");
            Assert.That(Encoding.UTF8.GetString(await page.Save(map, "SVG")), Does.Contain("WEST").And.Contain("data:image/png"));
            Assert.That(await page.Zoom(residuals), Is.EqualTo(0.5).Within(0.02));
            Assert.That(await page.Hide(residuals, "WEST"), Is.EqualTo(1));
            Assert.That(page.Faults, Is.Empty);
            await page.Close();
        }
    }
}
