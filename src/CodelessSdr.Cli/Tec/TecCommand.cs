using System.CommandLine;
using CodelessSdr.Chain;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Tec;

/// <summary><c>codeless tec</c>: from slant delays to calibrated vertical TEC.</summary>
internal static class TecCommand
{
    public const string Name = "tec";

    public static Command Create()
    {
        var command = new Command(Name, "Calibrated vertical TEC from RINEX, or from a process or log folder, for one station or many.");
        command.Add(TecOptions.Observations);
        Array.ForEach(TecOptions.All, command.Add);
        command.SetAction(Run);
        return command;
    }

    /// <summary>Runs work that writes nothing, and so can be abandoned the moment that the user interrupts.</summary>
    public static T Interruptibly<T>(Func<T> work) =>
        Task.Factory.StartNew(work, TaskCreationOptions.LongRunning).WaitAsync(Shell.Stopping).GetAwaiter().GetResult();

    public static void Print(IEnumerable<(string Name, string Value)> facts)
    {
        foreach ((string name, string value) in facts)
        {
            Console.WriteLine(Table.Printable($"{name + ':',-21}{value}"));
        }
    }

    private static int Run(ParseResult parsed)
    {
        var record = new RunRecord(Name) { Status = "running", Echo = Shell.Warn };
        string[] observations = parsed.GetRequiredValue(TecOptions.Observations);
        TecRequest request = TecOptions.Read(parsed, record.Warn);
        if (Array.Find(observations, path => path.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(path)) is { } mistyped)
        {
            throw new InputException(mistyped, "there is no such option", "See `codeless tec --help`.");
        }

        record.Inputs.AddRange([.. observations, .. request.ProductPaths]);
        var folder = OutputFolder.ForResults(Name, parsed.GetRequiredValue(TecOptions.Out), record.Inputs);
        TecPlan plan = Interruptibly(() => new TecPlan(observations, request));
        bool eachDay = parsed.GetValue(TecOptions.EachDay);
        if (eachDay || plan.IsNetwork)
        {
            int threads = (int?)parsed.GetValue(TecOptions.Threads) ?? Environment.ProcessorCount;
            new TecBatch(plan, folder, record).Run(eachDay, threads);
            return Shell.Success;
        }

        StationFolder.Check(folder);
        TecSummary summary = Interruptibly(() => plan.Whole().Run(record.Warn));
        StationFolder.Write(folder.Path, summary, record);
        Print([.. summary.Facts, ("Biases", summary.BiasStatement), ("Report", Path.Combine(folder.Path, StationFolder.ReportName))]);
        return Shell.Success;
    }
}
