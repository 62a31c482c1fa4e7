using System.Text.Json.Nodes;

namespace CodelessSdr.Cli.Reports;

/// <summary>What a chart of longitude and latitude adds: places, dots coloured by a value, and heat maps.</summary>
internal sealed partial class Chart
{
    /// <summary>Near a pole, equal distances would leave a map of all longitudes no width. This is the limit at 78°.</summary>
    private const double MostMapStretch = 5;

    /// <summary>The room left beyond the outermost points, as a share of their span.</summary>
    private const double MarginShare = 0.06;

    private const string WhiteOutline = "1px 1px 1px #fff, -1px -1px 1px #fff, 1px -1px 1px #fff, -1px 1px 1px #fff";

    private List<(string Name, double[,] Values)> frames = [];

    public bool HasHeatMap => frames.Count > 0;

    /// <summary>Longitude as x and latitude as y, in degrees, with distances equal both ways at one latitude.</summary>
    public static Chart Map(double latitudeDegrees)
    {
        var chart = new Chart("Longitude (°E)", "Latitude (°N)") { Name = "Map", Height = 420 };
        JsonNode y = chart.layout["yaxis"]!;
        (y["scaleanchor"], y["scaleratio"]) = ("x", Math.Min(1 / Math.Abs(double.CosPi(latitudeDegrees / 180)), MostMapStretch));
        (y["constrain"], chart.layout["xaxis"]!["constrain"]) = ("domain", "domain");
        return chart;
    }

    /// <summary>Sets both axes to show the series so far and one more point, whatever is drawn afterwards.</summary>
    public Chart FitTo(double x, double y)
    {
        (double left, double right) = Extent(each => each.X, x);
        (double bottom, double top) = Extent(each => each.Y, y);
        (double wide, double high) = (MarginShare * (right - left), MarginShare * (top - bottom));
        return XRange(left - wide, right + wide).YRange(bottom - high, top + high);
    }

    /// <summary>Places such as stations, each with its name beside it.</summary>
    public Chart Markers(IEnumerable<(double X, double Y, string Text)> places, int colour, string? label = null)
    {
        var markers = new Series(Style("markers+text", label), label);
        var names = new JsonArray();
        foreach ((double x, double y, string text) in places)
        {
            markers.Add(x, y);
            names.Add((JsonNode)PlotlyText.Escape(text));
        }

        (markers.Style["text"], markers.Style["textposition"]) = (names, "top center");
        markers.Style["hovertemplate"] = $"<b>%{{text}}</b><br>{hover}<extra></extra>";
        markers.Style["textfont"] = new JsonObject { ["weight"] = 700, ["shadow"] = WhiteOutline };
        markers.Style["marker"] = new JsonObject
        {
            ["color"] = Palette.Css(colour),
            ["size"] = 11,
            ["symbol"] = "triangle-up",
            ["line"] = new JsonObject { ["color"] = "#fff", ["width"] = 1 },
        };
        series.Add(markers);
        return this;
    }

    /// <summary>Dots whose colour shows a value. A chart has one colour scale.</summary>
    public Chart ColouredPoints(IEnumerable<(double X, double Y, double Value)> points, ColourScale scale, string? label = null)
    {
        var dots = new Series(Style("markers", label, $"<br>{PlotlyText.Escape(scale.Title)}: %{{marker.color}}"), label) { Colours = [] };
        foreach ((double x, double y, double value) in points)
        {
            if (double.IsFinite(x + y + value))
            {
                dots.Add(x, y);
                dots.Colours.Add(value);
            }
        }

        layout["coloraxis"] = scale.ToJson();
        series.Add(dots);
        return this;
    }

    /// <summary>Cells centred on a grid. Values are indexed by y and then x, and NaN is blank. Several frames get a slider.</summary>
    public Chart HeatMap(double[] xs, double[] ys, IEnumerable<(string Name, double[,] Values)> pictures, ColourScale scale)
    {
        frames = [.. pictures];
        ArgumentOutOfRangeException.ThrowIfZero(frames.Count, nameof(pictures));
        var style = new JsonObject
        {
            ["type"] = "heatmap",
            ["coloraxis"] = "coloraxis",
            ["hoverongaps"] = false,
            ["hovertemplate"] = $"{hover}<br>{PlotlyText.Escape(scale.Title)}: %{{z}}<extra></extra>",
        };
        var cells = new Series(style, null) { Z = frames[0].Values };
        cells.X.AddRange(xs);
        cells.Y.AddRange(ys);

        // The frames replace the numbers of the first trace.
        series.Insert(0, cells);
        layout["coloraxis"] = scale.ToJson();
        if (frames.Count > 1)
        {
            layout["sliders"] = new JsonArray(ChartLayout.Slider(frames.Select(frame => frame.Name)));
            layout["updatemenus"] = new JsonArray(ChartLayout.PlayButtons());
        }

        return this;
    }
}
