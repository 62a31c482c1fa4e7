using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.SemiCodeless;

/// <summary>Chooses the times and delays at which a satellite's P code is searched for, from the best that is known of the time.</summary>
internal sealed class SearchPlanner
{
    /// <summary>Signals take 67 to 86 ms to arrive, so one satellite's time gives every other's to within this.</summary>
    private const double TypicalFlightMilliseconds = 76, FlightSpreadMilliseconds = 22;

    /// <summary>The start is taken to be good to five minutes, with a margin for leap seconds.</summary>
    private const double StartErrorMilliseconds = 320_000;

    /// <summary>The most times that one search tries. With L2C they cover the start's whole error.</summary>
    private const int MostTimes = 430;

    /// <summary>Where the time is known, a search finds a product of about 11 dB-Hz. Around the start it takes a strong one.</summary>
    private const double DwellSeconds = 1.5, StartDwellSeconds = 0.5;

    /// <summary>With C/A this strong one frame finds P, so even the 32,000 times that bit edges leave can be tried, once.</summary>
    private const double StrongCaHz = 1.5e5;

    /// <summary>Trial delays lie this far apart, in chips or in samples, whichever is longer. That loses at most 2.5 dB.</summary>
    private const double DelayStepChips = 0.7, DelayStepSamples = 0.6;

    private readonly double[] delays;
    private readonly double frameSeconds;

    /// <summary>A typical satellite's time in the signal at the first sample, in milliseconds of the week.</summary>
    private double? origin;
    private bool proven;
    private int startSearches, timesSwept;
    private double startDueSeconds;

    public SearchPlanner(FrameLayout layout, GpsTime? start)
    {
        (LagWindow lags, frameSeconds) = (layout.Lags, layout.FrameSeconds);
        origin = start?.SecondsOfWeek * 1000 - TypicalFlightMilliseconds;
        double step = Math.Max(DelayStepChips / Signal.ChipHz, DelayStepSamples / lags.RateHz);
        int reach = (int)((lags.MaxDelaySeconds - lags.MinDelaySeconds) / step) + 1;
        delays =
        [
            .. Enumerable.Range(-reach, 2 * reach + 1).OrderBy(i => Math.Abs(i - 0.25)).Select(i => lags.UsualDelaySeconds + i * step)
                .Where(delay => delay > lags.MinDelaySeconds - step / 2 && delay < lags.MaxDelaySeconds + step / 2),
        ];
    }

    /// <summary>How far L2's carrier lies from where L1's puts it.</summary>
    public double OffsetHz { get; set; }

    /// <summary>Takes the time that a P-code lock proves, and says whether it was not proven before.</summary>
    public bool Prove(MasterMeasurement ca, long periodZero, double seconds)
    {
        (bool before, proven, origin) = (proven, true, periodZero + ca.Milliseconds - seconds * 1000);
        return !before;
    }

    /// <summary>An unknown number of samples may be missing, so the time is again only as good as a start.</summary>
    public void NoteJump() => (proven, startSearches, timesSwept, startDueSeconds) = (false, 0, 0, 0);

    /// <summary>A search at the time that another satellite or the message gives, or null if neither does.</summary>
    /// <param name="ca">The satellite's C/A signal.</param>
    /// <param name="time">What its own signals say.</param>
    /// <param name="seconds">The frame's time.</param>
    /// <param name="failures">The searches that have failed. Where the two sources disagree, they take turns.</param>
    public CodeSearch? AtKnownTime(MasterMeasurement ca, SatelliteTime time, double seconds, int failures)
    {
        long[] times = proven ? [.. time.Near(Guess(ca, seconds), FlightSpreadMilliseconds)] : [];
        if (time.FromMessage is long told && (times.Length == 0 || times.Contains(told) || failures % 2 == 1))
        {
            times = [told];
        }

        return times.Length == 0
            ? null
            : new CodeSearch(Technique.SemiCodeless, times.SelectMany(_ => delays, (zero, delay) => new CodeCell(zero, delay, OffsetHz)),
                frameSeconds, DwellSeconds);
    }

    /// <summary>A search around the start, or null if none is due or the satellite's signals leave too many times.</summary>
    /// <inheritdoc cref="AtKnownTime"/>
    public CodeSearch? AroundStart(MasterMeasurement ca, SatelliteTime time, double seconds, int failures)
    {
        if (origin is null || time.Ambiguity == 1 || seconds < startDueSeconds)
        {
            return null;
        }

        IEnumerable<long> times = time.Near(Guess(ca, seconds), StartErrorMilliseconds);
        if (time.FromLongCode is null && ca.Cn0Hz > StrongCaHz && timesSwept * time.Ambiguity < 2 * StartErrorMilliseconds)
        {
            timesSwept += MostTimes;
            return Search(times.Skip(timesSwept - MostTimes), delays[0], frameSeconds);
        }

        // These searches are costly and the message soon makes them needless, so they thin out quickly.
        startDueSeconds = seconds + Math.ScaleB(StartDwellSeconds, Math.Min(startSearches++, 8)) - StartDwellSeconds;
        return Search(times, delays[failures % delays.Length], StartDwellSeconds);
    }

    private CodeSearch Search(IEnumerable<long> times, double delaySeconds, double dwellSeconds) =>
        new(Technique.SemiCodeless, times.Take(MostTimes).Select(zero => new CodeCell(zero, delaySeconds, OffsetHz)), frameSeconds,
            dwellSeconds);

    private double Guess(MasterMeasurement ca, double seconds) => origin!.Value + seconds * 1000 - ca.Milliseconds;
}
