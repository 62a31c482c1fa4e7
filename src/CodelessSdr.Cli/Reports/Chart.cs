using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using CodelessSdr.Gps;

namespace CodelessSdr.Cli.Reports;

/// <summary>
/// One plotly.js chart. Series are drawn in the order added. Those with the same label share an entry in the legend, which hides them
/// in every chart of the page. A colour is any number from 0, such as <see cref="Palette.Of"/> gives, or one of the three that
/// are named here. A point with a NaN breaks a line. Every string is shown as text.
/// </summary>
internal sealed partial class Chart
{
    public const int Ink = -1, Grey = -2, Red = -3;

    /// <summary>The widths, in pixels, of a chart that fills the page and of two that share it. On a phone each fills the screen.</summary>
    public const int FullWidth = 960, HalfWidth = 480;

    private const double SecondsPerDegreeOfLongitude = 86400.0 / 360;

    private readonly JsonObject layout;
    private readonly List<Series> series = [];

    /// <summary>Lines that look alike become one trace, since a browser's time goes by traces more than by points.</summary>
    private readonly Dictionary<string, Series> byStyle = [];

    private readonly string hover;
    private readonly bool isSky;

    /// <summary>What the page's scripts need to know, beside what plotly does.</summary>
    private readonly JsonObject about = [];

    /// <summary>A chart with a linear x axis. Put the unit in each title. Charts with one x title "Time ..." share their zoom.</summary>
    public Chart(string xTitle, string yTitle, bool logarithmicY = false)
    {
        layout = new() { ["xaxis"] = ChartLayout.Axis(xTitle), ["yaxis"] = ChartLayout.Axis(yTitle, logarithmicY ? "log" : "linear") };
        hover = $"{PlotlyText.Escape(xTitle)}: %{{x}}<br>{PlotlyText.Escape(yTitle)}: %{{y}}";
        Name = yTitle;
        about["isOverTime"] = xTitle.StartsWith("Time ", StringComparison.Ordinal);
    }

    private Chart()
    {
        layout = ChartLayout.Sky();
        hover = "Azimuth: %{customdata}°<br>Elevation: %{hovertext}°";
        isSky = true;
        Name = "Sky";
    }

    public int Width { get; set; } = FullWidth;

    /// <summary>The height in pixels, without the legend.</summary>
    public int Height { get; set; } = 340;

    /// <summary>A heading inside the picture.</summary>
    public string Title
    {
        get;
        set
        {
            field = Name = value;
            layout["title"] = new JsonObject { ["text"] = PlotlyText.Escape(value) };
        }
    } = "";

    /// <summary>What a screen reader calls the chart, and what a figure saved from it is called.</summary>
    public string Name { get; private set; }

    public bool IsEmpty => series.Count == 0;

    /// <summary>Compiles the code that writes a chart, on another core while a command starts.</summary>
    public static void Rehearse() => new Thread(
        () => new Chart("x", "y").Band([(0, 0, 1), (1, 1, 2)], 0, "a").Line([(0, 0), (1, 1)], 0, "b").Write(new ArrayBufferWriter<byte>()))
    {
        IsBackground = true,
    }.Start();

    /// <summary>A chart against the date and time. Get each x from <see cref="At(GpsTime)"/>, or on UTC from <see cref="AtUtc"/>.</summary>
    public static Chart OverTime(string yTitle, string timeScale = Provenance.GpsTime)
    {
        var chart = new Chart(timeScale, yTitle);
        chart.layout["xaxis"]!["type"] = "date";
        chart.layout["xaxis"]!["hoverformat"] = "%Y-%m-%d %H:%M:%S";
        chart.about["isOverTime"] = true;
        return chart;
    }

    /// <summary>The x of an instant on a chart from <see cref="OverTime"/>: seconds since 1970 on the GPS calendar.</summary>
    public static double At(GpsTime time) => At(time.Calendar);

    public static double AtUtc(GpsTime time) => At(time.ToUtc());

    public static double At(DateTime calendar) => (calendar - DateTime.UnixEpoch).TotalSeconds;

    /// <summary>The sky with north up and east right. A point's x is its azimuth and y its elevation, in degrees.</summary>
    public static Chart Sky() => new() { Width = HalfWidth, Height = 420 };

    /// <summary>Adds mean solar time at a longitude along the top of a chart from <see cref="OverTime"/>.</summary>
    public Chart WithLocalTime(double longitudeDegrees)
    {
        about["localOffsetSeconds"] = Math.IEEERemainder(longitudeDegrees, 360) * SecondsPerDegreeOfLongitude;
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

    /// <summary>Makes the y axis reach from zero to at least a value, at any zoom, so that mere noise looks small.</summary>
    public Chart FromZero(double leastTop)
    {
        layout["yaxis"]!["rangemode"] = "tozero";
        layout["yaxis"]!["autorangeoptions"] = new JsonObject { ["include"] = leastTop };
        return this;
    }

    /// <summary>Leaves the series so far out of the legend. They keep their names, and another chart's legend hides them.</summary>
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
        (double X, double Y)[] all = points as (double, double)[] ?? [.. points];
        Series? line = null;
        for (int i = 0; i < all.Length; i++)
        {
            bool Known(int at) => at >= 0 && at < all.Length && double.IsFinite(all[at].X + all[at].Y);
            if (Known(i) && (Known(i - 1) || Known(i + 1)))
            {
                line ??= Find($"line {colour} {dashed} {width} {label}", "lines", label);
                if (!Known(i - 1))
                {
                    line.Break();
                }

                line.Add(all[i].X, all[i].Y);
            }
            else if (Known(i))
            {
                Points(all[i..(i + 1)], colour, label, radius: width);
            }
        }

        line?.Style["line"] ??= new JsonObject { ["color"] = Palette.Css(colour), ["width"] = width, ["dash"] = dashed ? "5,4" : "solid" };
        return this;
    }

    /// <summary>Dots of a radius in pixels. Faint ones stay behind a line of the same colour.</summary>
    public Chart Points(IEnumerable<(double X, double Y)> points, int colour, string? label = null, double radius = 2, bool faint = false)
    {
        Series? dots = null;
        foreach ((double x, double y) in points)
        {
            if (double.IsFinite(x + y))
            {
                (dots ??= Find($"points {colour} {radius} {faint} {label}", "markers", label)).Add(x, y);
            }
        }

        dots?.Style["marker"] ??= new JsonObject { ["color"] = Palette.Css(colour, faint ? 0.35 : 1), ["size"] = 2 * radius };
        return this;
    }

    /// <summary>A shaded error band.</summary>
    public Chart Band(IEnumerable<(double X, double Low, double High)> points, int colour, string? label = null)
    {
        (double X, double Low, double High)[] all = [.. points];
        for (int start = 0, end = 0; start < all.Length; start = ++end)
        {
            while (end < all.Length && double.IsFinite(all[end].X + all[end].Low + all[end].High))
            {
                end++;
            }

            // The outline of each stretch goes out along the bottom, and back along the top.
            Series band = Find($"band {colour} {label}", "none", label);
            band.SkipHover();
            band.Style["fill"] = "toself";
            band.Style["fillcolor"] = Palette.Css(colour, 0.18);
            band.Break();
            for (int i = start; i < end; i++)
            {
                band.Add(all[i].X, all[i].Low);
            }

            for (int i = end - 1; i >= start; i--)
            {
                band.Add(all[i].X, all[i].High);
            }
        }

        return this;
    }

    /// <summary>A dashed horizontal line with a label.</summary>
    public Chart Threshold(double y, string text) => Add(ChartLayout.Rule("y", y, text));

    /// <summary>A dashed vertical line with a label.</summary>
    public Chart Boundary(double x, string text) => Add(ChartLayout.Rule("x", ChartLayout.Place(layout["xaxis"]!, x)!, text));

    /// <summary>Writes the figure for page.js. The writer escapes &lt;, &gt; and &amp;, so it is safe inside a script element.</summary>
    public void Write(IBufferWriter<byte> buffer)
    {
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteStartArray("data");

        // Of the series with one label, the legend shows the one with most points to hover over.
        var listed = new Dictionary<string, Series>();
        foreach (Series each in series)
        {
            if (each is { IsListed: true, Label: { } label } && !(listed.GetValueOrDefault(label)?.HoverCount >= each.HoverCount))
            {
                listed[label] = each;
            }
        }

        foreach (Series each in series)
        {
            each.Style["showlegend"] = each.Label is not null && listed.GetValueOrDefault(each.Label) == each;
            each.Write(json, isSky ? NumberForm.OnSky : (string?)layout["xaxis"]!["type"] == "date" ? NumberForm.Packed : NumberForm.Plain);
        }

        json.WriteEndArray();
        json.WritePropertyName("layout");
        layout.WriteTo(json);
        about["height"] = Height;
        json.WritePropertyName("about");
        about.WriteTo(json);
        json.WriteEndObject();
    }

    /// <summary>The least and the greatest of one coordinate of all the series, and of one more value.</summary>
    private (double Least, double Most) Extent(Func<Series, List<double>> coordinate, double also)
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
            style["name"] = name;
            style["legendgroup"] = name;
        }

        return style;
    }

    private Series Find(string key, string mode, string? label)
    {
        if (!byStyle.TryGetValue(key, out Series? found))
        {
            series.Add(byStyle[key] = found = new Series(Style(mode, label), label));
        }

        return found;
    }
}
