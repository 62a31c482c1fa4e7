using CodelessSdr.Dsp;
using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Navigation;

/// <summary>What is known of a master's lock beyond its latest frame: its message, its satellite's time, and so its ranges.</summary>
/// <remarks>
/// A double holds a year of seconds only to 4 ns, which is over a metre. So whole ticks and code periods are subtracted as integers, and
/// only what is left becomes a double.
/// </remarks>
internal sealed class MasterLock(MasterMeasurement first, WeekEra era)
{
    private const long TicksPerPeriod = TimeSpan.TicksPerMillisecond, TicksPerWeek = GpsTime.SecondsPerWeek * TimeSpan.TicksPerSecond;

    /// <summary>From GPS overhead to QZSS on the horizon, with room for the clock's error.</summary>
    private const double LeastFlightSeconds = 0.04, MostFlightSeconds = 0.18;

    /// <summary>The whole cycles that bring the carrier phase near the code range, and the clock that they were chosen under.</summary>
    private (double Cycles, GpsTime Start, int Setting, bool Inverted)? phaseOrigin;

    /// <summary>The measurement at the middle of the latest epoch in which the lock held then.</summary>
    private (double Seconds, MasterMeasurement Value)? middle;

    /// <summary>The millisecond of the satellite's week at code period zero, by the message and by the P code.</summary>
    private long? zeroByMessage, zeroByPCode;
    private int? pTrack;
    private int? openTrack;

    public SatelliteId Satellite => Latest.Satellite;

    public LnavDecoder Decoder { get; } = new(first.Satellite, era);

    public SecondaryCodeTime SecondaryCodes { get; } = new(first.Satellite, first.Pair);

    public MasterMeasurement Latest { get; set; } = first;

    /// <summary>What the message said last.</summary>
    public LnavReading? Reading { get; private set; }

    /// <summary>When the P code's time was last put to the vote, in seconds from the first sample.</summary>
    public double ProvenSeconds { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether the satellite calls itself usable; null until it has said.</summary>
    public bool? Healthy => Reading?.Alert == true ? false : Reading?.Health is int bits ? Ephemeris.IsHealthy(Satellite, bits) : null;

    private double Flight => ReceiverClock.TypicalFlightSeconds(Satellite);

    private long? PeriodZero => zeroByPCode ?? zeroByMessage ?? SecondaryCodes.PeriodZero;

    /// <summary>Whether the carrier is tracked half a cycle off, once that is known.</summary>
    private bool? Inverted => Reading?.Inverted ?? SecondaryCodes.Inverted;

    /// <summary>Takes what the message said at the end of a code period, and gives the satellite's vote on the time.</summary>
    public TimeReport Take(LnavReading reading, long endPeriod, double seconds)
    {
        long? before = PeriodZero;
        zeroByMessage = WithinWeek((long)Math.Round(reading.SecondsOfWeek * 1000) - endPeriod);
        phaseOrigin = PeriodZero == before ? phaseOrigin : null;
        Reading = reading;
        double startOfWeek = reading.SecondsOfWeek + (Latest.Milliseconds - endPeriod) * Signal.Millisecond + Flight - seconds;
        return new TimeReport(Satellite, Latest.Lock, startOfWeek, seconds)
        {
            Start = reading.Week is int week ? GpsTime.FromWeek(week, startOfWeek) : null,
            Healthy = Healthy,
        };
    }

    /// <summary>Takes the millisecond of the week at code period zero from a P-code lock, and gives that as a vote.</summary>
    public TimeReport Prove(long millisecondOfWeek, double seconds)
    {
        phaseOrigin = WithinWeek(millisecondOfWeek) == PeriodZero ? phaseOrigin : null;
        (zeroByPCode, ProvenSeconds) = (WithinWeek(millisecondOfWeek), seconds);
        double startOfWeek = (millisecondOfWeek + Latest.Milliseconds) * Signal.Millisecond + Flight - seconds;
        return new TimeReport(Satellite, Latest.Lock, startOfWeek, seconds) { ByPCode = true };
    }

    /// <summary>Carries a frame's measurement to an instant nearby, taken to the tick at which it is dated.</summary>
    /// <param name="measured">The measurement.</param>
    /// <param name="frameSeconds">Its time.</param>
    /// <param name="roundingSeconds">What that double lacks of the exact time.</param>
    /// <param name="seconds">The instant.</param>
    public static MasterMeasurement Carry(MasterMeasurement measured, double frameSeconds, double roundingSeconds, double seconds)
    {
        (long whole, long ticks) = Math.DivRem(Ticks(seconds), TimeSpan.TicksPerSecond);
        double ahead = whole - frameSeconds + (double)ticks / TimeSpan.TicksPerSecond - roundingSeconds;
        double hz = measured.Carrier.Hz;
        return measured with
        {
            Carrier = measured.Carrier + new NcoState(hz * ahead, 0),
            Milliseconds = measured.Milliseconds + ahead * (1 + hz / Signal.L1Hz) / Signal.Millisecond,
        };
    }

    /// <summary>Notes the latest measurement, carried to the epoch's middle.</summary>
    public void MarkMiddle(double frameSeconds, double roundingSeconds, double epochSeconds) =>
        middle = (epochSeconds, Carry(Latest, frameSeconds, roundingSeconds, epochSeconds));

    /// <summary>The code's delay at the epoch's middle: whole when both clocks are known, and otherwise modulo a millisecond.</summary>
    public double? DelaySeconds(GpsTime? start, double epochSeconds) =>
        middle is var (seconds, value) && seconds == epochSeconds ? DelaySeconds(value, start, seconds) : null;

    /// <summary>L1's code range at the epoch's middle, once the satellite's time is known.</summary>
    public double? RangeMetres(GpsTime start, double epochSeconds, SecondBand? open) =>
        DelaySeconds(start, epochSeconds) is double delay && IsWhole(delay) ? Range(delay, open?.FirstLessMasterNs) : null;

    /// <summary>The satellite's own time at the epoch's middle, once it is known.</summary>
    public TransmitTime? TimeAt(double epochSeconds) =>
        PeriodZero is long zero && middle is var (seconds, value) && seconds == epochSeconds
            ? new TransmitTime(Satellite, (zero + value.Milliseconds) * Signal.Millisecond, value.Carrier.Hz, value.Cn0Hz)
            : null;

    /// <summary>The observables at a round time, from measurements of that instant. L2's are L1's plus those between the bands.</summary>
    public RangeObservation? Observe(MasterMeasurement value, RoundTime instant, SecondBand? p, SecondBand? open)
    {
        GpsTime start = instant.Start;
        double delay = DelaySeconds(value, start, instant.Seconds);
        if (!IsWhole(delay))
        {
            return null;
        }

        // A small step of the clock moves the code range, so it moves the phase alike.
        bool inverted = Inverted == true;
        bool faded = value.Fading || p?.Faded == true || open?.Faded == true;
        bool newArc = phaseOrigin?.Setting != instant.Setting || phaseOrigin?.Inverted != inverted;
        double carrier = (inverted ? 0.5 : 0) - value.Carrier.Cycles;
        phaseOrigin = newArc ? (Math.Round(delay * Signal.L1Hz - carrier), start, instant.Setting, inverted) : phaseOrigin;
        if (newArc || faded)
        {
            pTrack = openTrack = null;
        }

        double cycles = carrier + phaseOrigin!.Value.Cycles + (start - phaseOrigin.Value.Start) * Signal.L1Hz;
        var l1 = new BandObservation(
            Range(delay, open?.FirstLessMasterNs), cycles, value.Carrier.Hz, 10 * Math.Log10(value.Cn0Hz), newArc || faded);
        BandObservation? l2 = OnSecondBand(l1, p, SignalPair.P1P2, ref pTrack);
        double? p1 = p?.FirstLessMasterNs is double late ? Range(delay, late) : null;
        return new RangeObservation(Satellite, l1, l2)
        {
            P1Metres = p1,
            P2 = (l2, p1 - l1.PseudorangeMetres) is ({ } known, double metres)
                ? known with { PseudorangeMetres = known.PseudorangeMetres + metres, Cn0DbHz = p!.L2Cn0DbHz ?? p.Cn0DbHz }
                : null,
            Pair = value.Pair,
            Second = OnSecondBand(l1, open, value.Pair.Signals, ref openTrack),
            HalfCycleUnknown = Inverted is null,
        };
    }

    /// <summary>An aided channel's narrow correlator has the better range, and above all in reflections, so its offset is added.</summary>
    private static double Range(double delaySeconds, double? lateNs) => (delaySeconds + (lateNs ?? 0) * 1e-9) * Signal.SpeedOfLight;

    /// <summary>Whether a delay is a signal's whole flight. One that is known only modulo a millisecond is far too short.</summary>
    private static bool IsWhole(double delaySeconds) => delaySeconds is > LeastFlightSeconds and < MostFlightSeconds;

    private static long Ticks(double seconds) => (new GpsTime(0) + seconds).Ticks;

    private static long WithinWeek(long milliseconds) =>
        (milliseconds * TicksPerPeriod % TicksPerWeek + TicksPerWeek) % TicksPerWeek / TicksPerPeriod;

    /// <summary>Ticks less the nearest whole number of weeks, in seconds.</summary>
    private static double NearestSeconds(long ticks) =>
        (double)(ticks - (long)Math.Round((double)ticks / TicksPerWeek) * TicksPerWeek) / TimeSpan.TicksPerSecond;

    private static BandObservation? OnSecondBand(BandObservation l1, SecondBand? band, SignalPair signals, ref int? track)
    {
        double perL1 = signals.Second.Hz / signals.First.Hz;
        if (band is null)
        {
            return null;
        }

        (bool newArc, track) = (track != band.Track, band.Track);
        return new BandObservation(
            l1.PseudorangeMetres + band.DelayNs * 1e-9 * Signal.SpeedOfLight,
            l1.PhaseCycles * perL1 - band.TecPhase * signals.DelaySecondsPerTecu * signals.Second.Hz,
            l1.DopplerHz * perL1,
            band.Cn0DbHz,
            newArc);
    }

    private double DelaySeconds(MasterMeasurement value, GpsTime? start, double seconds)
    {
        double periods = Math.Floor(value.Milliseconds);
        double rest = (value.Milliseconds - periods) * Signal.Millisecond;
        long ticks = Ticks(seconds) - (long)periods * TicksPerPeriod;
        if (start?.Ticks - PeriodZero * TicksPerPeriod is long lead)
        {
            return NearestSeconds(ticks + lead) - rest;
        }

        double delay = (double)(ticks % TicksPerPeriod) / TimeSpan.TicksPerSecond - rest;
        return delay - Signal.Millisecond * Math.Floor(delay / Signal.Millisecond);
    }
}
