using CodelessSdr.Cli.Outputs;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>The RINEX observation and navigation files of one run. Each is made when it has its first record.</summary>
internal sealed class RinexFiles : IDisposable
{
    private readonly string observationsPath, navigationPath;
    private readonly double intervalSeconds;
    private readonly DateTime createdUtc = DateTime.UtcNow;
    private ObservationWriter writer = new();
    private RecordFile? observations, navigation;
    private GpsTime firstObservation;
    private bool anySemiCodeless;

    /// <summary>The clock's latest setting, and the length that the observation file had when it was made.</summary>
    private (int Number, long Bytes) setting;

    /// <summary>
    /// Refuses a folder whose RINEX is someone else's. Downloaded orbits may well be put there, where `codeless tec` finds them.
    /// </summary>
    public RinexFiles(OutputFolder folder, double intervalSeconds)
    {
        this.intervalSeconds = intervalSeconds;
        (observationsPath, navigationPath) = (folder.File("observations.rnx"), folder.File("navigation.rnx"));
        if (Array.Find(Paths, path => OutputFolder.HoldsData(path) && !RinexText.IsOurs(path)) is { } foreign)
        {
            throw new InputException(foreign, "is not from an earlier run, so it is not replaced", "Move it, or choose another --out.");
        }
    }

    public string[] Paths => [observationsPath, navigationPath];

    public void Add(Epoch epoch)
    {
        if (epoch.Clock.Number != setting.Number)
        {
            if (epoch.Clock is { PreviousWasWrong: true } && epoch.Clock.Number == setting.Number + 1)
            {
                DropWronglyDated();
            }

            setting = (epoch.Clock.Number, observations?.Bytes ?? 0);
        }

        if (writer.Record(epoch) is { Length: > 0 } record)
        {
            if (observations is null)
            {
                (observations, firstObservation) = (new RecordFile(observationsPath), epoch.GpsTime!.Value);
                record = ObservationHeader(epoch.Site, semiCodeless: true) + record;
            }

            anySemiCodeless |= epoch.Observations.Any(observation => observation.P2 is not null);
            observations.Write(record);
        }

        foreach (Ephemeris ephemeris in epoch.NewEphemerides)
        {
            string header = navigation is null ? NavigationWriter.Header(null, createdUtc) : "";
            (navigation ??= new RecordFile(navigationPath)).Write(header + NavigationWriter.Record(ephemeris));
        }
    }

    /// <summary>Closes the files, and puts into their headers what was learnt only after those were written.</summary>
    public void Finish(Epoch? last)
    {
        Dispose();
        if (observations is not null)
        {
            using var file = new StreamWriter(new FileStream(observationsPath, FileMode.Open, FileAccess.Write));
            file.Write(ObservationHeader(last?.Site, anySemiCodeless));
        }

        if (navigation is not null && last?.Klobuchar is { } terms)
        {
            string records = File.ReadAllText(navigationPath)[NavigationWriter.Header(null, createdUtc).Length..];
            WholeFile.Write(navigationPath, NavigationWriter.Header(terms, createdUtc, last.LeapSeconds) + records);
        }
    }

    public void Dispose()
    {
        observations?.Dispose();
        navigation?.Dispose();
    }

    private void DropWronglyDated()
    {
        writer = new ObservationWriter();
        observations?.CutTo(setting.Bytes);
        if (observations is { Bytes: 0 })
        {
            observations.Dispose();
            observations = null;
            File.Delete(observationsPath);
        }
    }

    private string ObservationHeader(Site? site, bool semiCodeless) =>
        ObservationWriter.Header("CODELESS", firstObservation, site, intervalSeconds, createdUtc, semiCodeless);
}
