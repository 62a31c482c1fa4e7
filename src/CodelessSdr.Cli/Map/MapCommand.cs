using System.CommandLine;
using System.Text.Json.Nodes;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Results;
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

    private static readonly Option<Origin?> Origin = OriginOption.Create();

    public static Command Create()
    {
        var command = new Command("map", "A regional map of vertical TEC, as IONEX, and of disturbances, from the folders of tec.")
        {
            Folders,
            Out,
            Origin,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var record = new RunRecord("map") { Status = "running", Echo = Shell.Warn };
        record.Inputs.AddRange(parsed.GetRequiredValue(Folders));
        var folder = OutputFolder.ForResults("map", parsed.GetRequiredValue(Out), record.Inputs);
        string run = folder.File(RunRecord.FileName);
        string ionex = folder.File("map.inx");
        string report = folder.File("report.html");

        Origin? origin = parsed.GetValue(Origin);
        var inputs = new MapInputs(record.Inputs, OptionNames.Worded(record.Warn));
        Disturbances? disturbances = inputs.Disturbances(origin);
        MapSummary? summary = inputs.Map(isOfEvent: origin is not null) is { } map ? new MapSummary(map) : null;
        summary?.Fill(record);
        record.Settings["origin"] = origin is null ? null : new JsonObject
        {
            ["latitude_deg"] = origin.LatitudeDegrees,
            ["longitude_deg"] = origin.LongitudeDegrees,
            ["utc"] = origin.Time.ToUtc(),
        };
        record.Write(run);
        if (summary is null)
        {
            // An earlier run's map would pass for this one's.
            File.Delete(ionex);
        }
        else
        {
            IonexWriter.Write(ionex, summary.Map, DateTime.UtcNow);
        }

        MapReport.Page(inputs, summary, disturbances, record).Write(report);
        record.Status = "complete";
        record.Write(run);

        Console.Write(summary is null ? "" : $"{summary.Stations}{Environment.NewLine}{Environment.NewLine}");
        foreach ((string name, string value) in (summary?.Facts.Append(("Map", ionex)) ?? []).Append(("Report", report)))
        {
            Console.WriteLine(Table.Printable($"{name + ':',-15}{value}"));
        }

        return Shell.Success;
    }
}
