using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using CodelessSdr.Input;

namespace CodelessSdr.Formats.Results;

/// <summary>Closes the run.json of a run that has stopped early.</summary>
internal static class StoppedRun
{
    /// <summary>Gives a run.json that still says "running" its end and the reason. Any other is left as it is.</summary>
    public static void Mark(string path, string status, string why)
    {
        try
        {
            if (File.Exists(path) && JsonNode.Parse(TextFile.Read(path, TextFile.DefaultLimitBytes)) is JsonObject run
                && run["status"]?.ToString() == "running")
            {
                run["status"] = status;
                (run["warnings"] as JsonArray)?.Add((JsonNode)JsonValue.Create($"The run stopped early. {why}"));
                var layout = new JsonSerializerOptions
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                };
                WholeFile.Write(path, run.ToJsonString(layout) + "\n");
            }
        }
        catch (Exception error) when (error is JsonException or ArgumentException || InputException.IsUsers(error))
        {
            // On a full disk it stays "running", which no reader takes for complete.
        }
    }
}
