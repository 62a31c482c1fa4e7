using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>Averages the frames of the aided channels over each epoch.</summary>
/// <param name="chipClock">Whether the band is wide enough for the P code's phase to lead to a fix.</param>
/// <param name="restarts">Takes the channels to end.</param>
internal sealed class PairEpochs(bool chipClock, Restarts restarts)
{
    /// <summary>An epoch that lay in fades but for this share of its signal gives no row.</summary>
    private const double LeastWeight = 0.05;

    private readonly Dictionary<ChannelId, Sums> channels = [];

    /// <summary>Takes a frame. A channel that is not in it has gone with its master's lock.</summary>
    public void Add(Frame frame)
    {
        foreach (PairMeasurement measured in frame.Pairs)
        {
            Sums sums = channels.GetValueOrDefault(measured.Channel) ?? (channels[measured.Channel] = new Sums());
            sums.Add(frame, measured);
        }

        foreach (Sums sums in channels.Values)
        {
            sums.End = frame.Master.Jumped ? TrackEnd.Jump : sums.End ?? (sums.Index == frame.Index ? null : TrackEnd.MasterLockLost);
        }
    }

    /// <summary>Ends a channel, if it is one of these, whose rows have shown a fault.</summary>
    public void End(ChannelId id, TrackEnd reason, double seconds)
    {
        if (channels.ContainsKey(id))
        {
            restarts.Add(id, reason, seconds);
        }
    }

    public void EndAll(TrackEnd reason)
    {
        foreach (Sums sums in channels.Values)
        {
            sums.End ??= reason;
        }
    }

    /// <summary>Measures the epoch that has just ended, and begins the next.</summary>
    public List<ChannelEpoch> Close(double middleSeconds, int neededFrames)
    {
        List<ChannelEpoch> closed = [];
        foreach ((ChannelId id, Sums sums) in channels.OrderBy(entry => (entry.Key.Technique, entry.Key.Number)).ToList())
        {
            bool whole = sums.L1.Frames >= Math.Max(neededFrames, Measurement.LeastFrames) && sums.VarianceWeight > 0
                && sums.Weight > LeastWeight * sums.L1.Frames;
            Measurement? measured = whole && sums.Last.Verified && sums.End?.IsSlip() != true ? Measure(sums, middleSeconds) : null;
            if (!restarts.Holds(id))
            {
                closed.Add(new ChannelEpoch(id, sums.Last.Master.Satellite, sums.Last.Master.Lock, measured, sums.End));
            }

            channels.Remove(id);
            if (sums.End is null)
            {
                channels[id] = new Sums { Last = sums.Last, Index = sums.Index };
            }
            else
            {
                restarts.Forget(id);
            }
        }

        return closed;
    }

    private Measurement Measure(Sums sums, double seconds)
    {
        int frames = sums.L1.Frames;
        Technique technique = sums.Last.Channel.Technique;
        SignalPair signals = technique == Technique.OpenCodes ? sums.Last.Master.Pair.Signals : SignalPair.P1P2;
        double cyclesPerTecu = signals.Second.Hz * signals.DelaySecondsPerTecu;
        NcoState master = sums.L1.At(seconds);
        double second = sums.L2.At(seconds).Cycles;
        double phaseSigma = Math.Sqrt(sums.PhaseVariance / sums.VarianceWeight / sums.Weight);
        var measured = new Measurement
        {
            Technique = technique,
            Signals = signals,
            Seconds = seconds,
            Frames = frames,
            TecPhase = second / cyclesPerTecu,
            TecPhaseSigma = phaseSigma / cyclesPerTecu,
            DelaySeconds = sums.Delay / sums.Weight,
            DelaySigma = Math.Sqrt(sums.DelayVariance / sums.VarianceWeight / sums.Weight),
            DopplerL1Hz = master.Hz,
            Cn0Hz = sums.Cn0Hz / frames,
            Faded = sums.Faded,
            SecondCycles = second,
            FirstLessMasterSeconds = sums.FirstLessMaster / sums.Weight,
            SecondCn0Hz = sums.Last.SecondCn0Hz,
        };
        return technique == Technique.OpenCodes
            ? measured
            : WithTones(measured, master.Cycles, phaseSigma, sums.CodeLessCarrier / sums.Weight);
    }

    /// <summary>Adds the tones that a codeless channel would measure, so that either technique can carry a track.</summary>
    private Measurement WithTones(Measurement measured, double caCycles, double phaseSigma, double codeLessCarrier)
    {
        double sum = (Replica.QuadratureCycles + measured.SecondCycles!.Value) / Signal.SumHz;
        double difference = (Replica.QuadratureCycles - measured.SecondCycles.Value) / Signal.DifferenceHz;
        double meanDelayLessT1 = codeLessCarrier + measured.DelaySeconds / 2 + sum;
        var chip = new ChipPhase(
            Oscillator.Phasor(-Signal.ChipHz * meanDelayLessT1), Math.Pow(Math.Tau * Signal.ChipHz * measured.DelaySigma / 2, 2));
        var tones = new ToneTimes(
            -caCycles / Signal.L1Hz - sum, sum - difference, phaseSigma / Signal.SumHz, phaseSigma / Signal.DifferenceHz,
            chipClock ? chip : null);
        return measured with { Tones = tones, TecPhase = tones.TecPhase };
    }

    /// <summary>The codes' sums are weighted, so that the bottom of a fade does not spoil an epoch.</summary>
    private sealed class Sums
    {
        public PhaseAverage L1;
        public PhaseAverage L2;
        public double Weight;
        public double Delay;
        public double CodeLessCarrier;
        public double FirstLessMaster;
        public double Cn0Hz;
        public double VarianceWeight;
        public double PhaseVariance;
        public double DelayVariance;
        public bool Faded;

        public PairMeasurement Last { get; set; }

        /// <summary>The index of the last frame that had the channel.</summary>
        public long Index { get; set; }

        public TrackEnd? End { get; set; }

        public void Add(Frame frame, PairMeasurement now)
        {
            Last = now;
            Index = frame.Index;
            End ??= now.End;
            if (!now.Settled || End is not null)
            {
                return;
            }

            L1.Add(frame.Seconds, now.Master.Carrier);
            L2.Add(frame.Seconds, new NcoState(now.SecondCycles, 0));
            Faded |= now.Fading;
            Weight += now.Weight;
            Delay += now.Weight * now.DelaySeconds;
            CodeLessCarrier += now.Weight * now.CodeLessCarrierSeconds;
            FirstLessMaster += now.Weight * now.FirstLessMasterSeconds;
            Cn0Hz += now.Cn0Hz;
            if (!double.IsNaN(now.DelayVariance))
            {
                VarianceWeight += now.Weight;
                PhaseVariance += now.Weight * now.Weight * now.PhaseVariance;
                DelayVariance += now.Weight * now.Weight * now.DelayVariance;
            }
        }
    }
}
