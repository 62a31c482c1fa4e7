using CodelessSdr.Input;

namespace CodelessSdr.Formats.Results;

/// <summary>Compares a folder's files of rows with its run.json, so that a part of a run does not pass for the whole.</summary>
internal static class RunCheck
{
    private const string Consequence = "What is there is used.";

    /// <summary>Warns of a receiver's run that did not finish, and of rows that are missing or added since.</summary>
    public static void Warn(ReceiverFolder folder, Action<ReceiverEvent> warn)
    {
        string path = Path.Combine(folder.Directory, RunRecord.FileName);

        // A logger's run has no end, and its files are not counted.
        if (RunRecord.CommandOf(path) is null or "log")
        {
            return;
        }

        JsonInput run = JsonInput.Read(path);
        if (run.Find("status")?.Text() is not (null or "complete") and var status)
        {
            string end = status == "running" ? "is still going, or was killed" : $"ended as {TomlSection.Excerpt(status)}";
            warn(new InputWarning($"{path}: the run that wrote these rows {end}, so they cover only a part of its input. {Consequence}"));
            return;
        }

        foreach (string file in folder.RowFiles)
        {
            string name = Path.GetFileNameWithoutExtension(file);
            if (run.Find("results")?.Find(name == "tec" ? "rows" : $"{name}_rows")?.Integer() is long stated
                && Rows(file) is var found && found != stated)
            {
                warn(new InputWarning($"{file} has {found} rows, but its {RunRecord.FileName} counts {stated}, "
                    + $"so it was cut short or changed. {Consequence} Copy it again if that was not meant."));
            }
        }
    }

    /// <summary>The rows of a CSV file below its header.</summary>
    public static long Rows(string path)
    {
        using var lines = new LineReader(path);
        long count = 0;
        while (lines.ReadText())
        {
            count += CsvReader.IsSeparatorHint(lines.Line) ? 0 : 1;
        }

        return Math.Max(0, count - 1);
    }
}
