using CodelessSdr.Cli.Logging;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Cli.Reports;

/// <summary>The pages of a made-up station near the magnetic equator, with passes of four hours and a new alignment after two.</summary>
internal static class SamplePages
{
    /// <summary>Every S4 but one is <see cref="QuietS4"/>. G02 has this one in a single row.</summary>
    public const double PeakS4 = 0.875, QuietS4 = 0.125;

    private const int PassMinutes = 240, PeakMinute = 102;

    private static readonly GpsTime Start = GpsTime.FromCalendar(new DateTime(2024, 1, 10));

    private static readonly Site Site = new(-1.4, -48.5, 10);

    /// <summary>Runs <c>codeless tec</c> on so many hours of rows, and returns its report's path.</summary>
    public static string Tec(Scratch scratch, int hours)
    {
        using (var file = new StreamWriter(scratch["rows.csv"]))
        {
            TecCsv.Write(file, Epochs(hours).SelectMany(epoch => epoch.Rows));
        }

        Outcome outcome = Command.Codeless(
            "tec", scratch["rows.csv"], "--site", "-1.4,-48.5,10", "--method", "none", "--out", scratch["tec"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return scratch["tec/report.html"];
    }

    /// <summary>A logger's status after so many hours.</summary>
    public static LoggerStatus Status(int hours)
    {
        LoggerStatus status = Epochs(hours).Aggregate(
            new LoggerStatus("TEST") { Trouble = null }, (before, epoch) => before.With(epoch, epoch.GpsTime!.Value));
        List<VerticalPoint> points = [.. status.History.SelectMany(epoch => epoch.Rows)
            .Select(row => new VerticalPoint(
                row.GpsTime!.Value, SatelliteId.Gps(row.Prn!.Value), 30 + row.Prn.Value, row.ElevationDegrees!.Value))];
        return status with { Vertical = new VerticalTec(null, points) { OverheadTecu = 31.5 } };
    }

    /// <summary>An epoch each minute, with four satellites whose passes start an hour apart.</summary>
    private static IEnumerable<Epoch> Epochs(int hours) => Enumerable.Range(0, 60 * hours).Select(minute =>
        new Epoch(60 * minute, Start + 60 * minute, [.. Enumerable.Range(0, 4).Select(slot => Row(minute, slot))]) { Site = Site });

    private static TecRow Row(int minute, int slot)
    {
        (int pass, int age) = Math.DivRem(minute + 60 * slot, PassMinutes);
        int track = 1 + 4 * pass + slot;
        double elevation = 15 + 60 * double.SinPi((double)age / PassMinutes);
        double tecu = (30 + 5 * slot - 15 * double.CosPi(minute / 720.0)) / double.SinPi((elevation + 15) / 180);
        double s4 = (minute, slot) == (PeakMinute, 1) ? PeakS4 : QuietS4;
        return new TecRow
        {
            TimeSeconds = 60 * minute,
            GpsTime = Start + 60 * minute,
            Track = track,
            Prn = 1 + (track - 1) % 31,
            DopplerL1Hz = 3000 - 25 * age,
            Cn0DbHz = 30,
            DelayNs = tecu / 2.853351,
            DelaySigmaNs = 0.3,
            T1Ns = 0,
            T2Ns = 0,
            TecPhase = tecu,
            TecPhaseSigma = 0.01,
            Tec = tecu,
            TecSigma = 0.5,
            AzimuthDegrees = (77 * track + 0.6 * age) % 360,
            ElevationDegrees = elevation,
            Alignment = minute < 120 ? 1 : 2,
            S4 = s4,
            L1Scintillation = new ScintillationIndices { S4 = s4, SigmaPhiRadians = 0.04 },
        };
    }
}
