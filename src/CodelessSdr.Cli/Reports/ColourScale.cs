using System.Text.Json.Nodes;

namespace CodelessSdr.Cli.Reports;

/// <summary>The colour bar of a chart that shows a third quantity as colour.</summary>
/// <param name="Title">The quantity and its unit.</param>
/// <param name="Least">The value at the bottom of the bar. Lower values take its colour.</param>
/// <param name="Most">The value at the top.</param>
internal sealed record ColourScale(string Title, double Least, double Most)
{
    /// <summary>Blue through light grey to red, for differences about zero. White is left for what is unknown.</summary>
    public bool Diverging { get; init; }

    /// <summary>How finely the values are kept.</summary>
    public int Decimals { get; init; } = 3;

    /// <summary>The scale as plotly's <c>coloraxis</c>.</summary>
    public JsonObject ToJson()
    {
        var axis = new JsonObject
        {
            ["colorscale"] = Diverging ? new JsonArray(Stop(0, "#0b4f9e"), Stop(0.5, "#e6e6e6"), Stop(1, "#b2182b")) : "Viridis",
            ["colorbar"] = new JsonObject
            {
                ["title"] = new JsonObject { ["text"] = PlotlyText.Escape(Title), ["side"] = "right" },
                ["thickness"] = 12,
                ["outlinewidth"] = 0,
                ["xpad"] = 2,
            },
        };
        if (double.IsFinite(Most - Least) && Least < Most)
        {
            axis["cmin"] = Least;
            axis["cmax"] = Most;
        }

        return axis;
    }

    private static JsonArray Stop(double share, string colour) => new(share, colour);
}
