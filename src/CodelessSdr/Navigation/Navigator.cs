using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Navigation;

/// <summary>Keeps time, orbits and place: from the user and the source at first, and from the navigation message once it comes.</summary>
internal sealed class Navigator
{
    /// <summary>A standing antenna needs no more fixes than this, and a TCXO drifts by a tenth of a millisecond meanwhile.</summary>
    private const double FixPauseSeconds = 10;

    /// <summary>A P-code lock votes as often as a message does.</summary>
    private const double ProofPauseSeconds = LnavFields.SecondsPerSubframe;

    private readonly Orbits? given;
    private readonly Action<ReceiverEvent> raise;
    private readonly WeekEra era;
    private readonly ReceiverClock clock;
    private readonly SiteEstimator place;
    private readonly Dictionary<int, MasterLock> locks = [];
    private readonly Orbits decoded = new();
    private readonly HashSet<ReceiverEvent> raisedOnce = [];
    private readonly RoundTimes roundTimes;
    private RangeObserver observer = new();
    private List<Ephemeris> newEphemerides = [];
    private double fixDueSeconds;
    private bool warnedOfOrbits;

    public Navigator(GpsTime? statedStart, Site? statedSite, Orbits? orbits, RoundTimes roundTimes, Action<ReceiverEvent> raise)
    {
        given = orbits;
        this.roundTimes = roundTimes;
        this.raise = raise;
        era = new WeekEra(orbits, TimeProvider.System);
        clock = new ReceiverClock(statedStart, era, raise);
        place = new SiteEstimator(statedSite, raise);
    }

    /// <summary>What the receiver's clock read at the first sample.</summary>
    public GpsTime? Start => clock.Start;

    public Site? Site => place.Site;

    public MasterLock? Lock(int? number) => number is int key ? locks.GetValueOrDefault(key) : null;

    /// <summary>Takes in a frame. If the epoch's middle lies in it, that time is given too.</summary>
    public void Add(Frame frame, double? middleSeconds)
    {
        foreach (MasterMeasurement ca in frame.Master.Measurements)
        {
            MasterLock held = Lock(ca.Lock) ?? (locks[ca.Lock] = new MasterLock(ca, era));
            held.Latest = ca;
            if (middleSeconds is double middle)
            {
                held.MarkMiddle(frame.Seconds, frame.RoundingSeconds, middle);
            }
        }

        foreach (NavigationBit bit in frame.Master.Bits)
        {
            if (Lock(bit.Lock) is MasterLock held && bit.Words is LnavWords words)
            {
                LnavReading reading = held.Decoder.Read(words);
                clock.Hear(held.Take(reading, bit.EndPeriod, frame.Seconds), locks.Keys);
                Take(held.Satellite, reading, Start + frame.Seconds);
            }

            Lock(bit.Lock)?.SecondaryCodes.Add(bit);
        }

        foreach (PairMeasurement pair in frame.Pairs)
        {
            if (pair.ProvesTime)
            {
                Prove(pair.Master.Lock, pair.PeriodZero, frame.Seconds);
            }
            else if (!pair.Master.Pair.HasMessage && clock.FromMessage)
            {
                Lock(pair.Master.Lock)?.SecondaryCodes.Add(pair, (Start!.Value + frame.Seconds).SecondsOfWeek);
            }
        }

        if (clock.FromMessage && roundTimes.In(frame.Seconds, Start!.Value, clock.Setting.Number) is { } instant)
        {
            observer.Add(instant, frame);
        }
    }

    /// <summary>
    /// Takes the time of week that a P-code lock has proved: the millisecond of the week at a C/A lock's code period zero.
    /// </summary>
    public void Prove(int lockNumber, long millisecondOfWeek, double seconds)
    {
        if (Lock(lockNumber) is MasterLock held && seconds - held.ProvenSeconds >= ProofPauseSeconds)
        {
            clock.Hear(held.Prove(millisecondOfWeek, seconds), locks.Keys);
        }
    }

    /// <summary>Samples are missing, so the clock may be off until the message has been read again.</summary>
    public void Break()
    {
        locks.Clear();
        observer = new RangeObserver();
        clock.Break();
    }

    /// <summary>A satellite's ephemeris, as decoded or else from the user's file.</summary>
    public Ephemeris? Orbit(SatelliteId satellite, GpsTime time) => decoded.Find(satellite, time) ?? given?.Find(satellite, time);

    public (double AzimuthDegrees, double ElevationDegrees)? Direction(SatelliteId? satellite, double seconds) =>
        (satellite, Start + seconds, Site) is (SatelliteId known, GpsTime time, Site site) && Orbit(known, time) is Ephemeris orbit
            ? site.Look(orbit.SeenFrom(site.ToEcef(), time - orbit.Toe).LineOfSight)
            : null;

    /// <summary>A lock's code delay at an epoch's middle: whole once the signals have set the clock, and before that modulo 1 ms.</summary>
    public double? DelaySeconds(MasterLock? held, double seconds) => held?.DelaySeconds(IsTimed(held) ? Start : null, seconds);

    /// <summary>Wraps up an epoch with what was measured of L2.</summary>
    public NavigationEpoch Close(double seconds, List<SecondBand> bands, Frame? next)
    {
        TransmitTime[] times =
            [.. locks.Values.Where(held => !clock.IsOutvoted(held.Satellite)).Select(held => held.TimeAt(seconds)).OfType<TransmitTime>()];
        (RoundTime? instant, List<RangeObservation> observations) =
            observer.Close(seconds, bands, clock.Setting.Number, number => Lock(number) is { } held && IsTimed(held) ? held : null);
        GpsTime? time = Start + seconds;
        if (seconds >= fixDueSeconds && clock.FromMessage)
        {
            Locate(seconds, bands);
        }

        foreach (int ended in locks.Keys.Where(number => next?.Master.Find(number) is null))
        {
            locks.Remove(ended);
        }

        CheckOrbits(time);
        var epoch = new NavigationEpoch(time, clock.FromMessage, Site, observations, newEphemerides, decoded.Klobuchar)
        {
            ObservationTime = instant?.Time,
            Clock = clock.Setting,
            TransmitTimes = times,
            LeapSeconds = decoded.LeapSeconds,
        };
        newEphemerides = [];
        return epoch;
    }

    private bool IsTimed(MasterLock held) => clock.FromMessage && !clock.IsOutvoted(held.Satellite);

    private void RaiseOnce(ReceiverEvent raised)
    {
        if (raisedOnce.Add(raised))
        {
            raise(raised);
        }
    }

    private void CheckOrbits(GpsTime? time)
    {
        if (!warnedOfOrbits && (given, time) is (Orbits orbits, GpsTime now) && orbits.Satellites.All(id => Orbit(id, now) is null))
        {
            warnedOfOrbits = true;
            raise(new OrbitsMissing(now));
        }
    }

    private void Take(SatelliteId satellite, LnavReading reading, GpsTime? now)
    {
        if (reading.Alert)
        {
            RaiseOnce(new SatelliteAlert(satellite));
        }

        // An ephemeris is dated by its satellite's own time.
        if (reading.Ephemeris is Ephemeris ephemeris && !clock.IsOutvoted(satellite) && decoded.Add(ephemeris))
        {
            newEphemerides.Add(ephemeris);
            decoded.ForgetBefore(clock.FromMessage ? now!.Value : default);
        }

        // QZSS always says that it has no data on P, and its ionosphere terms are for its own region.
        if (satellite.System != GnssSystem.Gps || clock.IsOutvoted(satellite))
        {
            return;
        }

        (decoded.Klobuchar, decoded.LeapSeconds) = (reading.Klobuchar ?? decoded.Klobuchar, reading.LeapSeconds ?? decoded.LeapSeconds);
        if (reading.L2PDataOff == true)
        {
            RaiseOnce(new L2PDataOff(satellite));
        }

        if (clock.FromMessage && now is GpsTime time && reading.LeapSeconds?.At(time) is int broadcast
            && GpsTime.LeapSecondsAt(time.ToUtc()) is int builtIn && broadcast != builtIn)
        {
            RaiseOnce(new LeapSecondsDiffer(broadcast, builtIn));
        }
    }

    /// <summary>Other systems' ranges have biases of their own against GPS's, so they stay out of the position.</summary>
    private void Locate(double seconds, List<SecondBand> bands)
    {
        GpsTime time = Start!.Value + seconds;
        IEnumerable<(Ephemeris, double)> ranges =
            from held in locks.Values
            where IsTimed(held) && held.Healthy != false && held.Latest.Pair.HasMessage
            let orbit = Orbit(held.Satellite, time)
            let metres = held.RangeMetres(Start.Value, seconds, SecondBand.Find(bands, held.Latest.Lock, open: true))
            where orbit is not null && metres is not null
            orderby held.Satellite
            select (orbit, metres.Value);
        if (PositionFix.Solve(time, ranges, decoded.Klobuchar ?? given?.Klobuchar) is PositionFix fix)
        {
            fixDueSeconds = seconds + FixPauseSeconds;
            place.Add(fix, seconds);
            clock.Steer(fix.ClockLeadSeconds);
        }
    }
}
