using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Signals;

public class SignalTests
{
    [Test]
    public void The_tones_are_the_sum_and_difference_of_the_carriers()
    {
        Assert.That(Signal.SumHz, Is.EqualTo(1575.42e6 + 1227.60e6));
        Assert.That(Signal.DifferenceHz, Is.EqualTo(1575.42e6 - 1227.60e6));
    }

    [Test]
    public void One_nanosecond_of_differential_delay_is_the_textbook_TEC() =>
        Assert.That(1e-9 / Signal.DelaySecondsPerTecu, Is.EqualTo(2.853351).Within(1e-6));

    [Test]
    public void GPS_time_leads_UTC_by_the_leap_seconds()
    {
        var utc = new DateTime(2024, 5, 10, 12, 0, 0, 500, DateTimeKind.Utc);
        GpsTime time = GpsTime.FromUtc(utc);
        Assert.That(time.ToString(), Is.EqualTo("2024-05-10T12:00:18.5"));
        Assert.That((time.Week, time.SecondsOfWeek, time.ToUtc()), Is.EqualTo((2313, 5 * 86_400 + 43_218.5, utc)));
        Assert.That(GpsTime.FromUtc(utc.ToLocalTime()), Is.EqualTo(time));
    }
}
