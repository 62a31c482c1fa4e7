using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>One channel's unbroken stretch on a calibration source.</summary>
internal sealed class CalibrationTrack(Observable observable, SignalPair signals, ArcAverages averages)
{
    public Observable Observable => observable;

    public SignalPair Signals => signals;

    public ArcAverages Averages => averages;

    public double DopplerL1Hz { get; set; }
}

/// <summary>Averages every channel apart, so that a calibration has each technique and not only the one that gives the rows.</summary>
internal sealed class CalibrationTracks(double epochSeconds)
{
    /// <summary>So many ended tracks are kept. A source that breaks more often is none to calibrate on.</summary>
    private const int KeptEnded = 1000;

    private readonly MultipathSurvey cable = new(0, null);
    private readonly Dictionary<ChannelId, CalibrationTrack> live = [];
    private readonly Queue<CalibrationTrack> ended = [];

    public IReadOnlyList<CalibrationTrack> All => [.. ended, .. live.Values];

    /// <summary>Adds an epoch's channels, of which some showed a fault in it.</summary>
    public void Add(IReadOnlyList<ChannelEpoch> channels, IEnumerable<ChannelId> faulty)
    {
        foreach (ChannelEpoch channel in channels)
        {
            bool sound = !faulty.Contains(channel.Id) && TryAdd(channel);
            if ((!sound || channel.End is not null) && live.Remove(channel.Id, out CalibrationTrack? track))
            {
                ended.Enqueue(track);
            }
        }

        while (ended.Count > KeptEnded)
        {
            ended.Dequeue();
        }
    }

    private bool TryAdd(ChannelEpoch channel)
    {
        if (channel.Measurement is not Measurement now)
        {
            return true;
        }

        if (!live.TryGetValue(channel.Id, out CalibrationTrack? track))
        {
            track = new CalibrationTrack(Observable.Of(now, channel.Satellite), now.Signals, new ArcAverages(cable, epochSeconds));
            live[channel.Id] = track;
        }

        track.DopplerL1Hz = now.DopplerL1Hz;
        return track.Averages.TryAdd(now, double.NaN, default);
    }
}
