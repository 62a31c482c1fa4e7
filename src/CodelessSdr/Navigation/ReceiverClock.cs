using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Navigation;

/// <summary>What one locked satellite says of the time.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Lock">The lock that it was read under.</param>
/// <param name="StartOfWeekSeconds">The time of week of the first sample, if the signal took a typical time to arrive.</param>
/// <param name="Seconds">When it said so, in seconds from the first sample.</param>
internal sealed record TimeReport(SatelliteId Satellite, int Lock, double StartOfWeekSeconds, double Seconds)
{
    /// <summary>The time of the first sample, once the message has given the week.</summary>
    public GpsTime? Start { get; init; }

    /// <summary>Whether the satellite calls itself usable; null until it has said.</summary>
    public bool? Healthy { get; init; }

    /// <summary>
    /// It comes from a lock on the P code, which is different at every instant of the week, rather than from the message.
    /// </summary>
    public bool ByPCode { get; init; }

    public (int Lock, bool ByPCode) Key => (Lock, ByPCode);
}

/// <summary>
/// The time of the first sample: as given at first, and then as the satellites vote. They vote on the time of week, which comes after
/// 6 s, and those that agree on it vote on the week, which can take 30 s more.
/// </summary>
internal sealed class ReceiverClock(GpsTime? given, WeekEra era, Action<ReceiverEvent> raise)
{
    /// <summary>Any one satellite tells the time to within this, since its signal's flight is not known.</summary>
    private const double FlightSpreadSeconds = 0.02;

    /// <summary>Longer than any flight, and shorter than any error in a message, which counts in steps of 6 s.</summary>
    private const double AgreeingSeconds = 0.5;

    /// <summary>A satellite that has not been read for this long has no vote.</summary>
    private const double StaleSeconds = 60;

    /// <summary>
    /// Until the message gives the week, a clock that has the time of week right to this is believed to have the week right.
    /// </summary>
    private const double TrustedClockSeconds = 900;

    /// <summary>A lone satellite that has yet to say that it is healthy may correct what an ordinary computer's clock is off by.</summary>
    private const double LoneCorrectionSeconds = 10;

    /// <summary>The clock is stepped, by whole milliseconds, when a position fix shows it farther off than this.</summary>
    private const double MostLeadSeconds = 0.002;

    /// <summary>A subframe and a word, in which every satellite that can be read is heard. After it the silent ones abstain.</summary>
    private const double PollSeconds = 7;

    /// <summary>
    /// One sound satellite outvotes two that are unhealthy or were outvoted before, and one of those alone decides nothing.
    /// </summary>
    private const int SoundVotes = 3, SuspectVotes = 1, LeastVotes = 2;

    /// <summary>One P-code lock outvotes every message in the sky.</summary>
    private const int PCodeVotes = 1000;

    /// <summary>A time with this many reports behind it is never taken back, only replaced.</summary>
    private const int ConfirmingReports = 4;

    private readonly Dictionary<(int, bool), TimeReport> reports = [];
    private readonly HashSet<SatelliteId> outvoted = [];
    private readonly HashSet<(int, bool)> backers = [];
    private double? timePollSeconds, weekPollSeconds;
    private bool weekFromMessage;

    public GpsTime? Start { get; private set; } = era.Clock = given;

    public bool FromMessage { get; private set; }

    /// <summary>The latest time that the signals set.</summary>
    public ClockSetting Setting { get; private set; }

    /// <summary>A signal takes 67 to 86 ms from GPS, and 108 to 147 ms from QZSS.</summary>
    public static double TypicalFlightSeconds(SatelliteId satellite) => satellite.System == GnssSystem.Gps ? 0.076 : 0.127;

    public bool IsOutvoted(SatelliteId satellite) => outvoted.Contains(satellite);

    /// <summary>Takes a lock's latest report, and counts the votes of all that are held.</summary>
    public void Hear(TimeReport report, IReadOnlyCollection<int> heldLocks)
    {
        reports[report.Key] = report;
        double seconds = report.Seconds;
        foreach (TimeReport ended in reports.Values.Where(one => !heldLocks.Contains(one.Lock) || seconds - one.Seconds > StaleSeconds))
        {
            reports.Remove(ended.Key);
        }

        if (Poll([.. reports.Values], heldLocks.Count, AheadInWeek, seconds, ref timePollSeconds) is not { } agreed)
        {
            return;
        }

        List<TimeReport> dated = agreed.FindAll(one => one.Start is not null);
        List<TimeReport>? week = Poll(dated, Satellites(agreed), Ahead, seconds, ref weekPollSeconds);
        if (week is null && dated.Exists(one => Math.Abs(Ahead(one, dated[0])) > AgreeingSeconds))
        {
            return;
        }

        agreed.RemoveAll(one => week is not null && one.Start is not null && !week.Contains(one));
        NameDissenters(agreed);

        if ((week?[0].Start ?? Start)?.Nearest(MeanStartOfWeek(agreed)) is not GpsTime told)
        {
            return;
        }

        double shift = Math.Abs(told - Start ?? 0);
        bool lone = agreed is [{ Healthy: null, ByPCode: false }];
        if (week is not null || shift < (lone ? LoneCorrectionSeconds : TrustedClockSeconds))
        {
            Set(told, agreed, week is not null, seconds);
        }
    }

    /// <summary>Takes how far a position fix shows the clock to lead GPS time.</summary>
    public void Steer(double leadSeconds) =>
        Start = Math.Abs(leadSeconds) > MostLeadSeconds ? (Start!.Value - leadSeconds).WholeMilliseconds : Start;

    /// <summary>Samples are missing, so the clock may be off until the message has been read again.</summary>
    public void Break()
    {
        reports.Clear();
        (FromMessage, timePollSeconds, weekPollSeconds) = (false, null, null);
    }

    /// <summary>How far one report's time of week is ahead of another's.</summary>
    private static double AheadInWeek(TimeReport report, TimeReport other) =>
        Math.IEEERemainder(report.StartOfWeekSeconds - other.StartOfWeekSeconds, GpsTime.SecondsPerWeek);

    private static double Ahead(TimeReport report, TimeReport other) => report.Start - other.Start ?? AheadInWeek(report, other);

    /// <summary>The mean of what the GPS satellites say, whose flights are known best, or of the others if there is none.</summary>
    private static double MeanStartOfWeek(List<TimeReport> agreed) => agreed[0].StartOfWeekSeconds
        + agreed.GroupBy(one => one.Satellite.System).MinBy(system => system.Key)!.Average(one => AheadInWeek(one, agreed[0]));

    private static int Satellites(List<TimeReport> reports) => reports.DistinctBy(one => one.Lock).Count();

    private int Votes(TimeReport report) =>
        report.ByPCode ? PCodeVotes : report.Healthy == false || IsOutvoted(report.Satellite) ? SuspectVotes : SoundVotes;

    /// <summary>The reports that win, or null while the silent could still outvote them. The clock's own time breaks a tie.</summary>
    private List<TimeReport>? Poll(
        List<TimeReport> heard, int voters, Func<TimeReport, TimeReport, double> ahead, double seconds, ref double? openedSeconds)
    {
        openedSeconds = heard.Count == 0 ? null : openedSeconds ?? seconds;
        List<(List<TimeReport> Members, double Votes)> groups = [];
        for (List<TimeReport> rest = [.. heard]; rest is [var first, ..];)
        {
            List<TimeReport> members = rest.FindAll(one => Math.Abs(ahead(one, first)) < AgreeingSeconds);
            groups.Add((members, members.Sum(Votes) + (NearTheClock(first) ? 0.5 : 0)));
            rest.RemoveAll(members.Contains);
        }

        groups.Sort((a, b) => b.Votes.CompareTo(a.Votes));
        int silent = seconds - openedSeconds < PollSeconds ? voters - Satellites(heard) : 0;
        return groups is [var best, ..] && best.Votes >= LeastVotes && best.Votes > groups.ElementAtOrDefault(1).Votes + silent * SoundVotes
            ? best.Members
            : null;
    }

    private bool NearTheClock(TimeReport report) => Start is { } start
        && Math.Abs((report.Start ?? start.Nearest(report.StartOfWeekSeconds)) - start)
            < (FromMessage ? AgreeingSeconds : LoneCorrectionSeconds);

    private void NameDissenters(List<TimeReport> agreed)
    {
        foreach (TimeReport report in reports.Values)
        {
            // One that was outvoted must give the right week too before it is believed again.
            if (agreed.Contains(report) && report.Start is not null)
            {
                outvoted.Remove(report.Satellite);
            }
            else if (!agreed.Contains(report) && !report.ByPCode && outvoted.Add(report.Satellite))
            {
                double ahead = Ahead(report, agreed.Find(one => one.Start is not null) ?? agreed[0]);
                raise(new SatelliteOutvoted(report.Satellite, ahead, Satellites(agreed)));
            }
        }
    }

    private void Set(GpsTime told, List<TimeReport> agreed, bool withWeek, double seconds)
    {
        double? error = Start - told;
        bool corrects = error is not (> -FlightSpreadSeconds and < FlightSpreadSeconds);
        if (corrects && error is double wrong)
        {
            raise(new TimeCorrected(wrong, seconds, ByPCode: !withWeek && agreed.TrueForAll(one => one.ByPCode)));
        }

        if (withWeek && (corrects || !weekFromMessage))
        {
            CheckEra(told + seconds);
        }

        if (corrects || Setting.Number == 0)
        {
            // Otherwise the earlier time was right while it lasted, and samples have been lost since.
            bool wrongWeek = !weekFromMessage && error is < -TrustedClockSeconds or > TrustedClockSeconds;
            bool overturned = backers.All(key => reports.TryGetValue(key, out TimeReport? report) && !agreed.Contains(report));
            Setting = new ClockSetting(Setting.Number + 1, Setting.Number > 0 && (wrongWeek || overturned));
            backers.Clear();
        }

        backers.UnionWith(agreed.Take(ConfirmingReports - backers.Count).Select(one => one.Key));
        Start = (corrects ? told : Start!.Value).WholeMilliseconds;
        (FromMessage, weekFromMessage) = (true, weekFromMessage || withWeek);
        era.Clock = weekFromMessage ? Start + seconds : era.Clock;
    }

    private void CheckEra(GpsTime now)
    {
        if (era.Resolve(now.Week % WeekEra.Weeks).Guessed)
        {
            raise(new EraGuessed(now));
        }
        else if (now - era.Today > TimeSpan.SecondsPerDay)
        {
            raise(new DateInTheFuture(now));
        }
    }
}

/// <summary>One setting of the clock by the signals. Steps of a few milliseconds are not counted.</summary>
/// <param name="Number">It rises by one at each setting, from 0 before the first.</param>
/// <param name="PreviousWasWrong">The setting before this one was wrong for as long as it lasted, and so is all that it dated.</param>
internal readonly record struct ClockSetting(int Number, bool PreviousWasWrong);
