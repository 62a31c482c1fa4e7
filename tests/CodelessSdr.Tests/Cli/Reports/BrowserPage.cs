using System.Collections.Concurrent;
using PuppeteerSharp;
using PuppeteerSharp.Input;

namespace CodelessSdr.Tests.Cli.Reports;

/// <summary>A page in the system's Chromium, which can resolve no host name, and what a reader does with a mouse or a finger.</summary>
internal sealed class BrowserPage(IPage page, bool isPhone)
{
    public const int DesktopWidth = 1200, PhoneWidth = 375;

    /// <summary>Far more than any step takes, even on a busy machine.</summary>
    private const int PatienceMilliseconds = 60_000;

    private static readonly string[] Flags =
    [
        "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
        "--disable-sync", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
    ];

    /// <summary>Script errors, breaches of the page's security policy, dialogs, and requests outside the page's origin.</summary>
    public ConcurrentQueue<string> Faults { get; } = [];

    public static Task<IBrowser> Launch() => Puppeteer.LaunchAsync(new LaunchOptions
    {
        ExecutablePath = Needs.Program("chromium", "chromium"),
        Args = Environment.IsPrivilegedProcess ? ["--no-sandbox", .. Flags] : Flags,
        Timeout = PatienceMilliseconds,
    });

    /// <summary>Opens a file or an address, in a time zone far from UTC, and waits until its charts are drawn.</summary>
    public static async Task<BrowserPage> Open(IBrowser browser, string pathOrUrl, int width)
    {
        var address = new Uri(pathOrUrl);
        bool isPhone = width == PhoneWidth;
        IPage page = await browser.NewPageAsync();
        var opened = new BrowserPage(page, isPhone);
        string origin = address.IsFile ? address.AbsoluteUri : address.GetLeftPart(UriPartial.Authority);
        page.PageError += (_, error) => opened.Faults.Enqueue(error.Message);
        page.Dialog += (_, shown) => opened.Faults.Enqueue($"A dialog says {shown.Dialog.Message}");
        page.Console += (_, logged) => opened.FaultIf(logged.Message.Type == ConsoleType.Error, logged.Message.Text);
        page.Request += (_, sent) => opened.FaultIf(
            !Array.Exists([origin, "data:", "blob:"], start => sent.Request.Url.StartsWith(start, StringComparison.Ordinal)),
            sent.Request.Url);
        page.DefaultTimeout = PatienceMilliseconds;
        await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900, IsMobile = isPhone, HasTouch = isPhone });
        await page.EmulateTimezoneAsync("Asia/Tokyo");
        await page.GoToAsync(address.AbsoluteUri);
        await opened.Settle();
        return opened;
    }

    /// <summary>The script expression for the chart whose name starts so.</summary>
    public static string Chart(string name) => $"document.querySelector('.chart[aria-label^=\"{name}\"]')";

    public Task<T> Read<T>(string expression) => page.EvaluateExpressionAsync<T>(expression);

    public Task Await(string expression) => page.WaitForExpressionAsync(expression, new WaitForFunctionOptions { PollingInterval = 50 });

    /// <summary>Waits until every chart is drawn.</summary>
    public Task Settle() => Await("document.body.ariaBusy === 'false'");

    /// <summary>The names of the series that a chart shows.</summary>
    public Task<string[]> Shown(string chart) =>
        Read<string[]>($"[...new Set({chart}.data.filter(trace => trace.name && trace.visible === true).map(trace => trace.name))]");

    public Task Resize(int width) => page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900 });

    public Task Close() => page.CloseAsync();

    /// <summary>The text of the elements that a selector finds in a chart.</summary>
    public Task<string[]> Texts(string chart, string selector) =>
        Read<string[]>($"[...{chart}.querySelectorAll('{selector}')].map(each => each.textContent)");

    /// <summary>Points at one of a series' points, by default the middle one, and returns the label that appears.</summary>
    public async Task<string> Hover(string chart, string series, string? x = null)
    {
        await Show(chart);
        decimal[] at = await Read<decimal[]>($$"""
            (() => {
              const chart = {{chart}}, box = chart.getBoundingClientRect(), { xaxis, yaxis } = chart._fullLayout;
              const trace = chart.data.find(each => (each.name ?? each.type) === '{{series}}' && each.hoverinfo !== 'skip');
              const middle = values => values.filter(value => value !== null).find((_, index, known) => index === known.length >> 1);
              const pick = values => values[trace.x.indexOf('{{x}}')] ?? middle(values);
              return [box.x + xaxis._offset + xaxis.d2p(pick(trace.x)), box.y + yaxis._offset + yaxis.d2p(pick(trace.y))];
            })()
            """);
        await page.EvaluateExpressionAsync($"Plotly.Fx.unhover({chart})");
        await (isPhone ? page.Touchscreen.TapAsync(at[0], at[1]) : page.Mouse.MoveAsync(at[0], at[1]));
        await Await($"!!{chart}.querySelector('.hovertext')");
        return (await Texts(chart, ".hovertext"))[0];
    }

    /// <summary>Drags across the middle half of a chart, and returns the share of the x axis that is left.</summary>
    public async Task<double> Zoom(string chart)
    {
        double before = await Read<double>(Span(chart));
        if (isPhone)
        {
            await Press($"{chart}.querySelector('[data-title=Zoom]')");
        }

        decimal[] box = await Box($"{chart}.querySelector('.nsewdrag')");
        (decimal left, decimal right) = (box[0] + box[2] / 4, box[0] + box[2] * 3 / 4);
        (decimal top, decimal bottom) = (box[1] + box[3] / 4, box[1] + box[3] * 3 / 4);
        if (isPhone)
        {
            await page.Touchscreen.TouchStartAsync(left, top);
            await page.Touchscreen.TouchMoveAsync(right, bottom);
            await page.Touchscreen.TouchEndAsync();
        }
        else
        {
            await Drag(left, top, right, bottom);
        }

        await Await(FormattableString.Invariant($"{Span(chart)} !== {before:R}"));
        await Settle();
        return await Read<double>(Span(chart)) / before;
    }

    /// <summary>Sets a chart's time axis as a drag would, but exactly.</summary>
    public Task ZoomTo(string chart, string from, string to) => Redrawing(
        () => page.EvaluateExpressionAsync($"void Plotly.relayout({chart}, {{ 'xaxis.range': ['{from}', '{to}'] }})"));

    /// <summary>Drags the axis "x" or "x2" sideways by its labels.</summary>
    public Task DragAxis(string chart, string axis, int pixels) => Redrawing(async () =>
    {
        decimal[] box = await Box($"{chart}.querySelector('.ewdrag[data-subplot={axis}y]')");
        decimal x = box[0] + box[2] / 2;
        decimal y = box[1] + box[3] / 2;
        await Drag(x, y, x + pixels, y);
    });

    /// <summary>For each label of local time, how far it is ahead of the GPS time at its place, from −12 to 12 hours.</summary>
    public Task<double[]> LocalLessGpsHours(string chart) => Read<double[]>($$"""
        [...{{chart}}.querySelectorAll('.x2tick text')].map(label => {
          const { xaxis } = {{chart}}._fullLayout;
          const gpsHours = xaxis.p2l(label.transform.baseVal[0].matrix.e - xaxis._offset) / 3.6e6 % 24;
          const localHours = label.textContent.split(':').reduce((sum, part, place) => sum + part / 60 ** place, 0);
          return (localHours - gpsHours + 36) % 24 - 12;
        })
        """);

    /// <summary>Moves the slider of a chart's figure to its end, with the keyboard.</summary>
    public Task SlideToEnd(string chart) => Redrawing(async () =>
    {
        await page.EvaluateExpressionAsync($"{chart}.closest('figure').querySelector('input').focus()");
        await page.Keyboard.PressAsync("End");
    });

    /// <summary>The script expression for the length of a chart's x axis.</summary>
    public static string Span(string chart, string axis = "xaxis") =>
        $"(axis => axis.r2l(axis.range[1]) - axis.r2l(axis.range[0]))({chart}._fullLayout.{axis})";

    /// <summary>Presses a name in a legend, and returns how many series fewer the chart then draws.</summary>
    public async Task<int> Hide(string chart, string series)
    {
        string drawn = $"{chart}.querySelectorAll('.scatterlayer .trace').length";
        int before = await Read<int>(drawn);
        await Press(LegendEntry(chart, series));
        await Await($"{drawn} !== {before}");
        await Settle();
        return before - await Read<int>(drawn);
    }

    /// <summary>Presses a chart's button for SVG or PNG, and returns the file that the browser saves.</summary>
    public async Task<SavedFigure> Save(string chart, string format, int heldMilliseconds = 0)
    {
        using var downloads = new Scratch();
        await page.Client.SendAsync("Page.setDownloadBehavior", new { behavior = "allow", downloadPath = downloads.Folder });
        await Press($"{chart}.querySelector('[data-title=\"Save as {format}\"]')", heldMilliseconds);
        using var patience = new CancellationTokenSource(PatienceMilliseconds);
        while (true)
        {
            if (Directory.GetFiles(downloads.Folder, $"*.{format.ToLowerInvariant()}") is [string saved] && new FileInfo(saved).Length > 0)
            {
                return new SavedFigure(Path.GetFileName(saved), await File.ReadAllBytesAsync(saved));
            }

            await Task.Delay(50, patience.Token);
        }
    }

    /// <summary>Taps the middle of an element, or clicks it with the button held down for some time.</summary>
    public async Task Press(string element, int heldMilliseconds = 0)
    {
        decimal[] box = await Box(element);
        (decimal x, decimal y) = (box[0] + box[2] / 2, box[1] + box[3] / 2);
        await (isPhone ? page.Touchscreen.TapAsync(x, y) : page.Mouse.ClickAsync(x, y, new ClickOptions { Delay = heldMilliseconds }));
    }

    /// <summary>Double-clicks a legend's entry at one go, since a busy machine would leave too long between two clicks.</summary>
    public Task Isolate(string chart, string series) => Redrawing(() => page.EvaluateExpressionAsync($$"""
        for (const type of ['mousedown', 'mouseup', 'mousedown', 'mouseup']) {
          {{LegendEntry(chart, series)}}.querySelector('.legendtoggle').dispatchEvent(new MouseEvent(type, { bubbles: true }));
        }
        """));

    private static string LegendEntry(string chart, string series) =>
        $"[...{chart}.querySelectorAll('.legend .traces')].find(entry => entry.textContent === '{series}')";

    /// <summary>Does something that makes the page draw again, and waits until it has.</summary>
    private async Task Redrawing(Func<Task> action)
    {
        await Settle();
        await page.EvaluateExpressionAsync("document.body.ariaBusy = null");
        await action();
        await Settle();
    }

    private async Task Drag(decimal fromX, decimal fromY, decimal toX, decimal toY)
    {
        await page.Mouse.MoveAsync(fromX, fromY);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(toX, toY, new MoveOptions { Steps = 2 });
        await page.Mouse.UpAsync();
    }

    private Task Show(string element) => page.EvaluateExpressionAsync($"{element}.scrollIntoView({{ block: 'center' }})");

    private async Task<decimal[]> Box(string element)
    {
        await Show(element);
        return await Read<decimal[]>($"(box => [box.x, box.y, box.width, box.height])({element}.getBoundingClientRect())");
    }

    private void FaultIf(bool isFault, string what)
    {
        if (isFault)
        {
            Faults.Enqueue(what);
        }
    }
}
