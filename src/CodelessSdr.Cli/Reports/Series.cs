using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace CodelessSdr.Cli.Reports;

/// <summary>How the x and y of a series are written.</summary>
internal enum NumberForm
{
    /// <summary>To six digits, which also suits a logarithmic axis.</summary>
    Plain,

    /// <summary>To three decimals, in a third of the room.</summary>
    Packed,

    /// <summary>X is an azimuth and y an elevation, to be projected with the zenith at the origin.</summary>
    OnSky,
}

/// <summary>One plotly trace. Its numbers stay outside the JSON tree, and go straight to the writer.</summary>
/// <param name="style">Every attribute of the trace but its numbers.</param>
/// <param name="label">Its name in the legend and under the pointer, if it has one.</param>
internal sealed class Series(JsonObject style, string? label)
{
    /// <summary>Times are in seconds, and may be large: they keep their milliseconds whatever their size.</summary>
    private const int LeastDecimalsOfX = 3;

    /// <summary>A millisecond, and the 0.001 TECU of the best technique.</summary>
    private const int PackedDecimals = 3;

    public JsonObject Style => style;

    public string? Label => label;

    public int HoverCount => style.ContainsKey("hovertemplate") ? X.Count : 0;

    /// <summary>Whether its label, if it has one, is in this chart's legend.</summary>
    public bool IsListed { get; set; } = true;

    public List<double> X { get; } = [];

    public List<double> Y { get; } = [];

    /// <summary>The values that colour the points, if any do.</summary>
    public List<double>? Colours { get; private set; }

    /// <summary>The cells of a heat map, indexed by y and then x.</summary>
    public double[,]? Z { get; set; }

    /// <summary>How finely the colours and the cells are kept.</summary>
    public int Decimals { get; init; }

    /// <summary>The numbers that replace its own at each place of a slider.</summary>
    public List<Series> Frames { get; } = [];

    public void Add(double x, double y)
    {
        X.Add(x);
        Y.Add(y);
    }

    public void AddColoured(IEnumerable<(double X, double Y, double Value)> points)
    {
        Colours ??= [];
        foreach ((double x, double y, double value) in points.Where(point => double.IsFinite(point.X + point.Y + point.Value)))
        {
            Add(x, y);
            Colours.Add(value);
        }
    }

    public void SkipHover()
    {
        style.Remove("hovertemplate");
        style["hoverinfo"] = "skip";
    }

    /// <summary>Ends the line so far, so that the next point starts another.</summary>
    public void Break()
    {
        if (Y.Count > 0 && !double.IsNaN(Y[^1]))
        {
            Add(double.NaN, double.NaN);
        }
    }

    public void Write(Utf8JsonWriter json, NumberForm form)
    {
        json.WriteStartObject();
        foreach ((string name, JsonNode? value) in style)
        {
            json.WritePropertyName(name);
            value!.WriteTo(json);
        }

        // A frame of a heat map keeps the grid of its trace.
        if (X.Count > 0 || Z is null)
        {
            WritePoints(json, form);
        }

        if (Colours is not null)
        {
            PackedNumbers.Write(json, "colours", CollectionsMarshal.AsSpan(Colours), Decimals);
        }

        if (Z is not null)
        {
            PackedNumbers.Write(json, "z", MemoryMarshal.CreateReadOnlySpan(ref Z[0, 0], Z.Length), Decimals);
        }

        if (Frames.Count > 0)
        {
            json.WriteStartArray("frames");
            Frames.ForEach(frame => frame.Write(json, NumberForm.Packed));
            json.WriteEndArray();
        }

        json.WriteEndObject();
    }

    /// <summary>The points, with a break wherever x moves on by more than a step.</summary>
    public static IEnumerable<(double X, double Y)> BrokenAtGaps(IEnumerable<(double X, double Y)> points, double longestStep)
    {
        double previous = double.NaN;
        foreach ((double x, double y) in points)
        {
            if (x - previous > longestStep)
            {
                yield return (double.NaN, double.NaN);
            }

            yield return (previous = x, y);
        }
    }

    private static void Write(Utf8JsonWriter json, string name, List<double> values, int leastDecimals = 0)
    {
        json.WritePropertyName(name);
        JsonNumbers.Write(json, CollectionsMarshal.AsSpan(values), leastDecimals);
    }

    private void WritePoints(Utf8JsonWriter json, NumberForm form)
    {
        switch (form)
        {
            case NumberForm.OnSky:
                WriteOnSky(json);
                break;
            case NumberForm.Packed:
                PackedNumbers.Write(json, "x", CollectionsMarshal.AsSpan(X), PackedDecimals);
                PackedNumbers.Write(json, "y", CollectionsMarshal.AsSpan(Y), PackedDecimals);
                break;
            default:
                Write(json, "x", X, LeastDecimalsOfX);
                Write(json, "y", Y);
                break;
        }
    }

    private void WriteOnSky(Utf8JsonWriter json)
    {
        List<double> east = [], north = [], azimuths = [], elevations = [];
        for (int i = 0; i < X.Count; i++)
        {
            (double sin, double cos) = Math.SinCos(double.DegreesToRadians(X[i]));
            east.Add(Math.Round((90 - Y[i]) * sin, 2));
            north.Add(Math.Round((90 - Y[i]) * cos, 2));
            azimuths.Add(Math.Round(X[i], 1));
            elevations.Add(Math.Round(Y[i], 1));
        }

        Write(json, "x", east);
        Write(json, "y", north);
        Write(json, "customdata", azimuths);
        Write(json, "hovertext", elevations);
    }
}
