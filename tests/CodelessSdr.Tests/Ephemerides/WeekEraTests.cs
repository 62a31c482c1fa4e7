using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;

namespace CodelessSdr.Tests.Ephemerides;

public class WeekEraTests
{
    /// <summary>A week after the day of the start would be taken for one in the future, or for one 1024 weeks ago.</summary>
    [Test]
    public void Today_moves_on_while_a_logger_runs()
    {
        var computer = new FakeClock { Now = GpsTime.FromWeek(2450, 0) };
        var era = new WeekEra(null, computer);
        Assert.That(era.Today, Is.EqualTo(computer.Now));

        computer.Now = GpsTime.FromWeek(2460, 0);
        Assert.That(era.Today, Is.EqualTo(computer.Now));
        Assert.That(era.Resolve(2460 % WeekEra.Weeks).Week, Is.EqualTo(2460));
    }
}
