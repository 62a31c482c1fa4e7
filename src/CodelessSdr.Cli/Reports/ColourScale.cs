using System.Text.Json.Nodes;

namespace CodelessSdr.Cli.Reports;

/// <summary>The colour bar of a chart that shows a third quantity as colour.</summary>
/// <param name="Title">The quantity and its unit.</param>
/// <param name="Least">The value at the bottom of the bar. Lower values take its colour.</param>
/// <param name="Most">The value at the top.</param>
internal sealed record ColourScale(string Title, double Least, double Most)
{
    /// <summary>Blue through grey to red, for differences about zero.</summary>
    public bool Diverging { get; init; }

    /// <summary>How finely the values are kept.</summary>
    public int Decimals { get; init; } = 3;

    /// <summary>The scale as plotly's <c>coloraxis</c>.</summary>
    public JsonObject ToJson()
    {
        var axis = new JsonObject
        {
            ["colorscale"] = Diverging ? "RdBu" : "Viridis",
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
            (axis["cmin"], axis["cmax"]) = (Least, Most);
        }

        return axis;
    }
}
