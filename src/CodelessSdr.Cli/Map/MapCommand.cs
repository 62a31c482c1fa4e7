using System.CommandLine;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Cli.Map;

/// <summary><c>codeless map</c>: from the stations' vertical TEC to a regional map.</summary>
internal static class MapCommand
{
    private static readonly Argument<string[]> Folders = new("FOLDER")
    {
        Description = "The folders that `codeless tec` wrote for stations and days, or their parent folder.",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<string> Out =
        new("--out") { Description = "The folder for map.inx, run.json and the report.", HelpName = "DIR", Required = true };

    public static Command Create()
    {
        var command = new Command("map", "A regional map of vertical TEC, as IONEX, from the tec folders of one or many stations.")
        {
            Folders,
            Out,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var record = new RunRecord("map") { Status = "running", Echo = Shell.Warn };
        record.Inputs.AddRange(parsed.GetRequiredValue(Folders));
        var folder = OutputFolder.ForResults("map", parsed.GetRequiredValue(Out), record.Inputs);
        string run = folder.File(RunRecord.FileName), ionex = folder.File("map.inx"), report = folder.File("report.html");

        Action<ReceiverEvent> warn = OptionNames.Worded(record.Warn);
        var map = RegionalMap.Fit(TecFolders.ReadStations(record.Inputs, warn, Shell.Stopping), warn, Shell.Stopping);
        var summary = new MapSummary(map);
        summary.Fill(record);
        record.Write(run);
        IonexWriter.Write(ionex, map, DateTime.UtcNow);
        MapReport.Page(summary, record).Write(report);
        record.Status = "complete";
        record.Write(run);

        Console.WriteLine($"{summary.Stations}{Environment.NewLine}");
        foreach ((string name, string value) in summary.Facts.Append(("Map", ionex)).Append(("Report", report)))
        {
            Console.WriteLine(Table.Printable($"{name + ':',-15}{value}"));
        }

        return Shell.Success;
    }
}
