namespace CodelessSdr.Cli.Reports;

/// <summary>The plotly.js bundles that the build takes from a NuGet package and embeds, unchanged and with their licence notices.</summary>
internal static class PlotlyScript
{
    /// <summary>The name of the basic bundle. It holds the version, so a browser may cache the file for good.</summary>
    public static string FileName { get; } = Find("plotly-basic-");

    /// <summary>The basic bundle in UTF-8. It draws everything but heat maps, and is a quarter of the size of the full one.</summary>
    public static Stream Open() => Resource(FileName);

    /// <summary>The full bundle in UTF-8.</summary>
    public static Stream OpenFull() => Resource(FileName.Replace("-basic", "", StringComparison.Ordinal));

    private static Stream Resource(string name) => typeof(PlotlyScript).Assembly.GetManifestResourceStream(name)!;

    private static string Find(string prefix) =>
        Array.Find(typeof(PlotlyScript).Assembly.GetManifestResourceNames(), name => name.StartsWith(prefix, StringComparison.Ordinal))!;
}
