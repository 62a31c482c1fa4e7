using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Reports;

/// <summary>A self-contained page, built from top to bottom. Every string given to it is shown as text, never taken as markup.</summary>
/// <param name="title">The heading and the window's title.</param>
/// <param name="subtitle">A line under the heading, such as the inputs.</param>
internal sealed class HtmlPage(string title, string subtitle = "")
{
    private const string Stale =
        "<p id=\"stale\" class=\"warning\" hidden><b>Warning:</b> The station does not answer, so this page is out of date.</p>";

    private const string NoScript = "<noscript><p class=\"note\">The charts need JavaScript. They need no network.</p></noscript>";

    private const string ChartHelp = "Drag across a chart to zoom, and double-click to go back. Click a name in a legend to hide it in "
        + "every chart, or double-click it to see it alone. The charts are drawn by plotly.js (MIT licence). ";

    /// <summary>A column with a longer text than this wraps. The others keep each cell on one line, and a phone scrolls sideways.</summary>
    private const int LongestUnbrokenCell = 24;

    private const int MostOpenWarnings = 8;

    /// <summary>They run as one script, in this order.</summary>
    private static readonly string[] Scripts = ["rows.js", "look.js", "legend.js", "time.js", "zoom.js", "frames.js", "save.js", "page.js"];

    private readonly ArrayBufferWriter<byte> body = new();
    private bool hasCharts, hasHeatMap;

    /// <summary>
    /// If set, the page is served: it fetches itself again after so many seconds, and it loads <see cref="PlotlyScript.FileName"/> from
    /// its server once, in place of holding it.
    /// </summary>
    public int? RefreshSeconds { get; init; }

    /// <summary>A line that stays at the top of the window and begins its title, and whether that is good news.</summary>
    public (string Text, bool IsGood)? Banner { get; init; }

    /// <summary>What a saved figure says of where it comes from. By default that is the page's title.</summary>
    public Provenance Provenance { get; set; } = new(title);

    public HtmlPage Heading(string text) => Add($"<h2>{Escape(text)}</h2>");

    public HtmlPage Paragraph(string text) => Add($"<p>{Prose(text)}</p>");

    /// <summary>A paragraph that stands out.</summary>
    public HtmlPage Note(string text) => Add($"<p class=\"note\">{Prose(text)}</p>");

    /// <summary>A marked paragraph for each warning. After the first few they are folded, so that the results stay in sight.</summary>
    public HtmlPage Warnings(IEnumerable<string> warnings)
    {
        string[] all = [.. warnings.Select(text => $"<p class=\"warning\"><b>Warning:</b> {Prose(text)}</p>")];
        string[] folded = [.. all.Skip(MostOpenWarnings)];
        string more = $"<details class=\"warning\"><summary><b>{folded.Length} more</b></summary>{string.Concat(folded)}</details>";
        return Add(string.Concat(all.Take(MostOpenWarnings)) + (folded.Length > 0 ? more : ""));
    }

    public HtmlPage List(IEnumerable<string> items) => Add($"<ul>{string.Concat(items.Select(item => $"<li>{Prose(item)}</li>"))}</ul>");

    /// <summary>A row of headline figures. Those with no value are left out.</summary>
    public HtmlPage Facts(params IEnumerable<(string Name, string Value)> facts)
    {
        Add("<dl>");
        foreach ((string name, string value) in facts)
        {
            Add(value.Length == 0 ? "" : $"<div><dt>{Escape(name)}</dt><dd>{Escape(value)}</dd></div>");
        }

        return Add("</dl>");
    }

    public HtmlPage Table(Table table)
    {
        string Kind(int column) => table.IsNumeric(column) ? " class=\"number\""
            : table.Rows.Any(row => row[column].Length > LongestUnbrokenCell) ? " class=\"prose\"" : "";
        string[] kinds = [.. table.Headings.Select((_, column) => Kind(column))];
        string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => $"<{tag}{kinds[column]}>{Escape(cell)}</{tag}>"))}</tr>\n";
        string rows = string.Concat(table.Rows.Select(row => Row("td", row)));
        return Add($"<div class=\"scroll\"><table>\n{Row("th", table.Headings)}{rows}</table></div>");
    }

    /// <summary>Charts over one caption. They stand side by side where their widths allow, and share a slider if they move.</summary>
    public HtmlPage Figure(string caption, params IEnumerable<Chart> drawn)
    {
        Add("<figure><div class=\"charts\">");
        IReadOnlyList<string> times = [];
        foreach (Chart chart in drawn)
        {
            hasCharts = true;
            hasHeatMap |= chart.HasHeatMap;
            times = chart.FrameNames;
            Add($"<div class=\"chart{(chart.Width < Chart.FullWidth ? " half" : "")}\" role=\"figure\" aria-label=\"{Escape(chart.Name)}\" "
                + $"style=\"min-height: {chart.Height}px\"></div><script type=\"application/json\">");
            chart.Write(body);
            Add("</script>");
        }

        string slider = times.Count < 2 ? "" : "<div class=\"slider\"><button type=\"button\">Play</button>"
            + $"<input type=\"range\" aria-label=\"Time\" autocomplete=\"off\" value=\"0\" max=\"{times.Count - 1}\">"
            + $"<output>{Escape(times[0])}</output></div>";
        return Add($"</div>{slider}<figcaption>{Escape(caption)}</figcaption></figure>");
    }

    public void Write(string path) => WholeFile.Write(path, Parts());

    public override string ToString() => string.Concat(Parts().Select(part => Encoding.UTF8.GetString(part.Span)));

    /// <summary>The page in UTF-8, in pieces, so that its megabytes are not copied.</summary>
    private ReadOnlyMemory<byte>[] Parts()
    {
        // Only scripts that carry this number run, and the text on the page was fixed before it was drawn.
        string nonce = Guid.NewGuid().ToString("N");
        bool isLive = RefreshSeconds is not null;
        string policy = $"default-src 'none'; base-uri 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; img-src data: blob:"
            + (isLive ? "; connect-src 'self'" : "");
        string banner = Banner is var (text, isGood) ? $"<p id=\"banner\" class=\"{(isGood ? "good" : "bad")}\">{Escape(text)}</p>" : "";
        string head = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            {(isLive ? $"<noscript><meta http-equiv=\"refresh\" content=\"{RefreshSeconds}\"></noscript>" : "")}
            <link rel="icon" href="data:,">
            <title>{Escape(Banner is null ? title : $"{Banner.Value.Text} – {title}")}</title>
            <style>
            {EmbeddedFile.Text("page.css")}</style>
            </head>
            <body{(isLive ? $" data-refresh-seconds=\"{RefreshSeconds}\"" : "")}>
            <main {ProvenanceAttributes()}>
            {banner}<h1>{Escape(title)}</h1>
            <p class="quiet">{Escape(subtitle)}</p>
            {(isLive ? Stale : "")}{(hasCharts ? NoScript : "")}

            """;
        string foot = $"<footer>{(hasCharts ? ChartHelp : "")}Made by codeless {RunRecord.ProgramVersion}.</footer>\n</main>\n";
        bool hasScripts = hasCharts || isLive;
        string plotly = hasScripts ? $"<script nonce=\"{nonce}\"{(isLive ? $" src=\"{PlotlyScript.FileName}\"" : "")}>" : "";
        string script = hasScripts ? $"</script>\n<script nonce=\"{nonce}\">\n{OwnScript()}</script>\n" : "";
        return
        [
            Encoding.UTF8.GetBytes(head),
            body.WrittenMemory,
            Encoding.UTF8.GetBytes(foot + plotly),
            isLive || !hasCharts ? default : EmbeddedFile.Bytes(hasHeatMap ? PlotlyScript.FullFileName : PlotlyScript.FileName),
            Encoding.UTF8.GetBytes($"{script}</body>\n</html>\n"),
        ];
    }

    /// <summary>The braces keep the scripts' names among themselves.</summary>
    private static string OwnScript() => $"\"use strict\";\n{{\n{string.Join('\n', Scripts.Select(EmbeddedFile.Text))}}}\n";

    private string ProvenanceAttributes()
    {
        static string Seconds(DateTime? time) => time is null ? "" : Chart.At(time.Value).ToString(CultureInfo.InvariantCulture);
        return $"data-station=\"{Escape(Provenance.Station)}\" data-satellites=\"{Escape(string.Join(' ', Provenance.Satellites))}\" "
            + $"data-first=\"{Seconds(Provenance.First)}\" data-last=\"{Seconds(Provenance.Last)}\" "
            + $"data-time-scale=\"{Provenance.TimeScale}\"";
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(Reports.Table.Printable(text));

    /// <summary>Messages put commands between backticks, which a page shows as code.</summary>
    private static string Prose(string text) => Escape(text).Split('`') is var parts && parts.Length % 2 == 1
        ? string.Concat(parts.Select((part, index) => index % 2 == 1 ? $"<code>{part}</code>" : part))
        : Escape(text);

    private HtmlPage Add(string markup)
    {
        Encoding.UTF8.GetBytes(markup + '\n', body);
        return this;
    }
}
