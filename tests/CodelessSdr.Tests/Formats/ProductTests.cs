using CodelessSdr.Exchange;
using CodelessSdr.Formats.Biases;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;
using static CodelessSdr.Tests.Support.SyntheticFiles;

namespace CodelessSdr.Tests.Formats;

/// <summary>Published biases and maps. The station's true C1C-C2W bias is −3.75 ns.</summary>
public class ProductTests
{
    private const string Title = "DIFFERENTIAL CODE BIASES";

    private static readonly SyntheticStation Station = new();

    private static readonly string Listed = Line("   G  TEST 10002M006          -3.750     0.011", "STATION / BIAS / RMS");

    [Test]
    public void Pairs_add_up_across_files_and_across_the_blocks_of_one()
    {
        string precise = IonexBlock(Title, "C1W", "C2W", Listed);
        string three = Ionex(IonexBlock("Biases [P2-C2]", "C2W", "C2X"), IonexBlock("Biases [P1-C1]", "C1W", "C1C"), precise);
        foreach (string[] products in new string[][] { [Ionex(precise), Dcb()], [three], [Station.BiasSinex()] })
        {
            TecRun run = Run(Station, products);
            Assert.That(run.Errors(Station), Is.Not.Empty.And.All.Zero.Within(0.02));
            Assert.That(run.Warnings, Is.Empty);
        }
    }

    [Test]
    public void IONEX_gives_the_TEC_above_a_site_at_its_geocentric_latitude()
    {
        TecMaps maps = Run(Station, Ionex(IonexBlock(Title, "C1W", "C2W"))).Inputs.Maps;
        Assert.That(maps.Above(Station.Site, SyntheticStation.Start + 1000), Is.EqualTo(30 - 4.381).Within(0.001));
        Assert.That(maps.Above(Station.Site, SyntheticStation.Start + 20_000), Is.NaN);
    }

    [TestCase("TEST", "", true)]
    [TestCase("test00fra", "", true)]
    [TestCase("TEST on the roof", "10002M007", true)]
    [TestCase("Testaccio", "10002M006", true)]
    [TestCase("Testaccio", "", false)]
    [TestCase("TEST2", "", false)]
    [TestCase("TEST", "40104M002", false)]
    public void A_station_takes_a_published_bias_only_under_its_own_name_or_number(string marker, string number, bool taken)
    {
        SyntheticStation station = Station with { Marker = marker, HeaderLines = [Line(number, "MARKER NUMBER")] };
        Assert.That(
            Run(station, Ionex(IonexBlock(Title, "C1W", "C2W", Listed))).Analysis.ReceiverBias?.Ns, Is.EqualTo(taken ? -3.75 : null));
    }

    [TestCase("G C1C L1C C2X L2X", "", 1.5)]
    [TestCase("G C1C L1C C2W L2W", "C1W-C2W", 1.5)]
    [TestCase("G C1C L1C C2W L2W", "C1C-C2W", 0.011)]
    [TestCase("G C1C L1C C5X L5X", "", null)]
    public void A_bias_of_other_codes_has_a_wider_sigma_and_one_of_other_bands_is_not_used(string types, string stated, double? sigmaNs)
    {
        string comment = Line($"Reference observables for TEST 10002M006 (G): {stated}", "COMMENT");
        TecRun run = Run(Station with { Types = [types] }, Ionex(IonexBlock(Title, "C1W", "C2W", comment, Listed)));
        Assert.That(run.Analysis.ReceiverBias?.SigmaNs, sigmaNs is null ? Is.Null : Is.EqualTo(sigmaNs).Within(0.001));
        Assert.That(run.Warnings, Has.Exactly(sigmaNs == 1.5 ? 1 : 0).Contains("receiver's bias is published for other codes"));
    }

    /// <summary>A clock analysis gives C1W and C2W one value, but its C1C − C1W is real and completes an ionosphere product.</summary>
    [Test]
    public void The_zeros_of_a_clock_analysis_and_placeholders_are_no_biases()
    {
        SyntheticStation listed = Station with { Types = ["G C1C C1W C2W"] };
        string clock = listed.BiasSinex((code, ns) => code == "C1C" ? ns : 0);
        TecRun alone = Run(Station, clock), both = Run(Station, clock, Ionex(IonexBlock(Title, "C1W", "C2W", Listed)));
        Assert.That((alone.Analysis.Biases.Receivers.Count, alone.Analysis.Biases.Satellites.Count), Is.EqualTo((0, 0)));
        Assert.That(alone.Warnings, Has.One.Contains("clock analysis"));
        Assert.That(both.Analysis.Biases.Satellites.Values.Select(bias => bias.SigmaNs), Is.Not.Empty.And.All.LessThan(0.1));
        string unsolved = Line("   G  TEST 10002M006           0.000     0.000", "STATION / BIAS / RMS");
        Assert.That(Run(Station, Ionex(IonexBlock(Title, "C1W", "C2W", unsolved))).Analysis.ReceiverBias, Is.Null);
    }

    [TestCase("G CC2NONCC          P1C12405.DCB", "C1W")]
    [TestCase("G MYPROGRAM         ALL.BIA", null)]
    public void Biases_that_the_header_says_were_applied_are_not_applied_again(string line, string? first)
    {
        TecRun run = Run(Station with { HeaderLines = [Line(line, "SYS / DCBS APPLIED")] }, Ionex(IonexBlock(Title, "C1W", "C2W")), Dcb());
        IReadOnlyDictionary<SatelliteId, Bias> found = run.Analysis.Biases.Satellites;
        Assert.That(run.Warnings, Has.One.Contains("applied already"));
        Assert.That(
            found.Select(each => each.Value.Ns - SyntheticStation.SatelliteNs($"{each.Key}", first!)
                + SyntheticStation.SatelliteNs($"{each.Key}", "C2W")),
            first is null ? Is.Empty : Is.Not.Empty.And.All.Zero.Within(0.001));
    }

    [Test]
    public void An_absurd_line_costs_only_itself_and_an_old_product_is_named()
    {
        string old =
            Dcb().Replace("YEAR 2024", "YEAR 2019", StringComparison.Ordinal) + "G     NRMG               -97014.075   22379.272\n";
        TecRun run = Run(Station, Ionex(IonexBlock(Title, "C1W", "C2W", Listed)), old);
        Assert.That(run.Warnings, Has.Count.EqualTo(2).And.One.Contains("no possible bias").And.One.Contains("2019-05-01"));
        Assert.That(run.Errors(Station), Is.All.Zero.Within(0.02));
    }

    [Test]
    public void The_broadcast_TGD_gives_the_satellites_biases_without_their_mean()
    {
        SyntheticStation station = Station with { Types = ["G C1W L1C C2W L2W"] };
        TecRun run = TecRun.Of(
            [station.Rinex(), station.Navigation()], options: new TecChainOptions { Biases = ["Broadcast"], ReceiverBiasNs = -5 });
        Assert.That(run.Errors(station), Is.Not.Empty.And.All.Zero.Within(0.02));
    }

    /// <summary>ZIMM's satellites need two files, and DGAR's receiver two lines of one.</summary>
    [Test]
    public void Real_products_give_the_published_biases_and_maps()
    {
        foreach (StationDay day in StationDay.Ids.Select(StationDay.Of))
        {
            IonexFile? ionex = day.Source == "CAS" ? null : IonexFile.Read(day.Product, Warnings.Fail);
            List<PublishedBias> lines =
            [
                .. ionex?.Biases ?? BiasFile.Read(day.Product, Warnings.Fail),
                .. day.Id == "ZIMM" ? BiasFile.Read(day["P1C1.DCB"], Warnings.Fail) : [],
            ];
            string[] codes = Array.ConvertAll(day.Pair.Split('-'), code => Carriers.Rinex3Name(GnssSystem.Gps, code));
            (SampleStore store, SignalPair pair) = (new(), new(new(codes[0], Signal.L1Hz), new(codes[1], Signal.L2Hz)));
            SatelliteId[] satellites = [.. day.SatellitesNs.Keys.Select(id => SatelliteId.Parse(id)!.Value)];
            Array.ForEach(satellites, satellite => store.Add(store[new Link(satellite, pair)], new Sample(lines[0].From!.Value)));
            BiasSet biases = new BiasSources { Published = lines }.For(new Station(day.Id, null, store.Series), BiasMethod.Local, _ => { });
            Assert.That(biases.Receivers.Values.Single().Ns, Is.EqualTo(day.ReceiverNs).Within(0.001));
            Assert.That(satellites.Select(satellite => biases.Satellites[satellite].Ns), Is.EqualTo(day.SatellitesNs.Values).Within(0.001));
        }

        StationDay gras = StationDay.Of("GRAS");
        var maps = new TecMaps(IonexFile.Read(gras.Product, Warnings.Fail).Maps);
        List<CsvRow> reference = CsvRow.Read(gras["ref_ionex_vtec.csv"]);
        Assert.That(
            reference.Select(row => maps.Above(new Site(43.754739, 6.920574, 0), GpsTime.FromUtc(DateTime.Parse(row["time_ut"], null)))),
            Is.EqualTo(reference.Select(row => row.Number("vtec_tecu"))).Within(0.011));

        StationDay dgar = StationDay.Of("DGAR");
        (List<PublishedBias> broadcast, double meanNs) = BiasTable.FromBroadcast(NavigationFile.Read(dgar.Navigation).All, "TGD");
        Dictionary<string, double> published = dgar.SatellitesNs;
        Assert.That(meanNs, Is.InRange(3.55, 3.75));
        Assert.That(Math.Sqrt(broadcast.Average(line => Math.Pow(line.Bias.Ns - published[$"{line.Satellite}"], 2))), Is.LessThan(0.45));
    }

    private static TecRun Run(SyntheticStation station, params string[] products) =>
        TecRun.Of([station.Rinex(), station.Navigation()], products);
}
