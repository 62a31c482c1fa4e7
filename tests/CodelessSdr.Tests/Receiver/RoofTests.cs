using CodelessSdr.Cli.Processing;
using CodelessSdr.Ionosphere;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Receiver;

/// <summary>The receiver among reflections and fades, with no word of either.</summary>
public class RoofTests
{
    /// <summary>The roof's errors are 3 TECU RMS at 30°, and a few minutes show a part of that.</summary>
    [Test]
    public void A_run_gathers_its_multipath_for_the_report()
    {
        var history = new RunHistory();
        Trial.OnRoof(Skies.Named("roof") with { Seconds = 300 }, Trial.Auto).Epochs.ForEach(history.Add);
        Assert.That(Trial.Rms(history.PCodeMultipath.Cells.Select(cell => cell.Tecu)), Is.InRange(1, 5));
        Assert.That(history.OpenMultipath.Charts("L2C"), Has.One.Items);
    }

    /// <summary>The reflections are of the usual size, and a third of the sky has an S4 of 0.8.</summary>
    [Test, Explicit, Category("Slow")]
    public void Two_hours_of_reflections_and_fades()
    {
        Scenario roof = Skies.Named("roof");
        Scenario scenario = roof with { Seed = 4, Orbits = roof.Orbits! with { MultipathTecu = 5 } };
        var sky = new Sky(scenario);
        Trial trial = Trial.OnRoof(scenario, Trial.Auto);
        bool Fades(Scored row) => sky.FadesDeeply(SatelliteId.FromPrn(row.Prn));

        List<double> ratios = [];
        foreach ((string name, List<Scored> rows) in new[] { ("P(Y)", trial.Rows), ("L2C", trial.L2cRows) })
        {
            ratios.Add(Trial.Rms(rows.Select(row => row.Surprise)));
            TestContext.Out.WriteLine($"{name}: {ratios[^1]:F2} of their sigmas");
            foreach (IGrouping<bool, Scored> kind in rows.GroupBy(Fades))
            {
                TestContext.Out.WriteLine(
                    $"{name}, {(kind.Key ? "fading" : "quiet")}: {kind.Count()} rows in {Trial.TracksOf(kind).Count()} tracks, "
                    + $"half within {Robust.Median([.. kind.Select(row => Math.Abs(row.Row.Tec - row.BiasedTecu))]):F2} TECU, "
                    + $"{Trial.Rms(kind.Select(row => row.Surprise)):F2} of their sigmas");
            }
        }

        double given = ShareWithS4(trial, sky);
        TestContext.Out.WriteLine($"S4 in {given:P1} of the disturbed minutes");
        Assert.That(ratios, Is.All.InRange(0.6, 1.4));
        Assert.That(given, Is.AtLeast(0.9));
        Assert.That(trial.Rows.Select(row => row.Row.Marks & (RowMarks.LoDrift | RowMarks.Unaligned)), Is.All.EqualTo(default(RowMarks)));
    }

    /// <summary>Of the minutes in which a fading satellite is up from start to end, the share for which it has an S4.</summary>
    private static double ShareWithS4(Trial trial, Sky sky)
    {
        Scenario scenario = sky.Scenario;
        HashSet<(SatelliteId, int)> given =
        [
            .. from epoch in trial.Epochs
               from minute in epoch.ScintillationMinutes
               where minute.L1.S4.Total > 0
               select (minute.Satellite, (int)Math.Round((minute.End - scenario.Start) / 60)),
        ];
        IEnumerable<bool> disturbed =
            from minute in Enumerable.Range(1, (int)(scenario.Seconds / 60) - 1)
            where 60 * minute > scenario.DeepFades[0].StartSeconds
            from satellite in sky.Up(60 * minute).Intersect(sky.Up(60 * (minute - 1))).Where(sky.FadesDeeply)
            select given.Contains((satellite, minute));
        return disturbed.Average(has => has ? 1.0 : 0);
    }
}
