using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using static System.FormattableString;

namespace CodelessSdr.Navigation;

/// <summary>Keeps time, orbits and place: from the user and the source at first, and from the navigation message once it comes.</summary>
internal sealed class Navigator(GpsTime? statedStart, Site? statedSite, Orbits? orbits, double frameSeconds, Action<ReceiverEvent> raise)
{
    /// <summary>A signal takes 67 to 86 ms to arrive, so any one satellite tells the time to within this of a typical flight.</summary>
    private const double TypicalFlightSeconds = 0.076, FlightSpreadSeconds = 0.02;

    /// <summary>
    /// Until the message gives the week, a clock that has the time of week right to this is believed to have the week right.
    /// </summary>
    private const double TrustedClockSeconds = 900;

    /// <summary>The clock is stepped, by whole milliseconds, when a fix shows it farther off than this.</summary>
    private const double MostLeadSeconds = 0.002;

    /// <summary>The place is the mean of this many fixes, one each pause. The antenna is taken to stand still.</summary>
    private const int MostFixes = 1000;
    private const double FixPauseSeconds = 10;

    private readonly Dictionary<int, CaLock> locks = [];
    private readonly Orbits decoded = new();
    private readonly HashSet<int> warnedOfData = [];
    private List<Ephemeris> fresh = [];
    private Ecef meanPlace;
    private int fixes;
    private double fixDueSeconds;
    private bool warnedOfOrbits;

    /// <summary>What the receiver's clock read at the first sample.</summary>
    public GpsTime? Start { get; private set; } = statedStart;

    public bool TimeFromMessage { get; private set; }

    public Site? Site => statedSite ?? (fixes > 0 ? Gps.Site.FromEcef(meanPlace) : null);

    public CaLock? Lock(int? number) => number is int key ? locks.GetValueOrDefault(key) : null;

    /// <summary>Takes in a frame. If the epoch's middle lies in it, that time is given too.</summary>
    public void Add(Frame frame, double? middleSeconds)
    {
        foreach (CaMeasurement ca in frame.Ca.Measurements)
        {
            CaLock held = Lock(ca.Lock) ?? (locks[ca.Lock] = new CaLock(ca, frameSeconds, Start));
            held.Latest = ca;
            held.Scintillation.AddPhase(ca.Carrier.Cycles, ca.Carrier.Hz, ca.Cn0Hz);
            if (middleSeconds is double middle)
            {
                held.MarkMiddle(frame.Seconds, middle);
            }
        }

        foreach (NavigationBit bit in frame.Ca.Bits)
        {
            if (Lock(bit.Lock) is CaLock held)
            {
                held.Scintillation.AddIntensity(bit.Intensity);
                if (held.Decoder.Push(bit.Value) is LnavReading reading)
                {
                    Take(held, bit, reading, frame.Seconds);
                }
            }
        }
    }

    /// <summary>Samples are missing, so the clock may be off until the message has been read again.</summary>
    public void Break()
    {
        locks.Clear();
        TimeFromMessage = false;
    }

    /// <summary>A satellite's ephemeris, as decoded or else from the user's file.</summary>
    public Ephemeris? Orbit(SatelliteId satellite, GpsTime time) => decoded.Find(satellite, time) ?? orbits?.Find(satellite, time);

    public (double AzimuthDegrees, double ElevationDegrees)? Direction(SatelliteId? satellite, double seconds) =>
        (satellite, Start + seconds, Site) is (SatelliteId known, GpsTime time, Site site) && Orbit(known, time) is Ephemeris orbit
            ? site.Look(orbit.SeenFrom(site.ToEcef(), time - orbit.Toe).LineOfSight)
            : null;

    /// <summary>Wraps up an epoch with what was measured of L2.</summary>
    public NavigationEpoch Close(double seconds, List<SecondBand> bands, Frame? next)
    {
        List<RangeObservation> observations = [];
        foreach ((int number, CaLock held) in locks)
        {
            SecondBand? l2 = bands.Find(band => band.Lock == number && band.Technique != Technique.L2c);
            if (TimeFromMessage && held.Observe(Start!.Value, seconds, l2) is RangeObservation observation)
            {
                observations.Add(observation);
            }

            if (next?.Ca.Find(number) is null)
            {
                locks.Remove(number);
            }
        }

        observations.Sort((a, b) => a.Prn.CompareTo(b.Prn));
        GpsTime? time = Start + seconds;
        bool fromMessage = TimeFromMessage;
        if (observations.Count >= 4 && seconds >= fixDueSeconds)
        {
            Locate(seconds, observations);
        }

        CheckOrbits(time);
        var epoch = new NavigationEpoch(time, fromMessage, Site, observations, fresh, decoded.Klobuchar);
        fresh = [];
        return epoch;
    }

    private static GpsTime WholeMilliseconds(GpsTime time) =>
        new((time.Ticks + TimeSpan.TicksPerMillisecond / 2) / TimeSpan.TicksPerMillisecond * TimeSpan.TicksPerMillisecond);

    private void Warn(string text) => raise(new InputWarning(text));

    private void CheckOrbits(GpsTime? time)
    {
        if (!warnedOfOrbits && (orbits, time) is (Orbits given, GpsTime now) && given.Satellites.All(id => Orbit(id, now) is null))
        {
            warnedOfOrbits = true;
            Warn($"The navigation file has no orbit for {now}, so it gives no directions or names. "
                + "Check the time, or get that day's file.");
        }
    }

    private void Take(CaLock held, NavigationBit bit, LnavReading reading, double seconds)
    {
        decoded.Klobuchar = reading.Klobuchar ?? decoded.Klobuchar;
        if (reading.Ephemeris is Ephemeris ephemeris && decoded.Add(ephemeris))
        {
            fresh.Add(ephemeris);
            decoded.ForgetBefore(ephemeris.Transmitted);
        }

        if (reading.L2PDataOff == true && warnedOfData.Add(held.Prn))
        {
            Warn($"{CaCode.Name(held.Prn)} says that its L2 P code carries no data. The data bits then do not cancel in the product, "
                + "and it gives no TEC.");
        }

        GpsTime? now = Start + seconds;
        double? weeksAhead = (now?.SecondsOfWeek - reading.SecondsOfWeek) / GpsTime.SecondsPerWeek;
        int? week = reading.Week ?? (Math.Abs(Math.IEEERemainder(weeksAhead ?? 0.5, 1)) * GpsTime.SecondsPerWeek < TrustedClockSeconds
            ? now?.Week + (int)Math.Round(weeksAhead!.Value)
            : null);
        if (week is null)
        {
            return;
        }

        held.SetTime(WholeMilliseconds(GpsTime.FromWeek(week.Value, reading.SecondsOfWeek)), bit.EndPeriod, reading.Inverted);
        GpsTime implied = held.PeriodZero!.Value + (held.Latest.CodePeriods * CaCode.PeriodSeconds + TypicalFlightSeconds - seconds);
        double? error = Start - implied;
        if (error is double wrong && Math.Abs(wrong) >= FlightSpreadSeconds)
        {
            Warn(Invariant($"The navigation message shows that the time was {Math.Abs(wrong):F2} s {(wrong > 0 ? "ahead" : "behind")}. ")
                + Invariant($"`gps_time` is corrected from {seconds:F0} s on."));
        }

        Start = WholeMilliseconds(error is > -FlightSpreadSeconds and < FlightSpreadSeconds ? Start!.Value : implied);
        TimeFromMessage = true;
    }

    private void Locate(double seconds, List<RangeObservation> observations)
    {
        GpsTime time = Start!.Value + seconds;
        List<(Ephemeris, double)> ranges = [];
        foreach (RangeObservation observation in observations)
        {
            if (Orbit(SatelliteId.FromPrn(observation.Prn), time) is Ephemeris orbit)
            {
                ranges.Add((orbit, observation.L1.PseudorangeMetres));
            }
        }

        if (PositionFix.Solve(time, ranges, decoded.Klobuchar ?? orbits?.Klobuchar) is not PositionFix fix)
        {
            return;
        }

        fixDueSeconds = seconds + FixPauseSeconds;
        fixes = Math.Min(fixes + 1, MostFixes);
        meanPlace += (fix.Site.ToEcef() - meanPlace) * (1.0 / fixes);
        if (fixes == 1 && (statedSite?.ToEcef() - meanPlace)?.Length is > 5000 and double apart)
        {
            Warn(Invariant($"The given site is {apart / 1000:F0} km from the position fix ({fix.Site.LatitudeDegrees:F4}, ")
                + Invariant($"{fix.Site.LongitudeDegrees:F4}). Directions use the given one."));
        }

        Start = Math.Abs(fix.ClockLeadSeconds) > MostLeadSeconds ? WholeMilliseconds(Start.Value - fix.ClockLeadSeconds) : Start;
    }
}
