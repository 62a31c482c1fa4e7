namespace CodelessSdr.Cli.Reports;

/// <summary>The plotly.js bundles that the build takes from a NuGet package and embeds, unchanged and with their licence notices.</summary>
internal static class PlotlyScript
{
    /// <summary>The basic bundle, which draws everything but heat maps, and is a quarter of the size of the full one.</summary>
    public static string FileName { get; } = Find("plotly-basic-");

    public static string FullFileName => FileName.Replace("-basic", "", StringComparison.Ordinal);

    public static string Basic() => EmbeddedFile.Text(FileName);

    private static string Find(string prefix) =>
        Array.Find(typeof(PlotlyScript).Assembly.GetManifestResourceNames(), name => name.StartsWith(prefix, StringComparison.Ordinal))!;
}
