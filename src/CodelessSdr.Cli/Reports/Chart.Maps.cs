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

    /// <summary>More names than this would hide the map. The pointer still shows each.</summary>
    private const int MostNamedPlaces = 20;

    private const int ColouredDotPixels = 5;

    /// <summary>The dots of one instant are few, and must be large enough to show a colour.</summary>
    private const int MovingDotPixels = 8;

    public bool HasHeatMap { get; private set; }

    /// <summary>The time of each picture, if the chart has a picture for each.</summary>
    public IReadOnlyList<string> FrameNames
    {
        get;
        private set
        {
            field = value;
            about["frames"] = new JsonArray([.. value.Select(name => (JsonNode)PlotlyText.Escape(name))]);
        }
    } = [];

    /// <summary>Longitude as x and latitude as y, in degrees, with distances equal both ways at one latitude.</summary>
    public static Chart Map(double latitudeDegrees)
    {
        var chart = new Chart("Longitude (°E)", "Latitude (°N)") { Name = "Map", Height = 420 };
        JsonNode y = chart.layout["yaxis"]!;
        y["scaleanchor"] = "x";
        y["scaleratio"] = Math.Min(1 / Math.Abs(double.CosPi(latitudeDegrees / 180)), MostMapStretch);
        y["constrain"] = "domain";
        chart.layout["xaxis"]!["constrain"] = "domain";
        return chart;
    }

    /// <summary>Sets both axes to show the series so far and one more point, whatever is drawn afterwards.</summary>
    public Chart FitTo(double x, double y)
    {
        (double left, double right) = Extent(each => each.X, x);
        (double bottom, double top) = Extent(each => each.Y, y);
        double wide = MarginShare * (right - left);
        double high = MarginShare * (top - bottom);
        return XRange(left - wide, right + wide).YRange(bottom - high, top + high);
    }

    /// <summary>Places such as stations, each with its name beside it.</summary>
    public Chart Markers(IEnumerable<(double X, double Y, string Text)> places, int colour, string? label = null)
    {
        var markers = new Series(Style("markers", label), label);
        var names = new JsonArray();
        foreach ((double x, double y, string text) in places)
        {
            markers.Add(x, y);
            names.Add((JsonNode)PlotlyText.Escape(text));
        }

        markers.Style["mode"] = names.Count > MostNamedPlaces ? "markers" : "markers+text";
        markers.Style["text"] = names;
        markers.Style["textposition"] = "top center";
        markers.Style["hovertemplate"] = $"<b>%{{text}}</b><br>{hover}<extra></extra>";
        markers.Style["textfont"] = new JsonObject { ["weight"] = 700, ["shadow"] = WhiteOutline };
        markers.Style["marker"] = new JsonObject
        {
            ["color"] = Palette.Css(colour),
            ["size"] = names.Count > MostNamedPlaces ? 7 : 11,
            ["symbol"] = "triangle-up",
            ["line"] = new JsonObject { ["color"] = "#fff", ["width"] = 1 },
        };
        series.Add(markers);
        return this;
    }

    /// <summary>A thin line, such as a coast, that has no name and that the pointer passes over. NaN breaks it.</summary>
    public Chart Outline(IEnumerable<(double X, double Y)> points)
    {
        Series outline = Find("outline", "lines", null);
        outline.SkipHover();
        outline.Style["line"] ??= new JsonObject { ["color"] = Palette.Css(Ink, 0.55), ["width"] = 1 };
        foreach ((double x, double y) in points.Append((double.NaN, double.NaN)))
        {
            if (double.IsFinite(x + y))
            {
                outline.Add(x, y);
            }
            else
            {
                outline.Break();
            }
        }

        return this;
    }

    /// <summary>Dots whose colour shows a value. A chart has one colour scale.</summary>
    public Chart ColouredPoints(IEnumerable<(double X, double Y, double Value)> points, ColourScale scale, string? label = null)
    {
        Series dots = Dots(scale, label, ColouredDotPixels);
        dots.AddColoured(points);
        series.Add(dots);
        return this;
    }

    /// <summary>Coloured dots at each of several times. The charts of one figure must have the same times, and share a slider.</summary>
    public Chart MovingPoints(IEnumerable<(string Name, IEnumerable<(double X, double Y, double Value)> Points)> frames, ColourScale scale)
    {
        Series dots = Dots(scale, null, MovingDotPixels);
        List<string> names = [];
        foreach ((string name, IEnumerable<(double X, double Y, double Value)> points) in frames)
        {
            var frame = new Series([], null) { Decimals = scale.Decimals };
            frame.AddColoured(points);
            dots.Frames.Add(frame);
            names.Add(name);
        }

        FrameNames = names;
        series.Add(dots);
        return this;
    }

    /// <summary>Cells centred on a grid, under the other series. Values are indexed by y and then x, and NaN is blank.</summary>
    public Chart HeatMap(double[] xs, double[] ys, double[,] values, ColourScale scale)
    {
        Cells(xs, ys, scale, $"<br>{PlotlyText.Escape(scale.Title)}: %{{z}}").Z = values;
        return this;
    }

    /// <summary>The same at each of several times. The heat maps of one figure must share their grid, and share their tooltip.</summary>
    public Chart HeatMap(double[] xs, double[] ys, IEnumerable<(string Name, double[,] Values)> frames, ColourScale scale)
    {
        (string Name, double[,] Values)[] all = [.. frames];
        Cells(xs, ys, scale, "").Frames.AddRange(all.Select(frame => new Series([], null) { Z = frame.Values, Decimals = scale.Decimals }));
        FrameNames = Array.ConvertAll(all, frame => frame.Name);
        return this;
    }

    private Series Dots(ColourScale scale, string? label, int pixels)
    {
        layout["coloraxis"] = scale.ToJson();
        JsonObject style = Style("markers", label, $"<br>{PlotlyText.Escape(scale.Title)}: %{{marker.color}}");
        style["marker"] = new JsonObject { ["coloraxis"] = "coloraxis", ["size"] = pixels };
        return new Series(style, label) { Decimals = scale.Decimals };
    }

    private Series Cells(double[] xs, double[] ys, ColourScale scale, string moreHover)
    {
        var style = new JsonObject
        {
            ["type"] = "heatmap",
            ["coloraxis"] = "coloraxis",
            ["hoverongaps"] = false,
            ["hovertemplate"] = $"{hover}{moreHover}<extra></extra>",
        };
        var cells = new Series(style, null) { Decimals = scale.Decimals };
        cells.X.AddRange(xs);
        cells.Y.AddRange(ys);
        series.Insert(0, cells);
        layout["coloraxis"] = scale.ToJson();
        HasHeatMap = true;
        return cells;
    }
}
