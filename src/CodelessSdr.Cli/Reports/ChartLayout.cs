using System.Globalization;
using System.Text.Json.Nodes;

namespace CodelessSdr.Cli.Reports;

/// <summary>The pieces of plotly's <c>layout</c>. What all charts share is the template in look.js.</summary>
internal static class ChartLayout
{
    public static JsonObject Axis(string title, string type = "linear") =>
        new() { ["title"] = new JsonObject { ["text"] = PlotlyText.Escape(title) }, ["type"] = type };

    /// <summary>Fixes the ends that are not NaN.</summary>
    public static void SetEnds(JsonNode axis, double least, double most)
    {
        (least, most) = least >= most ? (least - 1, least + 1) : (least, most);
        axis["range"] = new JsonArray(Place(axis, least), Place(axis, most));
    }

    /// <summary>A value on an axis as plotly takes it: text for a time from <see cref="Chart.At(DateTime)"/>, and null for NaN.</summary>
    public static JsonNode? Place(JsonNode axis, double value) => !double.IsFinite(value) ? null
        : (string?)axis["type"] != "date" ? value
        : DateTime.UnixEpoch.AddSeconds(value).ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture);

    /// <summary>Rings of elevation and the points of the compass, in degrees from the zenith.</summary>
    public static JsonObject Sky()
    {
        const double Edge = 100, CompassRadius = 96;
        JsonObject Hidden() => new() { ["visible"] = false, ["range"] = new JsonArray(-Edge, Edge), ["constrain"] = "domain" };
        JsonObject Shape(string type, double x, double y) => new()
        {
            ["type"] = type,
            ["x0"] = -x,
            ["x1"] = x,
            ["y0"] = -y,
            ["y1"] = y,
            ["layer"] = "below",
            ["line"] = new JsonObject { ["color"] = Palette.Css(Chart.Grey, 0.5), ["width"] = 1 },
        };
        JsonObject Label(string text, double x, double y) => new() { ["text"] = text, ["x"] = x, ["y"] = y, ["showarrow"] = false };

        var layout = new JsonObject
        {
            ["xaxis"] = Hidden(),
            ["yaxis"] = Hidden(),
            ["shapes"] = new JsonArray(
                Shape("circle", 30, 30), Shape("circle", 60, 60), Shape("circle", 90, 90), Shape("line", 90, 0), Shape("line", 0, 90)),
            ["annotations"] = new JsonArray(
                Label("N", 0, CompassRadius), Label("E", CompassRadius, 0), Label("S", 0, -CompassRadius), Label("W", -CompassRadius, 0),
                Label("60°", 0, 30), Label("30°", 0, 60)),
        };
        layout["yaxis"]!["scaleanchor"] = "x";
        return layout;
    }

    /// <summary>A dashed line right across the chart at one value of the axis "x" or "y", with a label beside it.</summary>
    public static JsonObject Rule(string axis, JsonNode value, string text)
    {
        (string along, string place) = axis == "y" ? ("x", "middle") : ("y", "end");
        return new JsonObject
        {
            ["type"] = "line",
            [$"{along}ref"] = $"{along} domain",
            [$"{along}0"] = 0,
            [$"{along}1"] = 1,
            [$"{axis}0"] = value,
            [$"{axis}1"] = value.DeepClone(),
            ["line"] = new JsonObject { ["color"] = Palette.Css(Chart.Ink), ["width"] = 1, ["dash"] = "dash" },
            ["label"] = new JsonObject { ["text"] = PlotlyText.Escape(text), ["textposition"] = place, ["yanchor"] = "bottom" },
        };
    }
}
