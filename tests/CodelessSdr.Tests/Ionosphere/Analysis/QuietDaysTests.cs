using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Analysis;

namespace CodelessSdr.Tests.Ionosphere.Analysis;

public class QuietDaysTests
{
    private const int StepsPerDay = 96;

    [Test]
    public void A_storm_does_not_move_the_quiet_value_of_any_day()
    {
        List<Overhead> run = Run(days: 5);
        var quiet = new QuietDays(run);
        Assert.That(run.Select((each, step) => quiet.At(each.Time) - Usual(step)), Is.All.Zero.Within(1e-9));
    }

    [Test]
    public void Four_days_and_their_last_midnight_are_too_few()
    {
        List<Overhead> run = Run(days: 4);
        Assert.That(run.Select(each => new QuietDays(run).At(each.Time)), Is.All.NaN);
    }

    private static double Usual(int step) => 20 - 10 * double.CosPi(2.0 * step / StepsPerDay);

    /// <summary>The third day has twice the usual TEC.</summary>
    private static List<Overhead> Run(int days) =>
    [
        .. Enumerable.Range(0, days * StepsPerDay + 1)
            .Select(step => new Overhead(default(GpsTime) + 900 * step, Usual(step) * (step / StepsPerDay == 2 ? 2 : 1), 1)),
    ];
}
