namespace CodelessSdr.Cli.Reports;

/// <summary>Text for plotly.js, which reads some HTML tags in every label and <c>%{...}</c> in templates.</summary>
internal static class PlotlyText
{
    /// <summary>Text that plotly shows as it is.</summary>
    public static string Escape(string text) => Table.Printable(text)
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal)
        .Replace("%{", "%&#123;", StringComparison.Ordinal);
}
