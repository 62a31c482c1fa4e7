using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace CodelessSdr.Tests.Cli.Reports;

/// <summary>The numbers of a chart as a page holds them, read without a browser.</summary>
internal static class WrittenChart
{
    /// <summary>The first chart whose name starts so.</summary>
    public static JsonNode Figure(string html, string name) =>
        JsonNode.Parse(Regex.Match(html, $"aria-label=\"{Regex.Escape(name)}.*\n(.*)</script>").Groups[1].Value)!;

    public static JsonNode[] Traces(string html, string name) => [.. Figure(html, name)["data"]!.AsArray().Select(trace => trace!)];

    /// <summary>A plain or packed array, with NaN for a gap.</summary>
    public static double[] Numbers(JsonNode? numbers)
    {
        if (numbers is JsonArray plain)
        {
            return [.. plain.Select(value => (double?)value ?? double.NaN)];
        }

        List<double> values = [];
        long total = 0;
        foreach (JsonNode? entry in numbers!["steps"]!.AsArray())
        {
            long? step = (long?)(entry is JsonArray ? entry[0] : entry);
            for (int left = entry is JsonArray ? (int)entry[1]! : 1; left > 0; left--)
            {
                total += step ?? 0;
                values.Add(step is null ? double.NaN : total / double.Exp10((int)numbers["decimals"]!));
            }
        }

        return [.. values];
    }
}
