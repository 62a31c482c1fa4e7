using CodelessSdr.Cli.Outputs;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>The files that grow as a receiver runs. Each epoch is written, whole, as soon as it is measured.</summary>
internal sealed class ResultFiles : IDisposable
{
    private const string RowsName = "tec.csv", L2cName = "l2c.csv";
    private const string ObservationsName = "observations.rnx", NavigationName = "navigation.rnx";

    private readonly string observationsPath, navigationPath;
    private readonly double intervalSeconds;
    private readonly DateTime createdUtc = DateTime.UtcNow;
    private readonly ObservationWriter writer = new();
    private readonly RecordFile rows, l2cRows;
    private RecordFile? observations, navigation;
    private GpsTime firstObservation;

    /// <summary>Opens the tables afresh, and removes the RINEX of an earlier run, which would otherwise pass for this one's.</summary>
    public ResultFiles(OutputFolder folder, double intervalSeconds)
    {
        this.intervalSeconds = intervalSeconds;
        (observationsPath, navigationPath) = (folder.File(ObservationsName), folder.File(NavigationName));
        if (Array.Find([observationsPath, navigationPath], IsFromElsewhere) is { } foreign)
        {
            throw new InputException(foreign, "is not from an earlier run, so it is not replaced", "Move it, or choose another --out.");
        }

        rows = new RecordFile(folder.File(RowsName));
        l2cRows = new RecordFile(folder.File(L2cName));
        File.Delete(observationsPath);
        File.Delete(navigationPath);
    }

    /// <summary>The files that there are so far.</summary>
    public List<string> Names { get; } = [RowsName, L2cName];

    public void Start()
    {
        rows.WriteLines([TecCsv.Header]);
        l2cRows.WriteLines([L2cCsv.Header]);
    }

    public void Add(Epoch epoch)
    {
        rows.WriteLines(epoch.Rows.Select(TecCsv.Format));
        l2cRows.WriteLines(epoch.L2cRows.Select(L2cCsv.Format));
        if (writer.Record(epoch) is { Length: > 0 } record)
        {
            if (observations is null)
            {
                (observations, firstObservation) = (Open(observationsPath), epoch.GpsTime!.Value);
                record = ObservationHeader(epoch.Site) + record;
            }

            observations.Write(record);
        }

        foreach (Ephemeris ephemeris in epoch.NewEphemerides)
        {
            string header = navigation is null ? NavigationWriter.Header(null, createdUtc) : "";
            (navigation ??= Open(navigationPath)).Write(header + NavigationWriter.Record(ephemeris));
        }
    }

    /// <summary>Closes the files, and puts into the RINEX headers what was learnt only after they were written.</summary>
    public void Finish(Epoch? last)
    {
        Dispose();
        if (observations is not null && last?.Site is { } site)
        {
            using var file = new StreamWriter(new FileStream(observationsPath, FileMode.Open, FileAccess.Write));
            file.Write(ObservationHeader(site));
        }

        if (navigation is not null && last?.Klobuchar is { } terms)
        {
            string records = File.ReadAllText(navigationPath)[NavigationWriter.Header(null, createdUtc).Length..];
            WholeFile.Write(navigationPath, NavigationWriter.Header(terms, createdUtc) + records);
        }
    }

    public void Dispose()
    {
        rows.Dispose();
        l2cRows.Dispose();
        observations?.Dispose();
        navigation?.Dispose();
    }

    /// <summary>Downloaded orbits may well be put beside the rows, where `codeless tec` finds them.</summary>
    private static bool IsFromElsewhere(string path) => OutputFolder.HoldsData(path) && !RinexText.IsOurs(path);

    private RecordFile Open(string path)
    {
        var file = new RecordFile(path);
        Names.Add(Path.GetFileName(path));
        return file;
    }

    private string ObservationHeader(Site? site) =>
        ObservationWriter.Header("CODELESS", firstObservation, site, intervalSeconds, createdUtc);
}
