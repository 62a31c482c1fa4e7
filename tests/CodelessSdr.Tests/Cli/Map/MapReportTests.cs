using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Tests.Cli.Reports;
using CodelessSdr.Tests.Ionosphere.Maps;
using PuppeteerSharp;

namespace CodelessSdr.Tests.Cli.Map;

/// <summary>Drives a map's report in a real browser with no network.</summary>
internal sealed class MapReportTests
{
    [Test]
    [Explicit, Category("Slow")]
    public async Task A_map_across_the_date_line_can_be_explored_at_desktop_and_phone_width()
    {
        using IBrowser browser = await BrowserPage.Launch();
        using var scratch = new Scratch();
        SimulatedNetwork network = new SimulatedNetwork(scratch.Folder) { Hours = 0.5 }.Add("WEST", -14, 177).Add("EAST", -12, -178);
        Assert.That(Command.Codeless(["map", .. network.Folders, "--out", scratch["map"]]).ExitCode, Is.Zero);
        string map = BrowserPage.Chart("Vertical TEC");
        string rms = BrowserPage.Chart("RMS");
        string residuals = BrowserPage.Chart("Residual");
        foreach (int width in new[] { BrowserPage.DesktopWidth, BrowserPage.PhoneWidth })
        {
            BrowserPage page = await BrowserPage.Open(browser, scratch["map/report.html"], width);
            const string Both = @"Vertical TEC \(TECU\): ([\d.]+)RMS \(TECU\): [\d.]+2024-03-20 ";
            Assert.That(await page.Hover(map, "heatmap"), Does.Match($"{Both}11:00 UTC$"));
            await page.SlideToEnd(map);
            string overStation = await page.Hover(rms, "Stations");
            Assert.That(overStation, Does.StartWith("EASTLongitude (°E): 182Latitude (°N): −12").And.Match($"{Both}11:30 UTC$"));
            Assert.That(
                double.Parse(Regex.Match(overStation, Both).Groups[1].Value, CultureInfo.InvariantCulture),
                Is.EqualTo(SimulatedNetwork.Truth(network.Start + 1800, -12, -178)).Within(2 * SimulatedNetwork.BiasSigmaTecu));
            Assert.That(
                await page.Read<bool>($"{map}.data.some(({{ x, y }}) => x.some((east, i) => Math.hypot(east - 178, y[i] + 17.4) < 0.3))"),
                "The north coast of Fiji's main island is drawn.");

            SavedFigure saved = await page.Save(map, "SVG");
            Assert.That(saved.Name, Does.Match(@"^WEST-EAST_Vertical-TEC-TECU_2024-03-20-1130-UTC_\d+-satellites.svg$"));
            Assert.That(saved.Heading, Does.Match("WEST, EAST.*2024-03-20 11:30 UTC · G"));
            Assert.That(saved.Text, Does.Contain("data:image/png").And.Not.Contain("Play"));
            Assert.That(await page.Zoom(residuals), Is.EqualTo(0.5).Within(0.02));
            Assert.That(await page.Hide(residuals, "WEST"), Is.EqualTo(1));
            Assert.That(page.Faults, Is.Empty);
            await page.Close();
        }
    }
}
