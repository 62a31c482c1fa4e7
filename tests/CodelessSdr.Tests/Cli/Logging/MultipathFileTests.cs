using CodelessSdr.Cli.Logging;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Tests.Cli.Logging;

public class MultipathFileTests
{
    [Test]
    public void What_was_learnt_is_read_back()
    {
        using var scratch = new Scratch();
        MultipathFile first = OnBadRoof(scratch.Folder);
        StationMultipath again = new MultipathFile(scratch.Folder, Assert.Fail).Learnt;
        Assert.That(again.Open.Sums, Is.EqualTo(first.Learnt.Open.Sums));
        Assert.That(again.PCode.At(30).Variance, Is.EqualTo(25).Within(0.01));
    }

    [TestCase("{ \"format_version\": 1, \"p_co", "multipath.json")]
    [TestCase("{ \"format_version\": 1, \"p_code\": [], \"open\": [] }", "0 sums")]
    [TestCase("{ \"format_version\": 2 }", "is 2")]
    public void A_file_that_cannot_be_read_is_named_and_passed_over(string text, string cause)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch[MultipathFile.FileName], text);
        List<string> warnings = [];
        Assert.That(new MultipathFile(scratch.Folder, warnings.Add).Learnt.Open.At(30).Variance, Is.EqualTo(25).Within(0.01));
        Assert.That(warnings.Single(), Does.Contain(cause).And.Contain("learnt afresh"));
    }

    [Test, Explicit, Category("Slow")]
    public void A_live_station_starts_with_it()
    {
        using var scratch = new Scratch();
        OnBadRoof(Directory.CreateDirectory(scratch["log"]).FullName);
        RunningLogger.ConfigureSky(scratch, live: true, double.PositiveInfinity);
        using var logger = new RunningLogger(scratch);
        logger.Await("codeless_rows_total", 1);
        Assert.That(logger.Terminate().ExitCode, Is.Zero);
        IEnumerable<CsvRow> rows = Directory.GetFiles(scratch["log"], "l2c-*.csv").SelectMany(CsvRow.Read);
        Assert.That(rows.Select(row => row.Number("tec_sigma")), Is.Not.Empty.And.All.GreaterThan(100));
    }

    /// <summary>Saves that the open signals' means at every length of block differ by 200 TECU.</summary>
    private static MultipathFile OnBadRoof(string folder)
    {
        var file = new MultipathFile(folder, Assert.Fail);
        for (int pair = 0; pair < 20 * MultipathSurvey.BlockSeconds.Count; pair++)
        {
            file.Learnt.Open.Add(30, pair % MultipathSurvey.BlockSeconds.Count, 200 * 200, 0.1);
        }

        file.Save();
        return file;
    }
}
