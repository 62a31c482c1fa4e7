using System.CommandLine;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;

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
        record.Inputs.AddRange(TecInputs.Paths(parsed));
        var folder = OutputFolder.ForResults("tec", parsed.GetRequiredValue(TecOptions.Out), record.Inputs);
        string rows = folder.File(AnalysisCsv.RowsName), biases = folder.File(AnalysisCsv.BiasesName);
        string station = folder.File(AnalysisCsv.StationName), run = folder.File(RunRecord.FileName), report = folder.File("report.html");
        if (Directory.EnumerateFiles(folder.Path, "*.csv").Any(file => FileKinds.Of(file) == FileKind.ReceiverRows))
        {
            throw new InputException(folder.Path, "it holds a receiver's results, which these would overwrite", "Choose another --out.");
        }

        TecInputs inputs = TecInputs.Read(parsed, record.Warn);
        TecSettings settings = Settings(parsed) with { Given = inputs.Given };
        record.Settings["from_gps_time"] = parsed.GetValue(TecOptions.From)?.ToString();
        record.Settings["until_gps_time"] = parsed.GetValue(TecOptions.Until)?.ToString();
        Shell.Stopping.ThrowIfCancellationRequested();
        TecAnalysis analysis =
            TecAnalysis.Run(inputs.Station, inputs.Orbits, settings, record.Warn) with { Broadcasts = inputs.Broadcasts };
        Shell.Stopping.ThrowIfCancellationRequested();
        record.Write(run);

        // The rows and the report each take about a third of a run, and neither needs the other.
        Task writing = Task.Run(() => AnalysisCsv.WriteRows(rows, analysis));
        var summary = new TecSummary(analysis, inputs, settings);
        try
        {
            AnalysisCsv.WriteBiases(biases, analysis);
            AnalysisCsv.WriteStation(station, analysis, inputs.Maps);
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

    private static TecSettings Settings(ParseResult parsed)
    {
        var usual = new TecSettings();
        ThinShell shell = parsed.GetValue(TecOptions.Shell) is { } km ? new ThinShell(km) : usual.Shell;
        return new TecSettings
        {
            MaskDegrees = parsed.GetValue(TecOptions.Mask) ?? usual.MaskDegrees,
            Shell = shell with { Mapping = parsed.GetValue(TecOptions.Mapping) ?? shell.Mapping },
            Method = parsed.GetValue(TecOptions.Method) ?? usual.Method,
        };
    }
}
