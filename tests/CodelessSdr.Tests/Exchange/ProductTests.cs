using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Biases;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Exchange;

public class ProductTests
{
    [TestCase("GRAS", 43.754739, 6.920574)]
    [TestCase("ZIMM", 46.877099, 7.465280)]
    [TestCase("ASC1", -7.951215, -14.412072)]
    public void IONEX_gives_the_reference_TEC_above_the_station(string id, double latitude, double longitude)
    {
        StationDay day = StationDay.Of(id);
        var maps = new TecMaps(IonexFile.Read(day.Product, Warnings.Fail).Maps);
        List<CsvRow> reference = CsvRow.Read(day["ref_ionex_vtec.csv"]);
        Assert.That(
            reference.Select(row => maps.Above(new Site(latitude, longitude, 0), GpsTime.FromUtc(DateTime.Parse(row["time_ut"], null)))),
            Is.EqualTo(reference.Select(row => row.Number("vtec_tecu"))).Within(0.011));
        Assert.That(maps.Above(default, GpsTime.FromWeek(2400, 0)), Is.NaN);
    }

    /// <summary>ZIMM's satellites need two files, and DGAR's receiver two lines of one.</summary>
    [TestCaseSource(typeof(StationDay), nameof(StationDay.Ids))]
    public void Products_give_the_published_biases_of_the_pair(string id)
    {
        StationDay day = StationDay.Of(id);
        List<PublishedBias> lines = FileKinds.Of(day.Product) == FileKind.Ionex
            ? IonexFile.Read(day.Product, Warnings.Fail).Biases
            : BiasFile.Read(day.Product, Warnings.Fail);
        lines.AddRange(id == "ZIMM" ? BiasFile.Read(day["P1C1.DCB"], Warnings.Fail) : []);
        BiasSet biases = Select(lines, id, day.Pair, lines[0].From!.Value, out List<string> warnings);
        Assert.That(biases.Receivers.Values.Single().Ns, Is.EqualTo(day.ReceiverNs).Within(0.001));
        Assert.That(day.SatellitesNs.Keys.Select(prn => biases.Satellites[Prn(prn)].Ns), Is.EqualTo(day.SatellitesNs.Values).Within(0.001));
        Assert.That(warnings, id == "ZIMM" ? Has.One.Contains("P1C1.DCB holds biases for 2015-12") : Is.Empty);
    }

    [Test]
    public void The_monthly_DCB_file_agrees_with_a_day_of_that_month()
    {
        StationDay day = StationDay.Of("ASC1");
        List<PublishedBias> lines = BiasFile.Read(day["P1P20304.DCB"], Warnings.Fail);
        BiasSet biases = Select(lines, "ASC1", "P1-P2", GpsTime.FromCalendar(new DateTime(2003, 4, 13)), out List<string> warnings);
        Assert.That(day.SatellitesNs.Keys.Select(prn => biases.Satellites[Prn(prn)].Ns), Is.EqualTo(day.SatellitesNs.Values).Within(0.5));
        Assert.That((biases.Receivers.Count, warnings.Count), Is.EqualTo((0, 0)));
    }

    [TestCase("ASC1")]
    [TestCase("DGAR")]
    public void Broadcast_TGD_without_its_mean_agrees_with_the_product(string id)
    {
        StationDay day = StationDay.Of(id);
        (List<PublishedBias> lines, double meanNs) = BiasTable.FromBroadcast(NavigationFile.Read(day.Navigation).All, "TGD");
        Dictionary<string, double> published = day.SatellitesNs;
        Assert.That(meanNs, Is.InRange(3.55, 3.75));
        Assert.That(Math.Sqrt(lines.Average(line => Math.Pow(line.Bias.Ns - published[line.Satellite.ToString()], 2))), Is.LessThan(0.45));
    }

    [Test]
    public void Observable_specific_biases_are_subtracted()
    {
        using var scratch = new Scratch();
        File.WriteAllLines(scratch["osb"],
        [
            "%=BIA 1.00 COD 2024:011:00000 IGS 2024:010:00000 2024:011:00000 A 00000003",
            "+BIAS/SOLUTION",
            " OSB  G063 G01           C1C       2024:010:00000 2024:011:00000 ns                 10.2500      0.0300",
            " OSB  G063 G01           C2W       2024:010:00000 2024:011:00000 ns                 18.5000      0.0400",
            " OSB  G063 G01           L1C       2024:010:00000 2024:011:00000 cyc                 0.3000      0.0100",
            "-BIAS/SOLUTION",
        ]);
        List<PublishedBias> lines = BiasFile.Read(scratch["osb"], Warnings.Fail);
        Bias bias = Select(lines, "SITE", "C1C-C2W", lines[0].From!.Value, out _).Satellites[SatelliteId.Gps(1)];
        Assert.That(new[] { bias.Ns, bias.SigmaNs }, Is.EqualTo(new[] { -8.25, 0.05 }).Within(1e-9));
    }

    private static SatelliteId Prn(string id) => SatelliteId.Parse(id)!.Value;

    private static BiasSet Select(List<PublishedBias> lines, string id, string pair, GpsTime start, out List<string> warnings)
    {
        (warnings, SampleStore store) = ([], new());
        string[] codes = Array.ConvertAll(pair.Split('-'), code => Carriers.Rinex3Name(GnssSystem.Gps, code));
        foreach (int prn in Enumerable.Range(1, 32))
        {
            var signals = new SignalPair(new(codes[0], Signal.L1Hz), new(codes[1], Signal.L2Hz));
            store[new Link(SatelliteId.Gps(prn), signals)].Samples.AddRange([new Sample(start), new Sample(start + 86_370)]);
        }

        return new BiasSources { Published = lines }.For(new Station(id, null, store.Series), BiasMethod.Local, Warnings.Into(warnings));
    }
}
