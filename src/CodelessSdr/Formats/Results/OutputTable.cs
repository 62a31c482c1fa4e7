using CodelessSdr.Formats.Rinex;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Results;

/// <summary>Every file that a receiver's epochs go into, for `process` and `log` alike. The plan gives the names and the columns.</summary>
/// <param name="plan">The bands and their signals.</param>
/// <param name="marker">The station's name in RINEX.</param>
/// <param name="intervalSeconds">The length of an epoch.</param>
/// <param name="withTimeSource">Whether the rows say where their time came from, as a log's do.</param>
internal sealed class OutputTable(BandPlan plan, string marker, double intervalSeconds, bool withTimeSource)
{
    public const string PCodeFile = "tec.csv";

    /// <summary>time_source follows so many columns of P(Y)'s rows, where it has always stood. Newer columns come after it.</summary>
    private const int PColumnsBeforeTimeSource = 25;

    /// <summary>The same for the rows of open signals.</summary>
    private const int OpenColumnsBeforeTimeSource = 23;

    private readonly IsmrWriter minutes = new();
    private ObservationWriter observations = new();

    /// <summary>The files of rows that a run of any plan may leave.</summary>
    public static IEnumerable<string> RowFiles => BandPlan.All.Select(FileOf).Prepend(PCodeFile);

    /// <summary>Whether the RINEX header names the semi-codeless types.</summary>
    public bool SemiCodeless { get; set; } = true;

    /// <summary>
    /// In the order of writing. The orbits go first, so that no crash can leave a row without its orbit. A restarted logger goes on from
    /// the last of the main rows, so the epoch's other lines go before those.
    /// </summary>
    public IReadOnlyList<Output> Outputs => field ??=
    [
        new(OutputKind.Navigation, "navigation.rnx",
            (_, latest) => NavigationWriter.Header(latest.Klobuchar, DateTime.UtcNow, latest.LeapSeconds),
            epoch => epoch.NewEphemerides.Select(NavigationWriter.Record)),
        new(OutputKind.Ismr, "scintillation.ismr", (_, _) => "", epoch => IfAny(minutes.Record(epoch))),
        new(OutputKind.HighRate, "high-rate.csv", (_, _) => HighRateCsv.Header + "\n", epoch => Lines(HighRateCsv.Rows(epoch))),
        .. RowOutputs(),
        new(OutputKind.Observations, "observations.rnx",
            (first, latest) =>
                ObservationWriter.Header(marker, first.GpsTime!.Value, latest.Site, intervalSeconds, DateTime.UtcNow, SemiCodeless, plan),
            epoch => IfAny(observations.Record(epoch))),
    ];

    /// <summary>The file of a plan's open signals.</summary>
    public static string FileOf(BandPlan plan) => $"{plan.Key}.csv";

    /// <summary>The rows that stand for the satellites in the status and the counts: P(Y)'s, where the bands carry it.</summary>
    public static IReadOnlyList<IRow> MainRows(BandPlan plan, Epoch epoch) => plan.HasPCode ? epoch.Rows : epoch.PairRows;

    /// <summary>Makes the next observations the first, after those before were taken back.</summary>
    public void RestartObservations() => observations = new ObservationWriter();

    private static string[] IfAny(string text) => text.Length > 0 ? [text] : [];

    private static string[] Lines(IEnumerable<string> lines) => IfAny(string.Concat(lines.Select(line => line + "\n")));

    private IEnumerable<Output> RowOutputs()
    {
        OutputKind openKind = plan.HasPCode ? OutputKind.SideRows : OutputKind.Lines;
        yield return Rows(openKind, FileOf(plan), RowCsv.Open(plan), epoch => epoch.PairRows, OpenColumnsBeforeTimeSource);
        if (plan.HasPCode)
        {
            yield return Rows(OutputKind.Lines, PCodeFile, RowCsv.PCode, epoch => epoch.Rows, PColumnsBeforeTimeSource);
        }
    }

    private Output Rows<T>(OutputKind kind, string name, CsvLayout<T> layout, Func<Epoch, IReadOnlyList<T>> rows, int columnsBefore)
        where T : class, IRow
    {
        string Line(string line, string timeSource)
        {
            if (!withTimeSource)
            {
                return line;
            }

            string[] cells = line.Split(',', columnsBefore + 1);
            return string.Join(',', [.. cells[..columnsBefore], timeSource, .. cells[columnsBefore..]]);
        }

        string[] Records(Epoch epoch) =>
            Lines(rows(epoch).Select(row => Line(layout.Format(row), epoch.TimeFromMessage ? "message" : "clock")));
        return new Output(kind, name, (_, _) => Line(layout.Header, "time_source") + "\n", Records) { Rows = rows };
    }
}
