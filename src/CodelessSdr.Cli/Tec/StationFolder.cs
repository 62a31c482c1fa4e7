using CodelessSdr.Chain;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Tec;

/// <summary>The folder of one station's results.</summary>
internal static class StationFolder
{
    public const string ReportName = "report.html";

    /// <summary>run.json comes last, since it says that the others are whole.</summary>
    private static readonly string[] Names =
        [AnalysisCsv.RowsName, AnalysisCsv.BiasesName, AnalysisCsv.StationName, ReportName, RunRecord.FileName];

    public static bool HasAllFiles(string folder) => Array.TrueForAll(Names, name => File.Exists(Path.Combine(folder, name)));

    /// <summary>Refuses a folder in which the results would destroy or be confused with something else.</summary>
    public static void Check(OutputFolder folder)
    {
        Array.ForEach(Names, name => folder.File(name));
        if (Directory.EnumerateFiles(folder.Path, "*.csv").Any(file => FileKinds.Of(file) == FileKind.ReceiverRows))
        {
            throw new InputException(folder.Path, "it holds a receiver's results, which these would overwrite", "Choose another --out.");
        }

        if (File.Exists(Path.Combine(folder.Path, StationList.FileName)) && File.Exists(Path.Combine(folder.Path, RunRecord.FileName))
            && !File.Exists(Path.Combine(folder.Path, AnalysisCsv.RowsName)))
        {
            throw new InputException(
                folder.Path, "it holds the results of several stations or days, and these are of one run", "Choose another --out.");
        }
    }

    public static void Write(string folder, TecSummary summary, RunRecord record)
    {
        string In(string name) => Path.Combine(folder, name);
        record.Write(In(RunRecord.FileName));

        // The rows and the report each take about a third of a run, and neither needs the other.
        Task writing = Task.Run(() => AnalysisCsv.WriteRows(In(AnalysisCsv.RowsName), summary.Analysis, Shell.Stopping));
        try
        {
            AnalysisCsv.WriteBiases(In(AnalysisCsv.BiasesName), summary.Analysis);
            AnalysisCsv.WriteStation(In(AnalysisCsv.StationName), summary.Analysis, summary.Inputs.Maps, summary.Quiet);
            summary.Fill(record);
            TecReport.Page(summary, record).Write(In(ReportName));
        }
        finally
        {
            writing.GetAwaiter().GetResult();
        }

        record.Status = "complete";
        record.Write(In(RunRecord.FileName));
    }

    /// <summary>Writes the results aside, and then moves them into place. So a new folder is either finished or absent.</summary>
    public static void Publish(string folder, TecSummary summary, RunRecord record)
    {
        string parent = Path.GetDirectoryName(folder)!;
        string prefix = $".{Path.GetFileName(folder)}.draft-";
        string draft = Directory.CreateDirectory(Path.Combine(parent, prefix + Guid.NewGuid().ToString("N"))).FullName;
        try
        {
            Write(draft, summary, record);
            Array.ForEach(Names, name => Flush(Path.Combine(draft, name)));
            MoveIntoPlace(draft, folder, record);
        }
        finally
        {
            // That includes the drafts of runs that were killed.
            Array.ForEach(Directory.GetDirectories(parent, prefix + "*"), left => Directory.Delete(left, recursive: true));
        }
    }

    /// <summary>Without this, a power cut could leave a folder that looks finished and has empty files.</summary>
    private static void Flush(string path)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write);
        RandomAccess.FlushToDisk(file);
    }

    private static void MoveIntoPlace(string draft, string folder, RunRecord record)
    {
        if (!Directory.Exists(folder))
        {
            Directory.Move(draft, folder);
            return;
        }

        // The user may keep other files in the folder, so it stays, and is marked as unfinished while its own are replaced.
        record.Status = "running";
        record.Write(Path.Combine(folder, RunRecord.FileName));
        Array.ForEach(Names, name => File.Move(Path.Combine(draft, name), Path.Combine(folder, name), overwrite: true));
    }
}
