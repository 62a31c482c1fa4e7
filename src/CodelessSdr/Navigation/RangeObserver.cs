using CodelessSdr.Tracking;

namespace CodelessSdr.Navigation;

/// <summary>
/// Makes the observables at round times. L1's are the master channels' at that very instant. The second band's are means over epochs, so
/// a round time waits for the first epoch whose middle is not before it, and they are interpolated between that epoch and the one before.
/// </summary>
internal sealed class RangeObserver
{
    /// <summary>Times are kept to 100 ns, so two that lie this near are one.</summary>
    private const double SameInstantSeconds = 1e-6;

    private readonly Queue<Sighting> waiting = [];
    private List<SecondBand> earlierBands = [];
    private double earlierSeconds = double.NegativeInfinity;

    /// <summary>Notes what the master channels measure at a round time, which lies in this frame.</summary>
    public void Add(RoundTime instant, Frame frame) => waiting.Enqueue(new Sighting(instant,
        [.. frame.Master.Measurements.Select(one => MasterLock.Carry(one, frame.Seconds, frame.RoundingSeconds, instant.Seconds))]));

    /// <summary>The latest round time up to an epoch's middle, with its observables, if one has passed since the epoch before.</summary>
    /// <param name="middleSeconds">The epoch's middle.</param>
    /// <param name="bands">What was measured of the second band in it.</param>
    /// <param name="setting">The number of the clock's setting. What an earlier one dated is left out.</param>
    /// <param name="timed">Gives a lock by its number, if it is held and its satellite's time is believed.</param>
    public (RoundTime? Instant, List<RangeObservation> Observations) Close(
        double middleSeconds, List<SecondBand> bands, int setting, Func<int, MasterLock?> timed)
    {
        Sighting? due = null;
        while (waiting.TryPeek(out Sighting? next) && next.Instant.Seconds < middleSeconds + SameInstantSeconds)
        {
            due = waiting.Dequeue();
        }

        List<RangeObservation> observations = [];
        foreach (MasterMeasurement master in due?.Instant.Setting == setting ? due.Masters : [])
        {
            SecondBand? Band(bool open) => At(due!.Instant.Seconds, SecondBand.Find(bands, master.Lock, open), middleSeconds);

            if (timed(master.Lock)?.Observe(master, due!.Instant, Band(open: false), Band(open: true)) is { } observation)
            {
                observations.Add(observation);
            }
        }

        earlierBands = bands;
        earlierSeconds = middleSeconds;
        observations.Sort((a, b) => a.Satellite.CompareTo(b.Satellite));
        return (observations.Count > 0 ? due!.Instant : null, observations);
    }

    /// <summary>A track's values at an instant up to its latest epoch's middle, or null if the track began after that instant.</summary>
    private SecondBand? At(double seconds, SecondBand? latest, double middleSeconds)
    {
        if (latest is null || middleSeconds - seconds < SameInstantSeconds)
        {
            return latest;
        }

        SecondBand? earlier = SecondBand.Find(earlierBands, latest.Lock, latest.IsOpen);
        if (earlier?.Track != latest.Track)
        {
            return null;
        }

        double share = (middleSeconds - seconds) / (middleSeconds - earlierSeconds);
        return latest with
        {
            DelayNs = double.Lerp(latest.DelayNs, earlier.DelayNs, share),
            TecPhase = double.Lerp(latest.TecPhase, earlier.TecPhase, share),
            Faded = latest.Faded || earlier.Faded,
        };
    }

    private sealed record Sighting(RoundTime Instant, MasterMeasurement[] Masters);
}
