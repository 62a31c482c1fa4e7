using System.Text.Json;
using System.Text.Json.Nodes;

namespace CodelessSdr.Cli.Reports;

/// <summary>One plotly trace. Its numbers stay outside the JSON tree, and go straight to the writer.</summary>
/// <param name="style">Every attribute of the trace but its numbers.</param>
/// <param name="label">Its name in the legend and under the pointer, if it has one.</param>
internal sealed class Series(JsonObject style, string? label)
{
    /// <summary>Six digits show a TEC of 100 TECU to 0.001, the precision of the best technique.</summary>
    private const int SignificantDigits = 6;

    /// <summary>Times are in seconds, and may be large: they keep their milliseconds whatever their size.</summary>
    private const int LeastDecimalsOfX = 3;

    /// <summary>The most that <see cref="Math.Round(double, int)"/> takes.</summary>
    private const int MostDecimals = 15;

    public JsonObject Style => style;

    public string? Label => label;

    /// <summary>A band is listed in the legend only if no line or points have its label.</summary>
    public bool IsBand { get; init; }

    /// <summary>Whether its label, if it has one, is in this chart's legend.</summary>
    public bool IsListed { get; set; } = true;

    public List<double> X { get; } = [];

    public List<double> Y { get; } = [];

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
            Write(json, "x", X.Select((azimuth, i) => Math.Round((90 - Y[i]) * double.SinPi(azimuth / 180), 2)));
            Write(json, "y", X.Select((azimuth, i) => Math.Round((90 - Y[i]) * double.CosPi(azimuth / 180), 2)));
            Write(json, "customdata", X.Select(azimuth => Math.Round(azimuth, 1)));
            Write(json, "hovertext", Y.Select(elevation => Math.Round(elevation, 1)));
        }
        else
        {
            Write(json, "x", X, LeastDecimalsOfX);
            Write(json, "y", Y);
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

    /// <summary>The stretches of a series between its gaps.</summary>
    public static IEnumerable<List<T>> Runs<T>(IEnumerable<T> points, Func<T, bool> isKnown)
    {
        List<T> run = [];
        foreach (T point in points)
        {
            if (isKnown(point))
            {
                run.Add(point);
            }
            else if (run.Count > 0)
            {
                yield return run;
                run = [];
            }
        }

        if (run.Count > 0)
        {
            yield return run;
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
            json.WriteStartArray();
            for (int column = 0; column < values.GetLength(1); column++)
            {
                Write(json, values[row, column], 0);
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    /// <summary>A number without the digits that no chart shows.</summary>
    public static double Rounded(double value, int leastDecimals = 0) =>
        Math.Round(value, (int)Math.Clamp(SignificantDigits - 1 - Math.Floor(Math.Log10(Math.Abs(value))), leastDecimals, MostDecimals));

    private static void Write(Utf8JsonWriter json, string name, IEnumerable<double> values, int leastDecimals = 0)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            Write(json, value, leastDecimals);
        }

        json.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter json, double value, int leastDecimals)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(Rounded(value, leastDecimals));
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
