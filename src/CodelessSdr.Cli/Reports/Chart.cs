using System.Globalization;
using CodelessSdr.Gps;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace CodelessSdr.Cli.Reports;

/// <summary>
/// One SVG chart. Series are drawn in the order added; those with a label are in the legend. A colour is any number from 0, such as
/// a satellite's place in a list, or <see cref="Ink"/> or <see cref="Grey"/>. A point with a NaN breaks a line.
/// </summary>
internal sealed class Chart
{
    public const int Ink = -1, Grey = -2;

    /// <summary>The widths, in pixels, of a chart that fills the page and of two that share it.</summary>
    public const int FullWidth = 960, HalfWidth = 480;

    /// <summary>The first six are Okabe and Ito's, which stay distinct for colour-blind readers.</summary>
    private static readonly uint[] Palette =
        [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x6a3d9a, 0x8c510a, 0x7f8f00, 0xc51b3d, 0x01665e, 0x5f6b7a];

    private readonly PlotModel model = new()
    {
        Background = OxyColors.White,
        Culture = CultureInfo.InvariantCulture,
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = 13,
        TitleFontSize = 14,
        TextColor = Colour(Ink),
        PlotAreaBorderColor = OxyColor.FromRgb(0xc9, 0xce, 0xd6),
        Padding = new OxyThickness(4, 6, 14, 4),
    };

    private readonly Axis x, y;

    /// <summary>A chart with two linear axes. Put the unit in each title.</summary>
    public Chart(string xTitle, string yTitle, bool logarithmicY = false)
        : this(new LinearAxis { Title = xTitle }, logarithmicY ? new LogarithmicAxis { Title = yTitle } : new LinearAxis { Title = yTitle })
    {
    }

    private Chart(Axis x, Axis y)
    {
        (this.x, this.y) = (x, y);
        if (x is AngleAxis)
        {
            (model.PlotType, model.PlotAreaBorderThickness) = (PlotType.Polar, new OxyThickness(0));
        }
        else
        {
            (x.Position, y.Position, x.IntervalLength, y.IntervalLength) = (AxisPosition.Bottom, AxisPosition.Left, 80, 40);
            (y.MinimumPadding, y.MaximumPadding) = (0.05, 0.05);
        }

        foreach (Axis axis in new[] { x, y })
        {
            (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.FromRgb(0xe4, 0xe7, 0xec));
            (axis.TickStyle, axis.AxisTitleDistance) = (TickStyle.None, 8);
            model.Axes.Add(axis);
        }

        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendMargin = 2,
            LegendPadding = 2,
            LegendItemSpacing = 16,
        });
    }

    public int Width { get; set; } = FullWidth;

    public int Height { get; set; } = 340;

    /// <summary>A heading inside the picture.</summary>
    public string Title
    {
        get => model.Title;
        set => model.Title = Plain(value);
    }

    /// <summary>
    /// Draws a chart that nobody sees, on another core while a command starts. The first chart costs a tenth of a second of compiling,
    /// which would otherwise come at the end, with the other cores idle.
    /// </summary>
    public static void Rehearse() => new Thread(
        () => new Chart("x", "y").Band([(0, 0, 1), (1, 1, 2)], 0, "a").Points([(0, 1)], 0, "b").Line([(0, 0), (1, 1)], 0, "c").ToSvg())
    {
        IsBackground = true,
    }.Start();

    /// <summary>A chart against the GPS date and time. Get each x from <see cref="At"/>.</summary>
    public static Chart OverTime(string yTitle) => new(new DateTimeAxis { Title = "GPS time" }, new LinearAxis { Title = yTitle });

    /// <summary>The x of an instant on a chart from <see cref="OverTime"/>.</summary>
    public static double At(GpsTime time) => DateTimeAxis.ToDouble(time.Calendar);

    /// <summary>The sky from below the zenith, with north up and east right. A point's x is its azimuth and y its elevation.</summary>
    public static Chart Sky()
    {
        var azimuth = new AngleAxis { Minimum = 0, Maximum = 360, MajorStep = 30, MinorStep = 30, StartAngle = 90, EndAngle = -270 };
        azimuth.LabelFormatter = degrees => degrees switch { 0 => "N", 90 => "E", 180 => "S", 270 => "W", _ => "" };
        var zenith = new MagnitudeAxis { Minimum = 0, Maximum = 90, MajorStep = 30, MinorStep = 30 };
        zenith.LabelFormatter = degrees => degrees is > 0 and < 90 ? $"{90 - degrees:F0}°" : "";
        return new Chart(azimuth, zenith) { Width = HalfWidth, Height = HalfWidth };
    }

    /// <summary>Sets the ends of the x axis. NaN leaves an end to the data.</summary>
    public Chart XRange(double least, double most)
    {
        (x.Minimum, x.Maximum) = least >= most ? (least - 1, least + 1) : (least, most);
        return this;
    }

    /// <summary>Sets the ends of the y axis. NaN leaves an end to the data.</summary>
    public Chart YRange(double least, double most)
    {
        (y.Minimum, y.Maximum) = least >= most ? (least - 1, least + 1) : (least, most);
        return this;
    }

    public Chart Line(IEnumerable<(double X, double Y)> points, int colour, string? label = null, bool dashed = false, double width = 1.6)
    {
        var line = new LineSeries { Color = Colour(colour), StrokeThickness = width, Dashes = dashed ? [5, 4] : null };
        line.Points.AddRange(points.Select(Place));
        if (line.Points.Count == 1)
        {
            (line.MarkerType, line.MarkerFill, line.MarkerSize) = (MarkerType.Circle, line.Color, 3);
        }

        return Add(line, label);
    }

    /// <summary>Dots of a radius in pixels. Faint ones stay behind a line of the same colour.</summary>
    public Chart Points(IEnumerable<(double X, double Y)> points, int colour, string? label = null, double radius = 2, bool faint = false)
    {
        var dots = new LineSeries { StrokeThickness = 0, MarkerType = MarkerType.Circle, MarkerSize = radius };
        (dots.Color, dots.MarkerFill, dots.MarkerStrokeThickness) = (Colour(colour), Colour(colour, faint ? 0.45 : 1), 0);
        dots.Points.AddRange(points.Select(Place));
        return Add(dots, label);
    }

    /// <summary>A shaded error band.</summary>
    public Chart Band(IEnumerable<(double X, double Low, double High)> points, int colour, string? label = null)
    {
        var band = new AreaSeries { Fill = Colour(colour, 0.18), Color = OxyColors.Transparent, Color2 = OxyColors.Transparent };
        foreach ((double at, double low, double high) in points)
        {
            band.Points.Add(Place((at, low)));
            band.Points2.Add(Place((at, high)));
        }

        return Add(band, label);
    }

    /// <summary>The chart as an svg element, which is also a whole SVG file.</summary>
    /// <param name="id">A name that no other chart on the page has, since they share one set of element ids.</param>
    public string ToSvg(string id = "chart")
    {
        string svg = SvgExporter.ExportToString(model, Width, Height, isDocument: false, new WideLetters());
        string content = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
            .Replace("id=\"clipPath", $"id=\"{id}-", StringComparison.Ordinal)
            .Replace("url(#clipPath", $"url(#{id}-", StringComparison.Ordinal);
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{Height}\" viewBox=\"0 0 {Width} {Height}\">"
            + content;
    }

    private static OxyColor Colour(int colour, double opacity = 1)
    {
        uint rgb = colour switch { Ink => 0x1c2330, Grey => 0x9aa3b0, _ => Palette[colour % Palette.Length] };
        return OxyColor.FromUInt32((uint)(opacity * 255) << 24 | rgb);
    }

    /// <summary>OxyPlot would take ^{ and _{ as the start of a superscript or a subscript.</summary>
    private static string Plain(string text) => Table.Printable(text).Replace('{', '(').Replace('}', ')');

    private DataPoint Place((double X, double Y) point) =>
        !double.IsFinite(point.X) || !double.IsFinite(point.Y) ? DataPoint.Undefined
        : x is AngleAxis ? new DataPoint(90 - point.Y, point.X) : new DataPoint(point.X, point.Y);

    private Chart Add(LineSeries series, string? label)
    {
        series.Title = label is null ? null : Plain(label);
        model.Series.Add(series);
        return this;
    }

    /// <summary>Leaves room for the widest font that a browser may substitute; Helvetica's widths would clip DejaVu Sans.</summary>
    private sealed class WideLetters() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * (text ?? "").Sum(letter => char.IsAsciiLetterLower(letter) || letter == ' ' ? 0.56 : 0.7), fontSize * 1.2);
    }
}
