using CodelessSdr.Cli.Outputs;
using CodelessSdr.Exchange;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>The files that grow as a receiver runs. Each epoch is written, whole, as soon as it is measured.</summary>
internal sealed class ResultFiles(OutputFolder folder) : IDisposable
{
    private const string RowsName = "tec.csv";

    private readonly RecordFile rows = new(folder.File(RowsName));

    /// <summary>The files that there are so far.</summary>
    public List<string> Names { get; } = [RowsName];

    public void Start() => rows.WriteLines([TecCsv.Header]);

    public void Add(Epoch epoch) => rows.WriteLines(epoch.Rows.Select(TecCsv.Format));

    public void Dispose() => rows.Dispose();
}
