using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace CodelessSdr.Cli.Reports;

/// <summary>One plotly trace. Its numbers stay outside the JSON tree, and go straight to the writer.</summary>
/// <param name="style">Every attribute of the trace but its numbers.</param>
/// <param name="label">Its name in the legend and under the pointer, if it has one.</param>
internal sealed class Series(JsonObject style, string? label)
{
    /// <summary>Times are in seconds, and may be large: they keep their milliseconds whatever their size.</summary>
    private const int LeastDecimalsOfX = 3;

    private const int ColouredDotPixels = 5;

    public JsonObject Style => style;

    public string? Label => label;

    public int HoverCount => style.ContainsKey("hovertemplate") ? X.Count : 0;

    /// <summary>Whether its label, if it has one, is in this chart's legend.</summary>
    public bool IsListed { get; set; } = true;

    public List<double> X { get; } = [];

    public List<double> Y { get; } = [];

    /// <summary>The values that colour the points, if any do.</summary>
    public List<double>? Colours { get; init; }

    /// <summary>The first frame of a heat map, indexed by y and then x.</summary>
    public double[,]? Z { get; init; }

    public void Add(double x, double y)
    {
        X.Add(x);
        Y.Add(y);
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

    /// <param name="json">The writer.</param>
    /// <param name="onSky">Whether x is an azimuth and y an elevation, to be projected with the zenith at the origin.</param>
    public void Write(Utf8JsonWriter json, bool onSky)
    {
        json.WriteStartObject();
        foreach ((string name, JsonNode? value) in style)
        {
            json.WritePropertyName(name);
            value!.WriteTo(json);
        }

        if (onSky)
        {
            WriteOnSky(json);
        }
        else
        {
            Write(json, "x", X, LeastDecimalsOfX);
            Write(json, "y", Y);
        }

        if (Colours is not null)
        {
            json.WriteStartObject("marker");
            json.WriteString("coloraxis", "coloraxis");
            json.WriteNumber("size", ColouredDotPixels);
            Write(json, "color", Colours);
            json.WriteEndObject();
        }

        if (Z is not null)
        {
            WriteGrid(json, Z);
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

    /// <summary>Writes the frames of a heat map that has several, each named by its index.</summary>
    public static void WriteFrames(Utf8JsonWriter json, List<(string Name, double[,] Values)> frames)
    {
        json.WriteStartArray("frames");
        for (int index = 0; frames.Count > 1 && index < frames.Count; index++)
        {
            json.WriteStartObject();
            json.WriteString("name", $"{index}");
            json.WriteStartArray("data");
            json.WriteStartObject();
            WriteGrid(json, frames[index].Values);
            json.WriteEndObject();
            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>Writes a heat map's <c>z</c>.</summary>
    private static void WriteGrid(Utf8JsonWriter json, double[,] values)
    {
        json.WriteStartArray("z");
        for (int row = 0; row < values.GetLength(0); row++)
        {
            JsonNumbers.Write(json, MemoryMarshal.CreateReadOnlySpan(ref values[row, 0], values.GetLength(1)));
        }

        json.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter json, string name, List<double> values, int leastDecimals = 0)
    {
        json.WritePropertyName(name);
        JsonNumbers.Write(json, CollectionsMarshal.AsSpan(values), leastDecimals);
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
