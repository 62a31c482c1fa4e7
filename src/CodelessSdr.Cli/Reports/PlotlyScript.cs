namespace CodelessSdr.Cli.Reports;

/// <summary>The plotly.js bundles that the build takes from a NuGet package and embeds, unchanged and with their licence notices.</summary>
internal static class PlotlyScript
{
    /// <summary>The name of the basic bundle, with its version.</summary>
    public static string FileName { get; } = Find("plotly-basic-");

    /// <summary>The basic bundle. It draws everything but heat maps, and is a quarter of the size of the full one.</summary>
    public static string Basic() => EmbeddedText.Read(FileName);

    public static string Full() => EmbeddedText.Read(FileName.Replace("-basic", "", StringComparison.Ordinal));

    private static string Find(string prefix) =>
        Array.Find(typeof(PlotlyScript).Assembly.GetManifestResourceNames(), name => name.StartsWith(prefix, StringComparison.Ordinal))!;
}
