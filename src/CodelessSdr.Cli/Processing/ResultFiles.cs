using System.Text;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Input;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>
/// The files of one run. Each epoch is written, whole, as soon as it is measured. The CSV files are there from the start, and each of
/// the others from its first record.
/// </summary>
internal sealed class ResultFiles : IDisposable
{
    private readonly OutputTable table;
    private readonly List<Result> results;
    private readonly Result observations;
    private bool anySemiCodeless;

    /// <summary>The clock's latest setting, and the length that the observation file had when it was made.</summary>
    private (int Number, long Bytes) setting;

    /// <summary>Opens the CSV files afresh, and removes an earlier run's other files, which would otherwise pass for this one's.</summary>
    public ResultFiles(OutputFolder folder, ReceiverOptions options)
    {
        table = new OutputTable(options.Plan, "CODELESS", options.IntervalSeconds, withTimeSource: false);
        results = [.. table.Outputs.Select(output => new Result(output, folder.File(output.Name)))];
        observations = results.Single(result => result.Output.Kind == OutputKind.Observations);
        string[] paths = [.. results.Select(result => result.Path), .. OutputTable.RowFiles.Select(folder.File)];

        // Downloaded orbits may well be put in the folder, where `codeless tec` finds them.
        if (Array.Find(paths, path => Path.GetExtension(path) == ".rnx" && OutputFolder.HoldsData(path) && !RinexText.IsOurs(path))
            is { } foreign)
        {
            throw new InputException(foreign, "is not from an earlier run, so it is not replaced", "Move it, or choose another --out.");
        }

        List<Result> opened = results.FindAll(one => one.Output.IsCsv && (options.HighRate || one.Output.Kind != OutputKind.HighRate));
        opened.ForEach(result => result.File = new RecordFile(result.Path));
        Array.ForEach([.. paths.Except(opened.Select(result => result.Path))], File.Delete);
    }

    /// <summary>The files that there are so far.</summary>
    public IEnumerable<string> Names =>
        from result in results where result.File is not null orderby result.Output.Kind select result.Output.Name;

    public void Start()
    {
        var none = new Epoch(0, null, []);
        results.ForEach(result => result.File?.Write(result.Output.Header(none, none)));
    }

    public void Add(Epoch epoch)
    {
        if (epoch.Clock.Number != setting.Number)
        {
            if (epoch.Clock is { PreviousWasWrong: true } && epoch.Clock.Number == setting.Number + 1)
            {
                table.RestartObservations();
                observations.CutTo(setting.Bytes);
            }

            setting = (epoch.Clock.Number, observations.File?.Bytes ?? 0);
        }

        anySemiCodeless |= epoch.Observations.Any(observation => observation.P2 is not null);
        results.ForEach(result => result.Add(epoch));
    }

    /// <summary>Closes the files, and puts into their headers what was learnt only after those were written.</summary>
    public void Finish(Epoch? last)
    {
        Dispose();
        table.SemiCodeless = anySemiCodeless;
        results.ForEach(result => result.CompleteHeader(last));
    }

    public void Dispose() => results.ForEach(result => result.File?.Dispose());

    private sealed class Result(Output output, string path)
    {
        private Epoch? first;
        private string header = "";

        public Output Output => output;

        public string Path => path;

        public RecordFile? File { get; set; }

        public void Add(Epoch epoch)
        {
            foreach (string record in output.Records(epoch))
            {
                if (File is not null)
                {
                    File.Write(record);
                    continue;
                }

                first = epoch;
                header = output.Header(epoch, epoch);
                File = new RecordFile(path);
                File.Write(header + record);
            }
        }

        /// <summary>Takes back the records since the file had some length. If none is left, neither is the file.</summary>
        public void CutTo(long bytes)
        {
            File?.CutTo(bytes);
            if (File is { Bytes: 0 })
            {
                File.Dispose();
                File = null;
                System.IO.File.Delete(path);
            }
        }

        /// <summary>The observations' header keeps its length, so only the small navigation file is ever written again whole.</summary>
        public void CompleteHeader(Epoch? last)
        {
            if (File is not { Bytes: > 0 } || first is null)
            {
                return;
            }

            string complete = output.Header(first, last ?? first);
            if (complete.Length == header.Length)
            {
                using var file = new FileStream(path, FileMode.Open, FileAccess.Write);
                file.Write(Encoding.UTF8.GetBytes(complete));
            }
            else
            {
                WholeFile.Write(path, complete + System.IO.File.ReadAllText(path)[header.Length..]);
            }
        }
    }
}
