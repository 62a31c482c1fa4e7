using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Navigation;

/// <summary>
/// The time of a satellite whose message is not read. The second signal's secondary code gives it modulo that code's period, and the
/// receiver's clock the rest. The first signal's secondary code then shows which way up its carrier is tracked.
/// </summary>
internal sealed class SecondaryCodeTime(SatelliteId satellite, OpenPair pair)
{
    /// <summary>Signals take 72 to 140 ms, from medium and from geosynchronous orbits. This is the middle.</summary>
    private const double MiddleFlightMilliseconds = 106;

    /// <summary>The symbols that must agree, more than those that disagree, for the polarity to be known.</summary>
    private const int LeastVotes = 10;

    private int votes;

    /// <summary>The millisecond of the week at which the master's count began.</summary>
    public long? PeriodZero { get; private set; }

    /// <summary>Whether the carrier is tracked half a cycle off, once that is known.</summary>
    public bool? Inverted => Math.Abs(votes) < LeastVotes ? null : votes < 0;

    /// <summary>Takes an aided channel's frame, and the receiver's time then in seconds of the week.</summary>
    public void Add(in PairMeasurement measured, double secondsOfWeek)
    {
        int period = pair.Second.LongMilliseconds;
        double guess = secondsOfWeek / Signal.Millisecond - MiddleFlightMilliseconds - measured.Master.Milliseconds;
        PeriodZero = measured.PeriodZero + period * (long)Math.Round((guess - measured.PeriodZero) / period);
    }

    public void Add(NavigationBit symbol)
    {
        if (PeriodZero is long zero && pair.First.Acquired.Secondary is not null)
        {
            votes = Math.Clamp(votes + (Agrees(satellite, pair.First, zero, symbol) ? 1 : -1), -2 * LeastVotes, 2 * LeastVotes);
        }
    }

    /// <summary>Whether a symbol is the chip that a signal's secondary code has then, if the master's count began at a time.</summary>
    public static bool Agrees(SatelliteId satellite, OpenSignal signal, long periodZero, NavigationBit symbol)
    {
        SpreadingCode code = signal.Acquired.Secondary!;
        long end = periodZero + symbol.EndPeriod - satellite.System.SecondsBehindGps() * 1000;
        int chip = (int)(((end / signal.ShortMilliseconds - 1) % code.Length + code.Length) % code.Length);
        return symbol.Value == (PackedBits.Bit(code.Bits(satellite), chip) == 1);
    }
}
