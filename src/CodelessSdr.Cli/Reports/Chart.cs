using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CodelessSdr.Gps;

namespace CodelessSdr.Cli.Reports;

/// <summary>
/// One plotly.js chart. Series are drawn in the order added. Those with the same label share an entry in the legend, which hides them
/// in every chart of the page. A colour is any number from 0, such as <see cref="Palette.Of"/> gives, or one of the three that
/// are named here. A point with a NaN breaks a line. Every string is shown as text.
/// </summary>
internal sealed class Chart
{
    public const int Ink = -1, Grey = -2, Red = -3;

    /// <summary>The widths, in pixels, of a chart that fills the page and of two that share it. On a phone each fills the screen.</summary>
    public const int FullWidth = 960, HalfWidth = 480;

    private const double SecondsPerDegreeOfLongitude = 86400.0 / 360;

    /// <summary>Near a pole, equal distances would leave a map of all longitudes no width. This is the limit at 78°.</summary>
    private const double MostMapStretch = 5;

    /// <summary>The room left beyond the outermost points, as a share of their span.</summary>
    private const double MarginShare = 0.06;

    private const string WhiteOutline = "1px 1px 1px #fff, -1px -1px 1px #fff, 1px -1px 1px #fff, -1px 1px 1px #fff";

    private readonly JsonObject layout;
    private readonly List<Series> series = [];

    /// <summary>Lines that look alike become one trace, since a browser's time goes by traces more than by points.</summary>
    private readonly Dictionary<string, Series> byStyle = [];

    private readonly string hover;
    private readonly bool isSky;
    private List<(string Name, double[,] Values)> frames = [];
    private double? localTimeOffsetSeconds;

    /// <summary>A chart with a linear x axis. Put the unit in each title.</summary>
    public Chart(string xTitle, string yTitle, bool logarithmicY = false)
    {
        layout = new() { ["xaxis"] = ChartLayout.Axis(xTitle), ["yaxis"] = ChartLayout.Axis(yTitle, logarithmicY ? "log" : "linear") };
        hover = $"{PlotlyText.Escape(xTitle)}: %{{x}}<br>{PlotlyText.Escape(yTitle)}: %{{y}}";
        Name = yTitle;
    }

    private Chart() =>
        (layout, hover, isSky, Name) = (ChartLayout.Sky(), "Azimuth: %{customdata}°<br>Elevation: %{hovertext}°", true, "Sky");

    public int Width { get; set; } = FullWidth;

    /// <summary>The height in pixels, without the legend.</summary>
    public int Height { get; set; } = 340;

    /// <summary>A heading inside the picture.</summary>
    public string Title
    {
        get;
        set => (field, Name, layout["title"]) = (value, value, new JsonObject { ["text"] = PlotlyText.Escape(value) });
    } = "";

    /// <summary>What a screen reader calls the chart, and the name of a file saved from it.</summary>
    public string Name { get; private set; }

    public bool IsEmpty => series.Count == 0;

    public bool HasHeatMap => frames.Count > 0;

    /// <summary>Compiles the code that writes a chart, on another core while a command starts.</summary>
    public static void Rehearse() => new Thread(
        () => new Chart("x", "y").Band([(0, 0, 1), (1, 1, 2)], 0, "a").Points([(0, 1)], 0, "b").Line([(0, 0), (1, 1)], 0, "c").ToJson())
    {
        IsBackground = true,
    }.Start();

    /// <summary>A chart against the GPS date and time. Get each x from <see cref="At"/>.</summary>
    public static Chart OverTime(string yTitle)
    {
        var chart = new Chart("GPS time", yTitle);
        (chart.layout["xaxis"]!["type"], chart.layout["xaxis"]!["hoverformat"]) = ("date", "%Y-%m-%d %H:%M:%S");
        return chart;
    }

    /// <summary>The x of an instant on a chart from <see cref="OverTime"/>: seconds since 1970 on the GPS calendar.</summary>
    public static double At(GpsTime time) => (time.Calendar - DateTime.UnixEpoch).TotalSeconds;

    /// <summary>The sky with north up and east right. A point's x is its azimuth and y its elevation, in degrees.</summary>
    public static Chart Sky() => new() { Width = HalfWidth, Height = 420 };

    /// <summary>Longitude as x and latitude as y, in degrees, with distances equal both ways at one latitude.</summary>
    public static Chart Map(double latitudeDegrees)
    {
        var chart = new Chart("Longitude (°E)", "Latitude (°N)") { Name = "Map", Height = 420 };
        JsonNode y = chart.layout["yaxis"]!;
        (y["scaleanchor"], y["scaleratio"]) = ("x", Math.Min(1 / Math.Abs(double.CosPi(latitudeDegrees / 180)), MostMapStretch));
        (y["constrain"], chart.layout["xaxis"]!["constrain"]) = ("domain", "domain");
        return chart;
    }

    /// <summary>Adds mean solar time at a longitude along the top of a chart from <see cref="OverTime"/>.</summary>
    public Chart WithLocalTime(double longitudeDegrees)
    {
        localTimeOffsetSeconds = Math.IEEERemainder(longitudeDegrees, 360) * SecondsPerDegreeOfLongitude;
        return this;
    }

    /// <summary>Sets the ends of the x axis. NaN leaves an end to the data.</summary>
    public Chart XRange(double least, double most)
    {
        ChartLayout.SetEnds(layout["xaxis"]!, least, most);
        return this;
    }

    /// <summary>Sets the ends of the y axis. NaN leaves an end to the data.</summary>
    public Chart YRange(double least, double most)
    {
        ChartLayout.SetEnds(layout["yaxis"]!, least, most);
        return this;
    }

    /// <summary>Sets both axes to show the series so far and one more point, whatever is drawn afterwards.</summary>
    public Chart FitTo(double x, double y)
    {
        (double left, double right) = Extent(each => each.X, x);
        (double bottom, double top) = Extent(each => each.Y, y);
        (double wide, double high) = (MarginShare * (right - left), MarginShare * (top - bottom));
        return XRange(left - wide, right + wide).YRange(bottom - high, top + high);
    }

    /// <summary>Leaves the series so far out of this chart's legend. They keep their names, and another chart's legend hides them.</summary>
    public Chart OutOfLegend()
    {
        series.ForEach(each => each.IsListed = false);
        return this;
    }

    /// <summary>Makes the pointer pass over a series that lies on top of others.</summary>
    public Chart WithoutHover(string label)
    {
        series.FindAll(each => each.Label == label).ForEach(each => each.SkipHover());
        return this;
    }

    /// <summary>A line. A point that has no neighbour to be joined to is drawn as a dot.</summary>
    public Chart Line(IEnumerable<(double X, double Y)> points, int colour, string? label = null, bool dashed = false, double width = 1.6)
    {
        foreach (List<(double X, double Y)> run in Series.Runs(points, point => double.IsFinite(point.X + point.Y)))
        {
            if (run.Count == 1)
            {
                Points(run, colour, label, radius: width);
                continue;
            }

            Series line = Find($"line {colour} {dashed} {width} {label}", () => new Series(Style("lines", label), label));
            line.Style["line"] ??= new JsonObject { ["color"] = Palette.Css(colour), ["width"] = width, ["dash"] = dashed ? "5,4" : "solid" };
            line.Break();
            run.ForEach(point => line.Add(point.X, point.Y));
        }

        return this;
    }

    /// <summary>Dots of a radius in pixels. Faint ones stay behind a line of the same colour.</summary>
    public Chart Points(IEnumerable<(double X, double Y)> points, int colour, string? label = null, double radius = 2, bool faint = false)
    {
        Series? dots = null;
        foreach ((double x, double y) in points.Where(point => double.IsFinite(point.X + point.Y)))
        {
            dots ??= Find($"points {colour} {radius} {faint} {label}", () => new Series(Style("markers", label), label));
            dots.Style["marker"] ??= new JsonObject { ["color"] = Palette.Css(colour, faint ? 0.35 : 1), ["size"] = 2 * radius };
            dots.Add(x, y);
        }

        return this;
    }

    /// <summary>A shaded error band.</summary>
    public Chart Band(IEnumerable<(double X, double Low, double High)> points, int colour, string? label = null)
    {
        foreach (List<(double X, double Low, double High)> run in Series.Runs(points, point => double.IsFinite(point.X + point.Low + point.High)))
        {
            Series band = Find($"band {colour} {label}", () => new Series(Style("none", label), label) { IsBand = true });
            band.SkipHover();
            (band.Style["fill"], band.Style["fillcolor"]) = ("toself", Palette.Css(colour, 0.18));
            band.Break();
            run.ForEach(point => band.Add(point.X, point.Low));
            run.Reverse();
            run.ForEach(point => band.Add(point.X, point.High));
        }

        return this;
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
        var dots = new Series(Style("markers", label, $"<br>{PlotlyText.Escape(scale.Title)}: %{{marker.color}}"), label);
        var values = new JsonArray();
        foreach ((double x, double y, double value) in points.Where(point => double.IsFinite(point.X + point.Y + point.Value)))
        {
            dots.Add(x, y);
            values.Add((JsonNode)Series.Rounded(value));
        }

        dots.Style["marker"] = new JsonObject { ["color"] = values, ["coloraxis"] = "coloraxis", ["size"] = 5 };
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

    /// <summary>A dashed horizontal line with a label. The y axis always reaches it.</summary>
    public Chart Threshold(double y, string text) => Add(ChartLayout.Rule("y", y, text));

    /// <summary>A dashed vertical line with a label.</summary>
    public Chart Boundary(double x, string text) => Add(ChartLayout.Rule("x", ChartLayout.Place(layout["xaxis"]!, x)!, text));

    /// <summary>The figure for page.js. The writer escapes &lt;, &gt; and &amp;, so it is safe inside a script element.</summary>
    public string ToJson()
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteStartArray("data");
            var listed = new HashSet<string>();
            foreach (Series each in series.OrderBy(each => each.IsBand).ThenByDescending(each => each.X.Count))
            {
                each.Style["showlegend"] = each.IsListed && each.Label is not null && listed.Add(each.Label);
            }

            series.ForEach(each => each.Write(json, isSky));
            AddLocalTimeAxis()?.Write(json, onSky: false);
            json.WriteEndArray();
            (layout["height"], layout["showlegend"]) = (Height, listed.Count > 0);
            json.WritePropertyName("layout");
            layout.WriteTo(json);
            Series.WriteFrames(json, frames);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>Gives both time axes the same span, and returns the empty trace without which plotly leaves the second out.</summary>
    private Series? AddLocalTimeAxis()
    {
        if (localTimeOffsetSeconds is not { } offset)
        {
            return null;
        }

        (double first, double last) = Extent(each => each.X);
        if (double.IsNaN(first))
        {
            return null;
        }

        JsonObject axis = ChartLayout.Axis("Local solar time", "date");
        (axis["overlaying"], axis["side"], axis["showgrid"], axis["ticks"], axis["tickformat"]) = ("x", "top", false, "outside", "%H:%M");
        ChartLayout.SetEnds(axis, first + offset, last + offset);
        XRange(first, last).layout["xaxis2"] = axis;
        var anchor = new Series(new JsonObject { ["xaxis"] = "x2", ["showlegend"] = false, ["hoverinfo"] = "skip" }, null);
        anchor.Add(first + offset, double.NaN);
        return anchor;
    }

    /// <summary>The least and the greatest of one coordinate of all the series, and of one more value. NaN if there are none.</summary>
    private (double Least, double Most) Extent(Func<Series, List<double>> coordinate, double also = double.NaN)
    {
        (double least, double most) = (also, also);
        foreach (Series each in series)
        {
            foreach (double value in coordinate(each))
            {
                (least, most) = (double.MinNumber(least, value), double.MaxNumber(most, value));
            }
        }

        return (least, most);
    }

    private Chart Add(JsonNode shape)
    {
        (layout["shapes"] ??= new JsonArray()).AsArray().Add(shape);
        return this;
    }

    private JsonObject Style(string mode, string? label, string moreHover = "")
    {
        string name = PlotlyText.Escape(label ?? "");
        var style = new JsonObject
        {
            ["mode"] = mode,
            ["hovertemplate"] = $"{(label is null ? "" : $"<b>{name}</b><br>")}{hover}{moreHover}<extra></extra>",
        };
        if (label is not null)
        {
            (style["name"], style["legendgroup"]) = (name, name);
        }

        return style;
    }

    private Series Find(string key, Func<Series> create)
    {
        if (!byStyle.TryGetValue(key, out Series? found))
        {
            series.Add(byStyle[key] = found = create());
        }

        return found;
    }
}
