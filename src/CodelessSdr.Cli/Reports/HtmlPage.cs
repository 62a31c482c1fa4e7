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
    private const string Style = """
        body { margin: 0; background: #f4f5f7; color: #1c2330; font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
        main { max-width: 960px; margin: 0 auto; padding: 28px 32px 40px; background: #fff; overflow-wrap: anywhere; }
        h1 { margin: 0; font-size: 26px; }
        h2 { margin: 32px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #dde1e7; font-size: 19px; }
        .quiet, figcaption, footer, dt { color: #5b6575; }
        p { margin: 8px 0; }
        code { font-size: 90%; }
        dl { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0; }
        dl div { flex: 1 1 auto; padding: 8px 14px; border-radius: 6px; background: #f4f5f7; }
        dt, figcaption, footer { font-size: 13px; }
        dd { margin: 0; font-size: 18px; font-weight: 600; }
        .note, .warning { padding: 8px 14px; border-left: 4px solid #0072b2; border-radius: 0 6px 6px 0; background: #edf5fb; }
        .warning { border-color: #d55e00; background: #fdf2e9; }
        .scroll { overflow-x: auto; margin: 12px 0; }
        table { border-collapse: collapse; min-width: 50%; font-size: 14px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
        th, td { padding: 5px 10px; border-bottom: 1px solid #e8ebef; text-align: left; vertical-align: top; }
        th { border-bottom: 2px solid #c9ced6; vertical-align: bottom; }
        .number { text-align: right; }
        figure { margin: 14px 0 22px; break-inside: avoid; }
        .charts { display: flex; flex-wrap: wrap; }
        svg { max-width: 100%; height: auto; }
        footer { margin-top: 36px; }
        """;

    private readonly StringBuilder body = new();
    private int charts;

    /// <summary>If set, a browser loads the page again after so many seconds.</summary>
    public int? RefreshSeconds { get; init; }

    public HtmlPage Heading(string text) => Add($"<h2>{Escape(text)}</h2>");

    public HtmlPage Paragraph(string text) => Add($"<p>{Prose(text)}</p>");

    /// <summary>A paragraph that stands out.</summary>
    public HtmlPage Note(string text) => Add($"<p class=\"note\">{Prose(text)}</p>");

    /// <summary>A marked paragraph for each warning.</summary>
    public HtmlPage Warnings(IEnumerable<string> warnings) =>
        Add(string.Concat(warnings.Select(text => $"<p class=\"warning\"><b>Warning:</b> {Prose(text)}</p>")));

    public HtmlPage List(IEnumerable<string> items) => Add($"<ul>{string.Concat(items.Select(item => $"<li>{Prose(item)}</li>"))}</ul>");

    /// <summary>A row of headline figures.</summary>
    public HtmlPage Facts(params IEnumerable<(string Name, string Value)> facts) =>
        Add($"<dl>{string.Concat(facts.Select(fact => $"<div><dt>{Escape(fact.Name)}</dt><dd>{Escape(fact.Value)}</dd></div>"))}</dl>");

    public HtmlPage Table(Table table)
    {
        string[] kinds = [.. table.Headings.Select((_, column) => table.IsNumeric(column) ? " class=\"number\"" : "")];
        string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => $"<{tag}{kinds[column]}>{Escape(cell)}</{tag}>"))}</tr>\n";
        string rows = string.Concat(table.Rows.Select(row => Row("td", row)));
        return Add($"<div class=\"scroll\"><table>\n{Row("th", table.Headings)}{rows}</table></div>");
    }

    /// <summary>Charts over one caption. They stand side by side where their widths allow.</summary>
    public HtmlPage Figure(string caption, params IEnumerable<Chart> drawn)
    {
        string pictures = string.Concat(drawn.Select(chart => chart.ToSvg($"chart{++charts}")));
        return Add($"<figure><div class=\"charts\">{pictures}</div><figcaption>{Escape(caption)}</figcaption></figure>");
    }

    public void Write(string path) => WholeFile.Write(path, ToString());

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        {(RefreshSeconds is { } seconds ? $"<meta http-equiv=\"refresh\" content=\"{seconds}\">" : "")}
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body><main>
        <h1>{Escape(title)}</h1>
        <p class="quiet">{Escape(subtitle)}</p>
        {body}<footer>Made by codeless {RunRecord.ProgramVersion}.</footer>
        </main></body>
        </html>

        """;

    private static string Escape(string text) => WebUtility.HtmlEncode(Reports.Table.Printable(text));

    /// <summary>Messages put commands between backticks, which a page shows as code.</summary>
    private static string Prose(string text) => Escape(text).Split('`') is var parts && parts.Length % 2 == 1
        ? string.Concat(parts.Select((part, index) => index % 2 == 1 ? $"<code>{part}</code>" : part))
        : Escape(text);

    private HtmlPage Add(string markup)
    {
        body.Append(markup).Append('\n');
        return this;
    }
}
