using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CsCheck;

namespace CodelessSdr.Tests.Ionosphere.Analysis;

public class DifferentialTecTests
{
    private static readonly PeriodBand Band = new(5, 30);

    /// <summary>The gain is that of fourth-order Butterworth filters run both ways. A delay would break the bound.</summary>
    [Test]
    public void A_wave_comes_out_with_the_gain_of_its_period_and_no_delay() =>
        Gen.Select(Gen.Double[2, 60], Gen.OneOfConst(5.0, 15, 30), Gen.Double[0, 7]).Check((minutes, interval, phase) =>
        {
            double gain = 1 / (1 + Math.Pow(minutes / 30, 8)) / (1 + Math.Pow(5 / minutes, 8));
            double Wave(double seconds) => Math.Sin(Math.Tau * seconds / 60 / minutes + phase);
            double[] dtec = DifferentialTec.Of(Arc(4, interval, Wave), Band);
            return Enumerable.Range(dtec.Length / 3, dtec.Length / 3).All(i => Math.Abs(dtec[i] - gain * Wave(i * interval)) < 0.02);
        });

    /// <summary>
    /// Slant TEC goes from 110 to 40 TECU and back as a satellite passes, and every seventh minute is missing. What is left must be small
    /// beside a tsunami's waves of 0.2 TECU.
    /// </summary>
    [Test]
    public void Neither_the_ends_of_a_pass_nor_its_gaps_make_waves([Values(1, 30)] int interval)
    {
        Sample[] arc = Arc(5, interval, seconds => 40 * SyntheticStation.SlantFactor(450, 88 * (seconds / 9000 - 1)));
        arc = Array.FindAll(arc, sample => (int)(sample.Time.SecondsOfWeek / 60) % 7 != 3);
        double[] dtec = DifferentialTec.Of(arc, PeriodBand.Usual);
        bool[] nearEnd = Array.ConvertAll(arc, sample => sample.Time - arc[0].Time < 900 || arc[^1].Time - sample.Time < 900);
        Assert.That(dtec.Select(double.IsNaN), Is.EqualTo(nearEnd));
        Assert.That(dtec.Where(double.IsFinite).Max(Math.Abs), Is.LessThan(0.2 / 5));
    }

    [Test]
    public void A_band_that_no_arc_can_show_is_empty_and_warned_of()
    {
        TecRun run = TecRun.Of([new SyntheticStation().Rinex()], options: new TecChainOptions { LongestPeriodMinutes = 60 });
        Assert.That(run.Rows.Select(row => row.Dtec), Is.All.NaN);
        Assert.That(run.Warnings, Has.One.Contains("dtec is empty"));
    }

    [TestCase(30, 5)]
    [TestCase(0, 30)]
    [TestCase(2, double.NaN)]
    public void Periods_that_are_no_band_are_refused(double shortest, double longest) => Assert.That(
        () => TecChain.Run([], new TecChainOptions { ShortestPeriodMinutes = shortest, LongestPeriodMinutes = longest }),
        Throws.TypeOf<InputException>().With.Message.Contains("the shorter first"));

    /// <summary>At 44°N 7°E the field dips by 60°, so the dip latitude is 41°. GPS time is 18 s ahead of UTC.</summary>
    [Test]
    public void Rows_tell_where_and_when_they_are_and_why_their_arc_began()
    {
        var station = new SyntheticStation { Hours = 1, Has = (_, _, epoch) => epoch is < 40 or >= 60 };
        TecRun run = TecRun.Of([station.Rinex(), station.Navigation()], options: new TecChainOptions { Method = BiasMethod.None });
        SlantRow top = run.Rows.MaxBy(row => row.Sight.ElevationDegrees)!;
        double utcHours = (top.Raw.Time - SyntheticStation.Start - 18) / 3600;
        Assert.That(top.PierceLocalHours, Is.EqualTo(utcHours + top.Sight.PierceLongitudeDegrees / 15).Within(1e-6));
        Assert.That(top.PierceDipLatitudeDegrees, Is.EqualTo(41 + top.Sight.PierceLatitudeDegrees - 44).Within(1.5));
        Assert.That(
            run.Rows.Where(row => row.Track.Satellite == top.Track.Satellite).Select(row => row.ArcStart).Where(word => word != ""),
            Is.EqualTo(new[] { "rise", "gap" }));
    }

    private static Sample[] Arc(double hours, double interval, Func<double, double> tecu) =>
    [
        .. Enumerable.Range(0, (int)(3600 * hours / interval))
            .Select(i => new Sample(GpsTime.FromWeek(2313, i * interval)) { TecPhase = 1e6 + tecu(i * interval) }),
    ];
}
