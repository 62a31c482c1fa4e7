using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Open;
using static System.FormattableString;

namespace CodelessSdr.Navigation;

/// <summary>Keeps time, orbits and place: from the user and the source at first, and from the navigation message once it comes.</summary>
internal sealed class Navigator(ReceiverOptions options, GpsTime? sourceStart, double frameSeconds, Action<string> warn)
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
    public GpsTime? Start { get; private set; } = options.Start ?? sourceStart;

    public bool TimeFromMessage { get; private set; }

    public Site? Site { get; private set; } = options.Site;

    public CaLock? Lock(int? number) => number is int key ? locks.GetValueOrDefault(key) : null;

    /// <summary>Takes in a frame. If the epoch's middle lies in it, that time is given too.</summary>
    public void Add(ToneFrame frame, double? middleSeconds)
    {
        foreach (CaMeasurement civil in frame.Civil)
        {
            CaLock held = Lock(civil.Lock) ?? (locks[civil.Lock] = new CaLock(civil, frameSeconds, Start));
            held.Latest = civil;
            held.Scintillation.AddPhase(civil.Carrier.Cycles, civil.Carrier.Hz, civil.Cn0Hz);
            if (middleSeconds is double middle)
            {
                held.MarkMiddle(frame.Seconds, middle);
            }
        }

        foreach (NavigationBit bit in frame.Bits)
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
    public Ephemeris? Orbit(int prn, GpsTime time) => decoded.Find(SatelliteId.Gps(prn), time) ?? options.Orbits?.Find(SatelliteId.Gps(prn), time);

    public (double AzimuthDegrees, double ElevationDegrees)? Direction(int? prn, double seconds) =>
        (prn, Start + seconds, Site) is (int known, GpsTime time, Site site) && Orbit(known, time) is Ephemeris orbit
            ? site.Look(orbit.SeenFrom(site.ToEcef(), time - orbit.Toe).LineOfSight)
            : null;

    /// <summary>Wraps up an epoch around its rows, each with the C/A lock that steered it.</summary>
    public Epoch Close(double seconds, List<(TecRow Row, int? Lock)> rows, ToneFrame? next)
    {
        List<RangeObservation> observations = [];
        foreach ((int number, CaLock held) in locks)
        {
            if (TimeFromMessage
                && held.Observe(Start!.Value, seconds, rows.Find(row => row.Lock == number).Row) is RangeObservation observation)
            {
                observations.Add(observation);
            }

            if (next?.FindCivil(number) is null)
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
        var epoch = new Epoch(seconds, time, [.. rows.Select(row => row.Row)])
        {
            TimeFromMessage = fromMessage,
            Site = Site,
            Observations = observations,
            NewEphemerides = fresh,
            Klobuchar = decoded.Klobuchar,
        };
        fresh = [];
        return epoch;
    }

    private static GpsTime WholeMilliseconds(GpsTime time) =>
        new((time.Ticks + TimeSpan.TicksPerMillisecond / 2) / TimeSpan.TicksPerMillisecond * TimeSpan.TicksPerMillisecond);

    private void CheckOrbits(GpsTime? time)
    {
        if (!warnedOfOrbits && (options.Orbits, time) is (Orbits given, GpsTime now) && given.Satellites.All(id => Orbit(id.Prn, now) is null))
        {
            warnedOfOrbits = true;
            warn($"The navigation file has no orbit for {now}, so it gives no directions or names. "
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
            warn($"{CaCode.Name(held.Prn)} says that its L2 P code carries no data. The data bits then do not cancel in the product, "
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
            warn(Invariant($"The navigation message shows that the time was {Math.Abs(wrong):F2} s {(wrong > 0 ? "ahead" : "behind")}. ")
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
            if (Orbit(observation.Prn, time) is Ephemeris orbit)
            {
                ranges.Add((orbit, observation.L1.PseudorangeMetres));
            }
        }

        if (PositionFix.Solve(time, ranges, decoded.Klobuchar ?? options.Orbits?.Klobuchar) is not PositionFix fix)
        {
            return;
        }

        fixDueSeconds = seconds + FixPauseSeconds;
        fixes = Math.Min(fixes + 1, MostFixes);
        meanPlace += (fix.Site.ToEcef() - meanPlace) * (1.0 / fixes);
        Site = options.Site ?? Gps.Site.FromEcef(meanPlace);
        if (fixes == 1 && (options.Site?.ToEcef() - meanPlace)?.Length is > 5000 and double apart)
        {
            warn(Invariant($"The given site is {apart / 1000:F0} km from the position fix ({fix.Site.LatitudeDegrees:F4}, ")
                + Invariant($"{fix.Site.LongitudeDegrees:F4}). Directions use the given one."));
        }

        Start = Math.Abs(fix.ClockLeadSeconds) > MostLeadSeconds ? WholeMilliseconds(Start.Value - fix.ClockLeadSeconds) : Start;
    }
}
