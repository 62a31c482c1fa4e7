using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>Averages the frames of the semi-codeless and L2C channels over each epoch.</summary>
/// <param name="chipClock">Whether the band is wide enough for the P code's phase to lead to a fix.</param>
internal sealed class PairEpochs(bool chipClock)
{
    private readonly Dictionary<ChannelId, Sums> channels = [];

    /// <summary>Takes a frame. A channel that is not in it has gone with its C/A lock.</summary>
    public void Add(Frame frame)
    {
        foreach (PairMeasurement measured in frame.Pairs)
        {
            Sums sums = channels.GetValueOrDefault(measured.Channel) ?? (channels[measured.Channel] = new Sums());
            sums.Add(frame, measured);
        }

        foreach (Sums sums in channels.Values)
        {
            sums.End = frame.Ca.Jumped ? TrackEnd.Jump : sums.End ?? (sums.Index == frame.Index ? null : TrackEnd.CaLockLost);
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
            bool whole = sums.L1.Frames >= Math.Max(neededFrames, Measurement.LeastFrames) && sums.VarianceFrames > 0;
            Measurement? measured = whole && sums.Last.Verified && sums.End?.IsSlip() != true ? Measure(sums, middleSeconds) : null;
            closed.Add(new ChannelEpoch(id, sums.Last.Ca.Satellite, sums.Last.Ca.Lock, measured, sums.End));
            channels.Remove(id);
            if (sums.End is null)
            {
                channels[id] = new Sums { Last = sums.Last, Index = sums.Index };
            }
        }

        return closed;
    }

    /// <summary>Gives the phases as the tones that a codeless channel would measure, so that either can carry a track.</summary>
    private Measurement Measure(Sums sums, double seconds)
    {
        (int frames, Technique technique) = (sums.L1.Frames, sums.Last.Channel.Technique);
        NcoState ca = sums.L1.At(seconds);
        double l2 = sums.L2.At(seconds).Cycles, quadrature = technique == Technique.L2c ? 0 : Replica.QuadratureCycles;
        double phaseSigma = Math.Sqrt(sums.PhaseVariance / sums.VarianceFrames / frames);
        double delay = sums.Delay / frames, delaySigma = Math.Sqrt(sums.DelayVariance / sums.VarianceFrames / frames);
        double meanDelayLessT1 = sums.CodeLessCarrier / frames + delay / 2 + (quadrature + l2) / Signal.SumHz;
        return new Measurement
        {
            Technique = technique,
            Seconds = seconds,
            Frames = frames,
            T1Seconds = -ca.Cycles / Signal.L1Hz - (quadrature + l2) / Signal.SumHz,
            T2MinusT1Seconds = (quadrature + l2) / Signal.SumHz - (quadrature - l2) / Signal.DifferenceHz,
            T1Sigma = phaseSigma / Signal.SumHz,
            T2Sigma = phaseSigma / Signal.DifferenceHz,
            TecPhaseSigma = phaseSigma / (Signal.L2Hz * Signal.DelaySecondsPerTecu),
            DelaySeconds = delay,
            DelaySigma = delaySigma,
            DopplerL1Hz = ca.Hz,
            Cn0Hz = sums.Cn0Hz / frames,
            L2Cycles = l2,
            L1LessCaSeconds = sums.L1LessCa / frames,
            L2Cn0Hz = sums.Last.L2Cn0Hz,
            Chip = technique == Technique.SemiCodeless && chipClock
                ? new ChipPhase(Oscillator.Phasor(-Signal.ChipHz * meanDelayLessT1), Math.Pow(Math.Tau * Signal.ChipHz * delaySigma / 2, 2))
                : null,
        };
    }

    private sealed class Sums
    {
        public PhaseAverage L1, L2;
        public double Delay, CodeLessCarrier, L1LessCa, Cn0Hz, PhaseVariance, DelayVariance;
        public int VarianceFrames;

        public PairMeasurement Last { get; set; }

        /// <summary>The index of the last frame that had the channel.</summary>
        public long Index { get; set; }

        public TrackEnd? End { get; set; }

        public void Add(Frame frame, PairMeasurement now)
        {
            (Last, Index, End) = (now, frame.Index, End ?? now.End);
            if (!now.Settled || End is not null)
            {
                return;
            }

            L1.Add(frame.Seconds, now.Ca.Carrier);
            L2.Add(frame.Seconds, new NcoState(now.L2Cycles, 0));
            Delay += now.DelaySeconds;
            CodeLessCarrier += now.CodeLessCarrierSeconds;
            L1LessCa += now.L1LessCaSeconds;
            Cn0Hz += now.Cn0Hz;
            if (!double.IsNaN(now.DelayVariance))
            {
                (PhaseVariance, DelayVariance) = (PhaseVariance + now.PhaseVariance, DelayVariance + now.DelayVariance);
                VarianceFrames++;
            }
        }
    }
}
