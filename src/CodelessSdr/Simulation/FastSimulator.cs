using CodelessSdr.Dsp;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Simulation;

/// <summary>
/// A sky as the correlators and the master channels would report it, worked out directly, for tests over hours and days. It skips the
/// sample rate, and with it quantisation, spurs, jammers, DC and the noise that satellites add to each other.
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
        return new FrameLayout(request.Lags, FrameSeconds, request.ChipLines) { Plan = scenario.Plan };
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
        var master = new FastMasterTracker(sky, model);
        Dictionary<SatelliteId, FastSatellite> satellites = sky.Satellites.ToDictionary(id => id, id => new FastSatellite(sky, model, id));
        FastSatellite[] up = [];
        double upUntil = 0;
        long dropped = 0;
        for (long index = 0; (index + 1) * FrameSeconds <= scenario.Seconds && !stop.IsCancellationRequested; index++)
        {
            double middle = (index + 0.5) * FrameSeconds;
            long lost = scenario.Drops.Count == 0 ? 0 : scenario.DroppedBefore(scenario.SampleAt(middle));
            double seconds = middle + lost / Info.RateHz;
            bool jumped = lost != dropped && master.LoseAll();
            dropped = lost;
            if (seconds >= upUntil)
            {
                upUntil = seconds + 1;
                up = [.. sky.Up(seconds).Union(sky.Up(upUntil)).Select(id => satellites[id])];
            }

            NcoState l1Lo = Lo(scenario.FrontEnd.L1, seconds) - new NcoState(seconds, 1) * asked.LoErrorHz;
            NcoState l2Lo = Lo(scenario.FrontEnd.L2, seconds);
            FastProducts? products = scenario.Plan.HasPCode ? model.Rent() : null;
            FastCodes? codes = all ? model.RentCodes() : null;
            foreach (FastSatellite satellite in up)
            {
                FastSignal signal = satellite.At(seconds, l1Lo, l2Lo);
                products?.Tones.Add(FastTones.Of(signal, Info.RateHz));
                codes?.Signals.Add(signal);
                if (asked.Mode != ReceiverMode.Codeless && !jumped && (all || signal.Satellite.System == GnssSystem.Gps))
                {
                    master.Add(middle, signal);
                }
            }

            yield return new Frame(scenario.SampleAt(index * FrameSeconds), middle)
            {
                Products = products,
                Master = master.Take() with { Jumped = jumped },
                Samples = codes,
            };
        }
    }

    private static NcoState Lo(Tuner tuner, double seconds) => new(tuner.PhaseCycles + tuner.LoErrorHz * seconds, tuner.LoErrorHz);
}
