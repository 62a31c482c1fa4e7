using System.Text;
using CodelessSdr.Exchange;
using CodelessSdr.Input;
using static CodelessSdr.Tests.Support.SyntheticFiles;

namespace CodelessSdr.Tests.Formats.Rinex;

/// <summary>From a station's files to its samples: which files, which systems and which codes.</summary>
public class RinexStationTests
{
    private static readonly SyntheticStation Station = new();

    [Test]
    public void Files_of_one_station_join_in_any_order()
    {
        string[] parts = Station.Rinex().Split("\n>");
        TecRun joined = TecRun.Of([string.Join("\n>", [parts[0], .. parts[10..]]), string.Join("\n>", parts[..11]) + "\n"]);
        Assert.That(
            joined.Rows.Select(row => row.Raw.TecPhase), Is.EqualTo(TecRun.Of([Station.Rinex()]).Rows.Select(row => row.Raw.TecPhase)));
        Assert.That(joined.Warnings, Has.Some.Contains("repeat"));
    }

    [Test]
    public void Two_stations_are_refused_in_two_files_in_one_and_after_a_file_that_names_none()
    {
        string here = Station.Rinex(), there = (Station with { Site = new(44, 7.1, 0) }).Rinex(),
            other = (Station with { Marker = "ELSE" }).Rinex();
        string nameless =
            string.Join('\n', here.Split('\n').Where(line => !line.EndsWith("NAME", StringComparison.Ordinal) && !line.EndsWith('Z')));
        foreach (string[] files in new string[][] { [here, there], [here + other], [nameless, here, there] })
        {
            Assert.That(() => TecRun.Of(files), Throws.TypeOf<InputException>().With.Message.Contains("another name or place"));
        }
    }

    [TestCase("")]
    [TestCase("*.rnx")]
    [TestCase("../*/a.*")]
    [TestCase("../all.zip")]
    public void A_folder_a_wildcard_and_an_archive_give_their_observations_and_orbits(string path)
    {
        using var scratch = new Scratch();
        (string Name, byte[] Content)[] files =
        [
            ("a.rnx", Encoding.ASCII.GetBytes(Station.Rinex())), ("a.nav.rnx", Packing.Gzip(Station.Navigation())),
            ("a.bin", new byte[40_000]),
            ("a.g.rnx", Encoding.ASCII.GetBytes(
                Line("     2.11           G: GLONASS NAV DATA", "RINEX VERSION / TYPE") + Line("", "END OF HEADER"))),
        ];
        Directory.CreateDirectory(scratch["day"]);
        Array.ForEach(files, file => File.WriteAllBytes(scratch[$"day/{file.Name}"], file.Content));
        File.WriteAllBytes(scratch["all.zip"], Packing.Zip(files));
        Assert.That(
            TecRun.OfPaths([scratch[$"day/{path}"]]).Rows.Select(row => row.Sight.ElevationDegrees), Is.Not.Empty.And.All.AtLeast(10));
    }

    /// <summary>RINEX flags a loss of lock once, on the first phase after it, even if the code is not back yet.</summary>
    [Test]
    public void A_loss_of_lock_in_a_record_that_is_left_out_passes_to_the_next()
    {
        string text = Line("     3.04           OBSERVATION DATA    G", "RINEX VERSION / TYPE")
            + Line("G    4 C1C L1C L2W C2W", "SYS / # / OBS TYPES")
            + Line("", "END OF HEADER") + string.Concat(Enumerable.Range(0, 4).Select(second =>
                $"> 2024 05 10 12 00  {second}.0000000  0  1\n"
                + $"G07  20000000.000   105000000.000    82000000.000{(second == 1 ? "1" : "    20000003.000")}\n"));
        Assert.That(TecRun.Of([text]).Analysis.Station.Series[0].Samples.Select(sample => sample.LostLock),
            Is.EqualTo(new[] { false, true, false }));
    }

    [TestCase("an empty column", "C1C-C2W")]
    [TestCase("late L2", "C1W-C2W")]
    [TestCase("some on L2C", "C1W-C2W C1W-C2X")]
    [TestCase("no L2", "C1W-C5X")]
    public void The_codes_are_chosen_by_what_was_observed_and_each_has_its_own_biases(string kind, string pairs)
    {
        SyntheticStation station = Station with
        {
            Hours = 1.25,
            Types = ["G C1C C1W L1C C2W L2W C2X L2X C5X L5X"],
            Has = (id, type, epoch) => kind switch
            {
                "an empty column" => type != "C1W",
                "late L2" => type[1] == '1' || (epoch > 130 && type[1] == '2'),
                "some on L2C" => type[1..] != (SyntheticStation.Number(id) % 3 == 0 ? "2W" : "2X"),
                _ => type[1] != '2',
            },
        };
        TecRun run = TecRun.Of([station.Rinex(), station.Navigation()], [station.BiasSinex()]);
        Assert.That(string.Join(' ', run.Rows.Select(row => $"{row.Track.Link.Pair}").Distinct().Order()), Is.EqualTo(pairs));
        Assert.That(run.Errors(station), Is.Not.Empty.And.All.Zero.Within(0.02));
    }

    [Test]
    public void Other_systems_are_named_and_used_on_request()
    {
        SyntheticStation station = Station with
        {
            Types = ["G C1C L1C C2W L2W", "E C1C L1C C5Q L5Q C7Q L7Q", "C C2I L2I C6I L6I", "J C1C L1C C2L L2L"],
        };
        string[] files = [station.Rinex(), station.Sp3(quarters: 12)], biases = [station.BiasSinex()];
        TecRun usual = TecRun.Of(files, biases), all = TecRun.Of(files, biases, new TecChainOptions { Systems = "All", Pair = "C1C-C7Q" });
        Assert.That(usual.Warnings, Has.Exactly(1).Items.And.All.Contains("Galileo, BeiDou, QZSS, which --systems all adds"));
        Assert.That(
            all.Rows.Select(row => $"{(char)row.Track.Satellite.System} {row.Track.Link.Pair}").Distinct(),
            Is.EquivalentTo(new[] { "G C1C-C2W", "E C1C-C7Q", "C C2I-C6I", "J C1C-C2L" }));
        Assert.That(all.Errors(station), Is.All.Zero.Within(0.02));
    }

    [Test]
    public void GLONASS_is_left_out_by_name_while_its_channels_are_unknown()
    {
        SyntheticStation station = Station with { Types = ["G C1C L1C C2W L2W", "R C1C L1C C2P L2P"] };
        TecRun run = TecRun.Of([station.Rinex(2)], options: new TecChainOptions { Systems = "GR" });
        Assert.That(run.Rows.Select(row => (char)row.Track.Satellite.System), Is.Not.Empty.And.All.EqualTo('G'));
        Assert.That(run.Warnings, Has.One.Contains("frequency channels of R"));
    }

    /// <summary>The D types are there for every row, the W types only for semi-codeless ones.</summary>
    [TestCase(null, 0, "C1W-C2W")]
    [TestCase(null, 3, "C1C-C2D")]
    [TestCase("c1c-c2l", 0, "C1C-C2L")]
    public void Our_own_RINEX_gives_each_technique_and_takes_no_stations_published_bias(string? pair, int codelessEpochs, string chosen)
    {
        SyntheticStation station = Station with
        {
            Types = ["G C1C L1C C2D L2D C1W C2W L2W C2L L2L"],
            Has = (_, type, epoch) => type[2] != 'W' || epoch >= codelessEpochs,
            HeaderLines = [Line($"{"",20}CODELESSSDR", "REC # / TYPE / VERS")],
        };
        TecRun run = TecRun.Of([station.Rinex()], [station.BiasSinex()], new TecChainOptions { Pair = pair });
        Assert.That((run.Analysis.Station.Pair, run.Analysis.Biases.Receivers.Count), Is.EqualTo((chosen, 0)));
        Assert.That(run.Rows, Has.Length.EqualTo(station.Epochs().Sum(epoch => epoch.Records.Count)));
    }
}
