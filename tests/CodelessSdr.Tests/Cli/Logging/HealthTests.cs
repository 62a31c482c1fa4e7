using System.Net;
using System.Text.Json.Nodes;
using CodelessSdr.Cli.Logging;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Tests.Cli.Reports;
using PuppeteerSharp;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>The one line that says whether a station is healthy.</summary>
public class HealthTests
{
    private const string Banner = "document.querySelector('#banner')";

    /// <summary>Whether it lies whole within the top quarter of the screen, with nothing over it.</summary>
    private const string InView = $$"""
        (box => box.top >= 0 && box.bottom < innerHeight / 4 && box.left >= 0 && box.right <= innerWidth
          && document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2) === {{Banner}})({{Banner}}.getBoundingClientRect())
        """;

    private static readonly LoggerStatus Well = SamplePages.Status(1);

    private static readonly DateTime Now = Well.LatestUtc!.Value;

    /// <summary>Each kind of trouble and none, with the line that it must give.</summary>
    private static readonly (string? Kind, LoggerStatus Status, string Line)[] States =
    [
        (null, Well, "Healthy: 4 satellites"),
        ("no_satellites", Well with { Latest = new Epoch(0, null, []), SatellitesUtc = Now.AddMinutes(-7.5) }, "No satellites for 7 min"),
        ("lost_records", Well with { Disk = new DiskHealth(LostRecords: 452) { LostUtc = Now.AddHours(-3.5) } },
            "452 records lost, the last 3 h ago"),
        ("disk_failing", Well with { Disk = new DiskHealth("No space left on device.") { FailingSinceUtc = Now.AddDays(-2.5) } },
            "Disk full or failing for 2 days"),
        ("stale_data", Well with { NowUtc = Now.AddSeconds(40.5) }, "No new data for 40 s"),
    ];

    [Test]
    public void The_metrics_and_the_JSON_say_the_same([Range(0, 4)] int state)
    {
        (string? kind, LoggerStatus status, string line) = States[state];
        JsonNode json = JsonNode.Parse(StatusJson.Make(status, 0))!;
        string[] metrics = Metrics.Make(status, 0).Split('\n');

        Assert.That((string?)json["verdict"], Is.EqualTo(line));
        Assert.That((bool?)json["healthy"], Is.EqualTo(kind is null));
        Assert.That((string?)json["troubles"]!.AsArray().SingleOrDefault()?["kind"], Is.EqualTo(kind));
        Assert.That(metrics, Does.Contain($"codeless_healthy {(kind is null ? 1 : 0)}"));
        string? lasting = metrics.SingleOrDefault(one => one.StartsWith("codeless_trouble_seconds", StringComparison.Ordinal)
            && !one.EndsWith(" 0", StringComparison.Ordinal));
        Assert.That(lasting?.Split('"')[1], Is.EqualTo(kind));
    }

    [Test]
    public void Old_values_are_not_served_as_present_ones() =>
        Assert.That(Metrics.Make(Well with { NowUtc = Now.AddMinutes(1) }, 0), Does.Not.Contain("prn="));

    [Test]
    public void A_long_epoch_is_not_stale_and_a_loss_is_forgotten_after_a_day()
    {
        var disk = new DiskHealth(LostRecords: 1) { LostUtc = Now.AddHours(-25) };
        Assert.That(Verdict.Of(Well with { IntervalSeconds = 60, NowUtc = Now.AddSeconds(70), Disk = disk }).IsHealthy);
    }

    [Test]
    public void A_satellite_with_open_signals_alone_is_counted_and_has_metrics()
    {
        var qzss = new PairRow(new SatelliteId(GnssSystem.Qzss, 2), L2cCode.Pair) { Tec = 12.5 };
        var again = new PairRow(SatelliteId.Gps(1), L2cCode.Pair) { Tec = 99 };
        LoggerStatus status = Well with { Latest = Well.Latest! with { PairRows = [again, qzss] } };
        Assert.That(Verdict.Of(status).Line, Is.EqualTo("Healthy: 5 satellites"));
        Assert.That(Metrics.Make(status, 0), Does.Contain("codeless_slant_tec_tecu{prn=\"J02\"} 12.5\n").And.Not.Contain("} 99\n"));
    }

    [Test]
    [Explicit, Category("Slow")]
    public async Task A_phone_shows_it_on_the_first_screen_and_in_the_tab_and_keeps_it_in_view()
    {
        LoggerStatus shown = Well;
        var pages = new Dictionary<string, StatusServer.Page>
        {
            ["/"] = new("text/html", () => StatusPage.Make(shown, 0).Replace("refresh-seconds=\"10", "refresh-seconds=\"0.2")),
            [$"/{PlotlyScript.FileName}"] = new("text/javascript", PlotlyScript.Basic),
        };
        using var server = new StatusServer(new IPEndPoint(IPAddress.Loopback, 0), pages, _ => { });
        await using IBrowser browser = await BrowserPage.Launch();
        BrowserPage page = await BrowserPage.Open(browser, $"http://{server.Address}/", BrowserPage.PhoneWidth);
        foreach ((string? kind, LoggerStatus status, string line) in States)
        {
            shown = status;
            await page.Await($"{Banner}.textContent === '{line}' && document.title === '{line} – Station TEST'");
            Assert.That(await page.Read<bool>($"{Banner}.classList.contains('bad')"), Is.EqualTo(kind is not null));
            Assert.That(await page.Read<bool>($"scrollTo(0, 0), {InView}"), line);
            Assert.That(await page.Read<bool>($"scrollTo(0, 1000), scrollY > 500 && {InView}"), line);
        }

        Assert.That(page.Faults, Is.Empty);
        shown = Well;
        await page.Await("document.title.startsWith('Healthy')");
        pages.Remove("/");
        await page.Await($"document.title.startsWith('No answer') && {Banner}.matches('.bad')");
    }
}
