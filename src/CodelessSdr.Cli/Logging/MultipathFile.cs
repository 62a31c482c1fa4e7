using System.Diagnostics;
using System.Text.Json.Nodes;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Cli.Logging;

/// <summary>Keeps what a station has learnt of its multipath in its folder, so that a restart does not begin again.</summary>
internal sealed class MultipathFile
{
    public const string FileName = "multipath.json";

    private const int FormatVersion = 1;

    /// <summary>It changes over hours, so a power cut may as well lose this much of it.</summary>
    private const double SaveSeconds = 600;

    private readonly string path;
    private readonly Action<string> warn;
    private readonly Stopwatch sinceSaved = Stopwatch.StartNew();
    private string savedText;
    private bool failing;

    /// <summary>Reads a folder's file, if it has one that can be read.</summary>
    public MultipathFile(string folder, Action<string> warn)
    {
        path = Path.Combine(folder, FileName);
        this.warn = warn;
        Learnt = Read() ?? new StationMultipath(statedTecu: null);
        savedText = ToJson();
    }

    /// <summary>What the receiver goes on from, and adds to.</summary>
    public StationMultipath Learnt { get; }

    public void SaveIfDue()
    {
        if (sinceSaved.Elapsed.TotalSeconds >= SaveSeconds)
        {
            sinceSaved.Restart();
            Save();
        }
    }

    /// <summary>Writes the file if anything was learnt. A failure is told once, and does not stop the log.</summary>
    public void Save()
    {
        string text = ToJson();
        if (text == savedText)
        {
            return;
        }

        try
        {
            WholeFile.Write(path, text);
            savedText = text;
            failing = false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            if (!failing)
            {
                warn($"{path} cannot be written ({error.Message.TrimEnd('.')}). Until it can, a restart forgets the multipath.");
            }

            failing = true;
        }
    }

    private static MultipathSurvey ReadSurvey(JsonInput list)
    {
        AllanSums[] sums =
        [
            .. list.Items().Select(item =>
                new AllanSums(item["weight"].Number(0, 1e9), item["observed"].Number(0, 1e30), item["white"].Number(0, 1e30))),
        ];
        return sums.Length == MultipathSurvey.Size
            ? new MultipathSurvey(earlier: sums)
            : throw list.Error($"there are {sums.Length} sums where {MultipathSurvey.Size} belong", "Leave this file to the logger.");
    }

    private static JsonArray ToJson(MultipathSurvey survey) =>
        new([.. survey.Sums.Select(sum => new JsonObject { ["weight"] = sum.Weight, ["observed"] = sum.Observed, ["white"] = sum.White })]);

    private StationMultipath? Read()
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            JsonInput root = JsonInput.Read(path);
            root["format_version"].Version(FormatVersion);
            return new StationMultipath(ReadSurvey(root["p_code"]), ReadSurvey(root["open"]));
        }
        catch (InputException error)
        {
            warn($"{error.Message} The multipath is learnt afresh.");
            return null;
        }
    }

    private string ToJson() => new JsonObject
    {
        ["format"] = "codeless-multipath",
        ["format_version"] = FormatVersion,
        ["p_code"] = ToJson(Learnt.PCode),
        ["open"] = ToJson(Learnt.Open),
    }.ToJsonString() + "\n";
}
