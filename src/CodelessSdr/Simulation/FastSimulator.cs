using CodelessSdr.Dsp;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Simulation;

/// <summary>
/// A sky as the correlators and the C/A tracker would report it, worked out directly, for tests over hours and days. It skips the sample
/// rate, and with it quantisation, spurs, DC and the noise that satellites add to each other.
/// </summary>
internal sealed class FastSimulator(Sky sky) : IFrameSource
{
    /// <summary>Long frames are cheap. At this length the difference product still spans every Doppler seen from the ground.</summary>
    private const double FrameSeconds = 0.048;

    private readonly Scenario scenario = sky.Scenario;
    private FrameRequest? request;

    public SourceInfo Info { get; } = sky.Scenario.Info;

    public FrameLayout Configure(FrameRequest request)
    {
        this.request = request;
        return new FrameLayout(request.Lags, FrameSeconds, request.ChipLines);
    }

    public IEnumerable<Frame> Frames(CancellationToken stop)
    {
        FrameRequest asked = request ?? throw new InvalidOperationException("Configure comes first.");
        return FirstPass(asked, stop).Select(new SecondPass(Configure(asked), asked).Track);
    }

    private IEnumerable<Frame> FirstPass(FrameRequest asked, CancellationToken stop)
    {
        var model = new FastModel(scenario, asked.Lags, FrameSeconds);
        bool all = asked.Mode == ReceiverMode.Auto;
        var ca = new FastCaTracker(sky, model);
        (SatelliteId[] up, double upUntil, long dropped) = ([], 0, 0);
        for (long index = 0; (index + 1) * FrameSeconds <= scenario.Seconds && !stop.IsCancellationRequested; index++)
        {
            FastProducts products = model.Rent();
            double middle = (index + 0.5) * FrameSeconds;
            long lost = scenario.Drops.Count == 0 ? 0 : scenario.DroppedBefore(scenario.SampleAt(middle));
            double seconds = middle + lost / Info.RateHz;
            bool jumped = lost != dropped && ca.LoseAll();
            dropped = lost;
            if (seconds >= upUntil)
            {
                (up, upUntil) = ([.. sky.Up(seconds).Union(sky.Up(seconds + 1))], seconds + 1);
            }

            NcoState l1Lo = Lo(scenario.FrontEnd.L1, seconds) - new NcoState(seconds, 1) * asked.LoErrorHz,
                l2Lo = Lo(scenario.FrontEnd.L2, seconds);
            List<FastSignal> signals = new(all ? up.Length : 0);
            foreach (SatelliteId satellite in up)
            {
                SatelliteState state = sky.At(satellite, seconds);
                NcoState l1 = l1Lo + new NcoState(state.CarrierCycles(Band.L1), state.DopplerL1Hz);
                NcoState l2 = l2Lo + new NcoState(state.CarrierCycles(Band.L2), state.DopplerL1Hz * (Signal.L2Hz / Signal.L1Hz));
                double l1Delay = state.GroupDelaySeconds(Band.L1), l2Delay = state.GroupDelaySeconds(Band.L2);
                products.Tones.Add(new FastTones(
                    l1 + l2,
                    l1 - l2,
                    new NcoState(-(l1Delay + l2Delay) / 2, -state.DelayRate) * Signal.ChipHz,
                    Math.Sqrt(state.L1.PCn0Hz * state.L2.PCn0Hz) / Info.RateHz,
                    l2Delay - l1Delay));
                if (asked.Mode != ReceiverMode.Codeless && !jumped && (all || satellite.System == GnssSystem.Gps))
                {
                    ca.Add(middle, satellite, seconds - l1Delay, l1, state.L1.OpenCn0Hz);
                }

                if (all)
                {
                    signals.Add(new FastSignal(satellite, seconds - l1Delay, l1, l2, state, sky.Transmission(satellite)));
                }
            }

            yield return new Frame(scenario.SampleAt(index * FrameSeconds), middle)
            {
                Products = products,
                Master = ca.Take() with { Jumped = jumped },
                Samples = all ? new FastCodes(model, signals) : null,
            };
        }
    }

    private static NcoState Lo(Tuner tuner, double seconds) => new(tuner.PhaseCycles + tuner.LoErrorHz * seconds, tuner.LoErrorHz);
}
