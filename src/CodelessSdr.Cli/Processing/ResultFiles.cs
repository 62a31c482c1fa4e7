using CodelessSdr.Cli.Outputs;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>The files that grow as a receiver runs. Each epoch is written, whole, as soon as it is measured.</summary>
internal sealed class ResultFiles : IDisposable
{
    private readonly string[] paths;
    private readonly string ismrPath;
    private readonly RinexFiles rinex;
    private readonly IsmrWriter minutes = new();
    private readonly RecordFile rows, l2cRows;
    private readonly RecordFile? highRate;
    private RecordFile? ismr;

    /// <summary>Opens the tables afresh, and removes an earlier run's other files, which would otherwise pass for this one's.</summary>
    public ResultFiles(OutputFolder folder, ReceiverOptions options)
    {
        rinex = new RinexFiles(folder, options.IntervalSeconds);
        (string rowsPath, string l2cPath) = (folder.File("tec.csv"), folder.File("l2c.csv"));
        (ismrPath, string highRatePath) = (folder.File("scintillation.ismr"), folder.File("high-rate.csv"));
        (rows, l2cRows) = (new RecordFile(rowsPath), new RecordFile(l2cPath));
        Array.ForEach([.. rinex.Paths, ismrPath, highRatePath], File.Delete);
        highRate = options.HighRate ? new RecordFile(highRatePath) : null;
        paths = [rowsPath, l2cPath, .. rinex.Paths, ismrPath, highRatePath];
    }

    /// <summary>The files that there are so far.</summary>
    public IEnumerable<string> Names => paths.Where(File.Exists).Select(path => Path.GetFileName(path));

    public void Start()
    {
        rows.WriteLines([TecCsv.Header]);
        l2cRows.WriteLines([L2cCsv.Header]);
        highRate?.WriteLines([HighRateCsv.Header]);
    }

    public void Add(Epoch epoch)
    {
        rows.WriteLines(epoch.Rows.Select(TecCsv.Format));
        l2cRows.WriteLines(epoch.L2cRows.Select(L2cCsv.Format));
        rinex.Add(epoch);
        highRate?.WriteLines(HighRateCsv.Rows(epoch));
        if (minutes.Record(epoch) is { Length: > 0 } record)
        {
            (ismr ??= new RecordFile(ismrPath)).Write(record);
        }
    }

    /// <summary>Closes the files, and completes the RINEX headers.</summary>
    public void Finish(Epoch? last)
    {
        Dispose();
        rinex.Finish(last);
    }

    public void Dispose()
    {
        rows.Dispose();
        l2cRows.Dispose();
        rinex.Dispose();
        ismr?.Dispose();
        highRate?.Dispose();
    }
}
