using CodelessSdr.Gps;

namespace CodelessSdr.Ephemerides;

/// <summary>Gives the message's 10-bit week number its era. The number comes round every 1024 weeks, or 19.6 years.</summary>
/// <param name="orbits">The user's navigation file, if there is one.</param>
/// <param name="computer">The computer's clock, which is read afresh each time, since a logger runs for months.</param>
internal sealed class WeekEra(Orbits? orbits, TimeProvider computer)
{
    public const int Weeks = 1024;

    /// <summary>A date this near to the message's week confirms an era. A clock that was never set does so one time in twenty.</summary>
    private const int ConfirmingWeeks = 26;

    /// <summary>A computer whose clock reads earlier than this has not been set.</summary>
    private static readonly GpsTime Written = GpsTime.FromCalendar(new DateTime(2026, 1, 1));

    private readonly int[] orbitWeeks = [.. orbits?.All.Select(ephemeris => ephemeris.Toe.Week).Distinct() ?? []];

    /// <summary>What the receiver's clock reads, if anything.</summary>
    public GpsTime? Clock { get; set; }

    /// <summary>The present, if the computer knows it.</summary>
    public GpsTime? Today => GpsTime.FromUtc(computer.GetUtcNow().UtcDateTime) is var now && now >= Written ? now : null;

    /// <summary>
    /// The full week: the one that the navigation file confirms, or else the clock. With neither it is a guess: the latest that is not
    /// in the future.
    /// </summary>
    public (int Week, bool Guessed) Resolve(int broadcastWeek)
    {
        foreach (int known in Clock is { } time ? [.. orbitWeeks, time.Week] : orbitWeeks)
        {
            if (Latest(broadcastWeek, known + ConfirmingWeeks) is int week && Math.Abs(week - known) <= ConfirmingWeeks)
            {
                return (week, false);
            }
        }

        return (Latest(broadcastWeek, Today?.Week + 1 ?? Written.Week + Weeks / 2), true);
    }

    private static int Latest(int broadcastWeek, int lastWeek) =>
        Math.Max(broadcastWeek, lastWeek - ((lastWeek - broadcastWeek) & (Weeks - 1)));
}
