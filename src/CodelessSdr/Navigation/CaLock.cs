using CodelessSdr.Dsp;
using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Navigation;

/// <summary>What is known of one C/A lock beyond its latest frame: its message, its satellite's time and its scintillation.</summary>
internal sealed class CaLock(CaMeasurement first, double frameSeconds, GpsTime? hint)
{
    private const long TicksPerPeriod = TimeSpan.TicksPerMillisecond;

    /// <summary>
    /// The whole cycles that bring the carrier phase near the code range, and the clock's start that they were chosen under.
    /// </summary>
    private (double Cycles, GpsTime Start)? phaseOrigin;
    private bool inverted;
    private int? l2Track;

    public int Prn => Latest.Satellite.Prn;

    public LnavDecoder Decoder { get; } = new(first.Satellite, hint);

    public ScintillationMeter Scintillation { get; } = new(frameSeconds);

    public CaMeasurement Latest { get; set; } = first;

    /// <summary>The measurement at the middle of the latest epoch in which the lock held then.</summary>
    public (double Seconds, CaMeasurement Value)? Middle { get; private set; }

    /// <summary>The satellite's time at code period zero, once the message has told it.</summary>
    public GpsTime? PeriodZero { get; private set; }

    public void SetTime(GpsTime bitEnd, long endPeriod, bool bitsInverted)
    {
        var zero = new GpsTime(bitEnd.Ticks - endPeriod * TicksPerPeriod);
        phaseOrigin = zero == PeriodZero && bitsInverted == inverted ? phaseOrigin : null;
        (PeriodZero, inverted) = (zero, bitsInverted);
    }

    /// <summary>Carries the latest measurement, made at some time, to the epoch's middle.</summary>
    public void MarkMiddle(double frameMiddleSeconds, double seconds)
    {
        double ahead = seconds - frameMiddleSeconds, hz = Latest.Carrier.Hz;
        Middle = (seconds, Latest with
        {
            Carrier = Latest.Carrier + new NcoState(hz * ahead, 0),
            CodePeriods = Latest.CodePeriods + ahead * (1 + hz / Signal.L1Hz) / CaCode.PeriodSeconds,
        });
    }

    /// <summary>The code's delay at the epoch's middle: whole when both clocks are known, and otherwise modulo a millisecond.</summary>
    public double? DelaySeconds(GpsTime? start, double epochSeconds)
    {
        if (Middle is not var (seconds, value) || seconds != epochSeconds)
        {
            return null;
        }

        double delay = seconds - value.CodePeriods * CaCode.PeriodSeconds;
        return start - PeriodZero is double whole
            ? whole + delay
            : delay - CaCode.PeriodSeconds * Math.Floor(delay / CaCode.PeriodSeconds);
    }

    /// <summary>The observables at the epoch's middle. L2's are L1's plus what the product measured between the bands.</summary>
    public RangeObservation? Observe(GpsTime start, double epochSeconds, SecondBand? row)
    {
        const double LeastFlightSeconds = 0.04, MostFlightSeconds = 0.12, L2PerL1 = Signal.L2Hz / Signal.L1Hz;
        if (PeriodZero is null || Middle is not var (_, value)
            || DelaySeconds(start, epochSeconds) is not (double delay and > LeastFlightSeconds and < MostFlightSeconds))
        {
            return null;
        }

        // A step of the clock moves the code range, so it moves the phase alike.
        bool fresh = phaseOrigin is null;
        double carrier = (inverted ? 0.5 : 0) - value.Carrier.Cycles;
        (double whole, GpsTime since) = phaseOrigin ??= (Math.Round(delay * Signal.L1Hz - carrier), start);
        double cycles = carrier + whole + (start - since) * Signal.L1Hz;
        var l1 = new BandObservation(delay * Signal.SpeedOfLight, cycles, value.Carrier.Hz, 10 * Math.Log10(value.Cn0Hz), fresh);
        if (row is null)
        {
            return new RangeObservation(Prn, l1, null);
        }

        var l2 = new BandObservation(
            (delay + row.DelayNs * 1e-9) * Signal.SpeedOfLight,
            cycles * L2PerL1 - row.TecPhase * Signal.DelaySecondsPerTecu * Signal.L2Hz,
            l1.DopplerHz * L2PerL1,
            row.Cn0DbHz,
            fresh || l2Track != row.Track);
        l2Track = row.Track;
        return new RangeObservation(Prn, l1, l2);
    }
}
