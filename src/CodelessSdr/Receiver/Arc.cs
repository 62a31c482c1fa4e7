using CodelessSdr.Dsp;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>
/// One track: an unbroken phase arc of one satellite. On P(Y), channels of several techniques may carry it, each a whole number
/// of the tones' cycles from the others.
/// </summary>
internal sealed class Arc(int number, ChannelEpoch first, ArcAverages averages)
{
    /// <summary>The Doppler rate is taken over one to two times this.</summary>
    private const double RateSeconds = 20;

    /// <summary>Cycles between two channels are rounded only if half a cycle is four standard deviations, and they lie this near.</summary>
    private const double MostSigmaCycles = 0.125, MostResidualCycles = 0.3;

    private readonly Dictionary<ChannelId, (double Sum, double Difference)> offsets = new() { [first.Id] = default };
    private readonly SignalPair signals = first.Measurement!.Value.Signals;
    private (double Seconds, double Hz)? older, newer;

    public int Number => number;

    public int? MasterLock { get; } = first.MasterLock;

    public SatelliteId? Satellite { get; set; } = first.Satellite;

    public IReadOnlyCollection<ChannelId> Channels => offsets.Keys;

    public ArcAverages Averages { get; } = averages;

    public TechniqueAverages Techniques { get; } = new(averages);

    public Fixer Fixer { get; } = new();

    public ArcLevel Level { get; private set; }

    public ArcDrift Drift => new(Satellite, signals, Techniques.DriftEvidence, Averages.SpanSeconds);

    public DopplerSighting Doppler { get; private set; }

    public double[] LagProfile { get; set; } = [];

    /// <summary>Why it ended, or null while it runs.</summary>
    public TrackEnd? End { get; set; }

    public bool Has(ChannelId channel) => offsets.ContainsKey(channel);

    public void Leave(ChannelId channel) => offsets.Remove(channel);

    /// <summary>Lets a channel carry the arc, if its cycles can be counted against those of one that does in the same frames.</summary>
    public bool TryJoin(ChannelEpoch joining, ChannelEpoch member)
    {
        if ((joining.Measurement!.Value.Tones, OnArc(member).Tones) is not (ToneTimes own, ToneTimes known))
        {
            return false;
        }

        double sum = (own.T1Seconds - known.T1Seconds) * Signal.SumHz;
        double difference = (own.T1Seconds - known.T1Seconds + (own.T2MinusT1Seconds - known.T2MinusT1Seconds)) * Signal.DifferenceHz;
        bool safe = joining.Measurement.Value.Frames == member.Measurement!.Value.Frames
            && IsWhole(sum, double.Hypot(own.T1Sigma, known.T1Sigma) * Signal.SumHz)
            && IsWhole(difference, double.Hypot(own.T2Sigma, known.T2Sigma) * Signal.DifferenceHz);
        if (safe)
        {
            offsets[joining.Id] = (Math.Round(sum), Math.Round(difference));
        }

        return safe;
    }

    /// <summary>A channel's measurement with the arc's count of cycles.</summary>
    public Measurement OnArc(ChannelEpoch member)
    {
        Measurement measured = member.Measurement!.Value;
        if (measured.Tones is not ToneTimes own)
        {
            return measured;
        }

        (double sum, double difference) = offsets[member.Id];
        double t1 = sum / Signal.SumHz;
        ToneTimes counted = own with
        {
            T1Seconds = own.T1Seconds - t1,
            T2MinusT1Seconds = own.T2MinusT1Seconds - (difference / Signal.DifferenceHz - t1),
            Chip = own.Chip is ChipPhase chip ? chip with { Phasor = chip.Phasor * Oscillator.Phasor(-Signal.ChipHz * t1) } : null,
        };
        return measured with { Tones = counted, TecPhase = counted.TecPhase };
    }

    /// <summary>Adds an epoch at an elevation, which may be NaN, unless the delay has stepped; then it gives false.</summary>
    public bool TryAdd(in Measurement now, double elevationDegrees, Drift drift)
    {
        (double Seconds, double Hz) point = (now.Seconds, now.DopplerL1Hz);
        if (newer is null || now.Seconds - newer.Value.Seconds >= RateSeconds)
        {
            (older, newer) = (newer ?? point, point);
        }

        double span = now.Seconds - older!.Value.Seconds;
        Doppler = new DopplerSighting(null, point.Hz, span > 0 ? (point.Hz - older.Value.Hz) / span : 0, span);
        if (!Averages.TryAdd(now, elevationDegrees, drift))
        {
            return false;
        }

        Techniques.Add(Observable.Of(now, Satellite), now, elevationDegrees, drift);
        (double level, double variance) = Averages.PlainMean.At(now.Seconds, drift);
        Level = new ArcLevel(now.Seconds, Satellite, signals, now.DopplerL1Hz, now.TecPhase + level, variance);
        return true;
    }

    private static bool IsWhole(double cycles, double sigma) =>
        sigma < MostSigmaCycles && Math.Abs(cycles - Math.Round(cycles)) < MostResidualCycles;
}
