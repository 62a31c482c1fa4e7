using System.CommandLine;
using CodelessSdr.Chain;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;

namespace CodelessSdr.Cli.Tec;

/// <summary><c>codeless tec</c>: from slant delays to calibrated vertical TEC.</summary>
internal static class TecCommand
{
    public static Command Create()
    {
        var command = new Command("tec", "Calibrated vertical TEC from RINEX, or from a process or log folder.");
        command.Add(TecOptions.Observations);
        Array.ForEach(TecOptions.All, command.Add);
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var record = new RunRecord("tec") { Status = "running", Echo = Shell.Warn };
        (string[] observations, TecRequest options) =
            (parsed.GetRequiredValue(TecOptions.Observations), TecOptions.Read(parsed, record.Warn));
        if (Array.Find(observations, path => path.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(path)) is { } mistyped)
        {
            throw new InputException(mistyped, "there is no such option", "See `codeless tec --help`.");
        }

        record.Inputs.AddRange(TecInputs.Paths(observations, options));
        var folder = OutputFolder.ForResults("tec", parsed.GetRequiredValue(TecOptions.Out), record.Inputs);
        string rows = folder.File(AnalysisCsv.RowsName), biases = folder.File(AnalysisCsv.BiasesName);
        string station = folder.File(AnalysisCsv.StationName), run = folder.File(RunRecord.FileName), report = folder.File("report.html");
        if (Directory.EnumerateFiles(folder.Path, "*.csv").Any(file => FileKinds.Of(file) == FileKind.ReceiverRows))
        {
            throw new InputException(folder.Path, "it holds a receiver's results, which these would overwrite", "Choose another --out.");
        }

        TecSummary summary = Interruptibly(() => TecSummary.Of(observations, options));
        TecAnalysis analysis = summary.Analysis;
        record.Write(run);

        // The rows and the report each take about a third of a run, and neither needs the other.
        Task writing = Task.Run(() => AnalysisCsv.WriteRows(rows, analysis, Shell.Stopping));
        try
        {
            AnalysisCsv.WriteBiases(biases, analysis);
            AnalysisCsv.WriteStation(station, analysis, summary.Inputs.Maps, summary.Quiet);
            summary.Fill(record);
            TecReport.Page(summary, record).Write(report);
        }
        finally
        {
            writing.GetAwaiter().GetResult();
        }

        record.Status = "complete";
        record.Write(run);
        foreach ((string name, string value) in summary.Facts.Append(("Biases", summary.BiasStatement)).Append(("Report", report)))
        {
            Console.WriteLine(Table.Printable($"{name + ':',-21}{value}"));
        }

        return Shell.Success;
    }

    /// <summary>Runs work that writes nothing, and so can be abandoned the moment that the user interrupts.</summary>
    private static T Interruptibly<T>(Func<T> work) =>
        Task.Factory.StartNew(work, TaskCreationOptions.LongRunning).WaitAsync(Shell.Stopping).GetAwaiter().GetResult();
}
