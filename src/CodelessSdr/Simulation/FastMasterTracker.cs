using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Simulation;

/// <summary>What the master channels would report of a sky: it finds each satellite on L1, and keeps a channel while that holds.</summary>
internal sealed class FastMasterTracker(Sky sky, FastModel model)
{
    /// <summary>A signal is found from 36 dB-Hz.</summary>
    private const double FindCn0Hz = 4000;

    /// <summary>A satellite that is back this soon was in a fade.</summary>
    private const double FadeSeconds = 1;

    private readonly Dictionary<SatelliteId, FastMasterChannel> channels = [];
    private readonly List<MasterMeasurement> measurements = [];
    private readonly List<NavigationBit> bits = [];
    private int locks;
    private int lastHeld;

    /// <summary>Ends every lock, and says whether there were enough for a tracker to call that a jump.</summary>
    public bool LoseAll()
    {
        channels.Clear();
        return lastHeld >= 2;
    }

    /// <summary>The frame's result, from the satellites added since the last one.</summary>
    public MasterFrame Take()
    {
        var frame = new MasterFrame([.. measurements], [.. bits]);
        lastHeld = measurements.Count;
        measurements.Clear();
        bits.Clear();
        return frame;
    }

    /// <summary>Adds a satellite to the frame whose middle lies at some time of the recording.</summary>
    public void Add(double seconds, in FastSignal signal)
    {
        FastMasterChannel? channel = channels.GetValueOrDefault(signal.Satellite);
        double awaySeconds = seconds - channel?.HeldSeconds ?? double.PositiveInfinity;
        if (awaySeconds > 1.5 * model.FrameSeconds)
        {
            if (signal.First.Cn0Hz < FindCn0Hz)
            {
                return;
            }

            channel = channels[signal.Satellite] = new FastMasterChannel(sky, model, signal, ++locks);
            if (awaySeconds < FadeSeconds)
            {
                channel.ExpectFades();
            }
        }

        if (channel!.Track(seconds, signal, bits) is { } measurement)
        {
            measurements.Add(measurement);
        }
    }
}
