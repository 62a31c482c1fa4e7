using CodelessSdr.Monitoring;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>Gives the scintillation monitor the open signals of each frame, and gives each epoch the monitor's results.</summary>
internal sealed class ScintillationFeed(double frameSeconds, bool highRate, Navigator navigator)
{
    private readonly ScintillationMonitor monitor = new(new PhaseSampling(frameSeconds), highRate);

    public void Add(Frame frame)
    {
        foreach (CaMeasurement ca in frame.Ca.Measurements)
        {
            monitor.Add(new CarrierSample(
                ca.Satellite, OpenSignal.L1Ca, ca.Lock, ca.Carrier.Cycles, ca.Carrier.Hz, ca.Cn0Hz, ca.CodePeriods * CaCode.PeriodSeconds));
        }

        foreach (NavigationBit bit in frame.Ca.Bits)
        {
            if (frame.Ca.Find(bit.Lock) is CaMeasurement ca)
            {
                monitor.AddIntensity(ca.Satellite, OpenSignal.L1Ca, bit.Intensity);
            }
        }

        foreach (PairMeasurement pair in frame.Pairs)
        {
            if (pair is { Channel.Technique: Technique.L2c, Settled: true, End: null, Ca: var ca })
            {
                double codeSeconds = ca.CodePeriods * CaCode.PeriodSeconds - pair.L1LessCaSeconds - pair.DelaySeconds;
                monitor.Add(new CarrierSample(
                    ca.Satellite, OpenSignal.L2c, pair.Channel.Number, Tones.L2PerL1 * ca.Carrier.Cycles + pair.L2Cycles,
                    Tones.L2PerL1 * ca.Carrier.Hz, pair.Cn0Hz, codeSeconds));
                monitor.AddIntensity(ca.Satellite, OpenSignal.L2c, pair.Intensity);
            }
        }

        monitor.EndFrame(frame.Seconds, navigator.Start);
    }

    /// <summary>Samples are missing, so every detrending filter must start again.</summary>
    public void Break() => monitor.Break();

    /// <summary>The epoch with the indices in its rows, and with the minutes and the 50 Hz samples since the last one.</summary>
    public Epoch Complete(Epoch epoch)
    {
        foreach (L2cRow row in epoch.L2cRows)
        {
            monitor.AddTec(SatelliteId.FromPrn(row.Prn), row.Track, row.TimeSeconds, row.TecPhase, row.TecPhaseSigma);
        }

        foreach (TecRow row in epoch.Rows.Where(row => row.Prn is int prn && epoch.L2cRows.All(l2c => l2c.Prn != prn)))
        {
            // The two kinds of track are numbered apart.
            monitor.AddTec(SatelliteId.Gps(row.Prn!.Value), -row.Track, row.TimeSeconds, row.TecPhase, row.TecPhaseSigma);
        }

        return epoch with
        {
            Rows = [.. epoch.Rows.Select(WithIndices)],
            L2cRows = [.. epoch.L2cRows.Select(WithIndices)],
            ScintillationMinutes = monitor.TakeMinutes()
                .ConvertAll(minute => minute with { Direction = navigator.Direction(minute.Satellite, epoch.TimeSeconds) }),
            HighRate = monitor.TakeHighRate(),
        };
    }

    private ScintillationIndices? Indices(int? prn, OpenSignal signal) =>
        prn is int known ? monitor.Indices(SatelliteId.FromPrn(known), signal) : null;

    private TecRow WithIndices(TecRow row) => Indices(row.Prn, OpenSignal.L1Ca) is not { } l1 ? row : row with
    {
        S4 = l1.S4,
        SigmaPhiRadians = l1.ClockLimitedSigmaPhiRadians,
        L1Scintillation = l1,
        L2cScintillation = Indices(row.Prn, OpenSignal.L2c),
    };

    private L2cRow WithIndices(L2cRow row) =>
        row with { L1Scintillation = Indices(row.Prn, OpenSignal.L1Ca), L2cScintillation = Indices(row.Prn, OpenSignal.L2c) };
}
