using CodelessSdr.Dsp;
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
        foreach (MasterMeasurement master in frame.Master.Measurements)
        {
            monitor.Add(new CarrierSample(
                master.Satellite, master.Pair.First, master.Lock, master.Carrier, master.Cn0Hz, master.Milliseconds * Signal.Millisecond));
        }

        foreach (NavigationBit bit in frame.Master.Bits)
        {
            if (frame.Master.Find(bit.Lock) is MasterMeasurement master)
            {
                monitor.AddIntensity(master.Satellite, master.Pair.First, bit.Intensity);
            }
        }

        foreach (PairMeasurement pair in frame.Pairs)
        {
            if (pair is { Channel.Technique: Technique.OpenCodes, Settled: true, End: null, Master: var master })
            {
                OpenSignal signal = master.Pair.Second;
                NcoState carrier = master.Carrier * signal.Band.PerL1 + new NcoState(pair.SecondCycles, 0);
                double codeSeconds = master.Milliseconds * Signal.Millisecond - pair.FirstLessMasterSeconds - pair.DelaySeconds;
                monitor.Add(new CarrierSample(master.Satellite, signal, pair.Channel.Number, carrier, pair.Cn0Hz, codeSeconds));
                monitor.AddIntensity(master.Satellite, signal, pair.Intensity);
            }
        }

        monitor.EndFrame(frame.Seconds, navigator.Start);
    }

    /// <summary>Samples are missing, so every detrending filter must start again.</summary>
    public void Break() => monitor.Break();

    /// <summary>The epoch with the indices in its rows, and with the minutes and the 50 Hz samples since the last one.</summary>
    public Epoch Complete(Epoch epoch)
    {
        foreach (PairRow row in epoch.PairRows)
        {
            monitor.AddTec(row.Id, row.Track, row.TimeSeconds, row.TecPhase, row.TecPhaseSigma);
        }

        foreach (TecRow row in epoch.Rows.Where(row => row.Prn is int prn && epoch.PairRows.All(open => open.Id.Prn != prn)))
        {
            // The two kinds of track are numbered apart.
            monitor.AddTec(SatelliteId.Gps(row.Prn!.Value), -row.Track, row.TimeSeconds, row.TecPhase, row.TecPhaseSigma);
        }

        return epoch with
        {
            Rows = [.. epoch.Rows.Select(WithIndices)],
            PairRows = [.. epoch.PairRows.Select(WithIndices)],
            ScintillationMinutes = monitor.TakeMinutes()
                .ConvertAll(minute => minute with { Direction = navigator.Direction(minute.Satellite, epoch.TimeSeconds) }),
            HighRate = monitor.TakeHighRate(),
        };
    }

    private TecRow WithIndices(TecRow row) => row.Prn is int prn && monitor.Indices(SatelliteId.Gps(prn), CaCode.Description) is { } l1
        ? row.WithScintillation(l1, monitor.Indices(SatelliteId.Gps(prn), BandPlan.L2.Pairs[0].Second))
        : row;

    private PairRow WithIndices(PairRow row) => row with
    {
        FirstScintillation = monitor.Indices(row.Id, row.OpenPair.First),
        SecondScintillation = monitor.Indices(row.Id, row.OpenPair.Second),
    };
}
