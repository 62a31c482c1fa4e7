using System.IO.Compression;
using System.Text;
using CodelessSdr.Cli;
using CodelessSdr.Ephemerides;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Tests.Exchange;

public class ObservationReaderTests
{
    [TestCase("AJAC3550.21D", "AJAC3550.21O")]
    [TestCase("KOSG0010.95D", "KOSG0010.95O")]
    [TestCase("aopr0010.17d", "aopr0010.17o")]
    [TestCase("delf0010.21d", "delf0010.21o")]
    [TestCase("ACOR00ESP_R_20213550000_01D_30S_MO.crx", "ACOR00ESP_R_20213550000_01D_30S_MO.rnx")]
    [TestCase("VLNS0010.22D", "VLNS0010.22O")]
    [TestCase("KMS300DNK_R_20221591000_01H_30S_MO.crx", "KMS300DNK_R_20221591000_01H_30S_MO.rnx.gz")]
    [TestCase("P43300USA_R_20190012056_17M_15S_MO.crx", "P43300USA_R_20190012056_17M_15S_MO.rnx.gz")]
    public void A_Hatanaka_file_equals_its_plain_twin(string compact, string plain) =>
        Assert.That(Epochs(StationDay.Oddity(compact)), Is.Not.Empty.And.EqualTo(Epochs(StationDay.Oddity(plain))));

    [Test]
    public void Every_awkward_file_is_read_to_its_end()
    {
        string[] files = Directory.GetFiles(StationDay.Oddity(""));
        Assert.That(files, Has.Length.GreaterThan(30));
        foreach (string file in files)
        {
            List<string> warnings = [];
            if (FileKinds.Of(file) == FileKind.Observations)
            {
                Assert.That(Read([file], warnings.Add).Series, Is.Not.Empty, file);
            }
            else
            {
                // Two of the mixed files have no GPS record.
                bool gps = !file.Contains("AMEL", StringComparison.Ordinal) && !file.Contains("BRDC00IGS", StringComparison.Ordinal);
                Assert.That(NavigationReader.Read(file, "G", Warnings.Into(warnings)).Orbits.Count > 0, Is.EqualTo(gps), file);
            }

            Assert.That(warnings, Has.None.Contains("is cut off"), file);
        }
    }

    [Test]
    public void Event_records_do_not_shift_the_times()
    {
        using var reader = new ObservationReader(StationDay.Oddity("07590920.05o"), "G");
        ObservationEpoch[] epochs = [.. reader.Epochs()];
        Assert.That(
            epochs.Select(epoch => epoch.Time - epochs[0].Time), Is.EqualTo(Enumerable.Range(0, 120).Select(i => 30.0 * i)).Within(0.01));
    }

    [TestCase("delf0010.21o")]
    [TestCase("delf0010.21d")]
    [TestCase("ACOR00ESP_R_20213550000_01D_30S_MO.rnx")]
    [TestCase("ACOR00ESP_R_20213550000_01D_30S_MO.crx")]
    [TestCase("KMS300DNK_R_20221591000_01H_30S_MO.rnx.gz")]
    [TestCase("ac660270.18o.Z")]
    public void A_cut_off_file_gives_its_whole_epochs_and_a_warning(string name)
    {
        using var scratch = new Scratch();
        byte[] bytes = File.ReadAllBytes(StationDay.Oddity(name));
        List<string> whole = Epochs(StationDay.Oddity(name));
        var random = new Random(6);
        for (int trial = 0; trial < 12; trial++)
        {
            File.WriteAllBytes(scratch["cut"], bytes[..random.Next(bytes.Length / 3, bytes.Length * 9 / 10)]);
            List<string> warnings = [], epochs = Epochs(scratch["cut"], warnings.Add);
            Assert.That(epochs, Is.Not.Empty.And.EqualTo(whole.Take(epochs.Count)));
            Assert.That(warnings, Has.Some.Contains("cut off"));
        }
    }

    [TestCase("aopr0010.17o")]
    [TestCase("VLNS0010.22D")]
    public void A_file_reads_the_same_however_it_was_saved(string name)
    {
        using var scratch = new Scratch();
        string text = File.ReadAllText(StationDay.Oddity(name));
        File.WriteAllText(scratch["utf16"], text.ReplaceLineEndings("\r\n") + "\r\n\r\n", Encoding.Unicode);
        File.WriteAllText(scratch["bom"], "\n" + text.ReplaceLineEndings("\r"), Encoding.UTF8);
        using (var zip = new GZipStream(File.Create(scratch["zip"]), CompressionLevel.Fastest))
        {
            zip.Write(Encoding.ASCII.GetBytes(text));
        }

        List<string> clean = Epochs(StationDay.Oddity(name));
        Assert.That(Directory.GetFiles(scratch.Folder).Select(file => Epochs(file, Assert.Fail)), Is.All.EqualTo(clean));
        File.WriteAllText(scratch["joined"], text + text);
        Assert.That(Epochs(scratch["joined"]), Is.EqualTo(clean.Concat(clean)));
    }

    [Test]
    public void Scale_factors_and_a_UTC_time_scale_are_undone()
    {
        using var scratch = new Scratch();
        File.WriteAllLines(scratch["scaled"],
        [
            "     3.04           OBSERVATION DATA    M".PadRight(60) + "RINEX VERSION / TYPE",
            "G    2 C1C L1C".PadRight(60) + "SYS / # / OBS TYPES",
            "G   10   1 L1C".PadRight(60) + "SYS / SCALE FACTOR",
            "  2024     5    10    12     0    0.0000000     GLO".PadRight(60) + "TIME OF FIRST OBS",
            "".PadRight(60) + "END OF HEADER",
            "> 2024 05 10 12 00  0.0000000  0  1",
            "G07  20000000.125  1050000002.5001",
        ]);
        Assert.That(Epochs(scratch["scaled"]), Is.EqualTo(new[] { "2024-05-10T12:00:18 7:20000000.125,105000000.25:False,True" }));
    }

    /// <summary>RINEX flags a loss of lock once, on the first phase after it, even if the code is not back yet.</summary>
    [Test]
    public void A_loss_of_lock_in_a_record_that_is_left_out_passes_to_the_next()
    {
        using var scratch = new Scratch();
        File.WriteAllLines(scratch["slip"],
        [
            "     3.04           OBSERVATION DATA    G".PadRight(60) + "RINEX VERSION / TYPE",
            "G    4 C1C L1C L2W C2W".PadRight(60) + "SYS / # / OBS TYPES",
            "".PadRight(60) + "END OF HEADER",
            .. Enumerable.Range(0, 4).SelectMany(second => new[]
            {
                $"> 2024 05 10 12 00  {second}.0000000  0  1",
                "G07  20000000.000   105000000.000    82000000.000" + (second == 1 ? "1" : "    20000003.000"),
            }),
        ]);
        Station station = Read([scratch["slip"]]);
        Assert.That(station.Series[0].Samples.Select(sample => sample.LostLock), Is.EqualTo(new[] { false, true, false }));
    }

    [TestCase("     5.00", "RINEX version 5 is not supported")]
    [TestCase("     1.00", "RINEX version 1 is not supported")]
    public void An_unknown_version_is_refused_by_name(string version, string message)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["file"], version + File.ReadAllText(StationDay.Oddity("aopr0010.17o"))[version.Length..]);
        Assert.That(() => Epochs(scratch["file"]), Throws.TypeOf<InputException>().With.Message.Contains(message));
    }

    [Test]
    public void Files_of_one_station_join_in_any_order_and_those_of_two_do_not()
    {
        using var scratch = new Scratch();
        string path = StationDay.Oddity("ACOR00ESP_R_20213550000_01D_30S_MO.rnx");
        string[] parts = File.ReadAllText(path).Split("\n>");
        File.WriteAllText(scratch["early"], string.Join("\n>", parts[..11]) + "\n");
        File.WriteAllText(scratch["late"], string.Join("\n>", [parts[0], .. parts[10..]]));
        List<string> warnings = [];
        Station joined = Read([scratch["late"], scratch["early"]], warnings.Add);
        Station whole = Read([path]);
        static IEnumerable<object> Values(Station station) =>
            station.Series.SelectMany(each => each.Samples.Select(sample => (object)(each.Link, sample.Time, sample.TecPhase)));
        Assert.That(Values(joined), Is.EqualTo(Values(whole)));
        Assert.That(warnings, Has.Some.Contains("repeat"));
        Assert.That(
            () => Read([path, StationDay.Oddity("delf0010.21o")]),
            Throws.TypeOf<InputException>().With.Message.Contains("another name or place"));
    }

    /// <summary>Arecibo and Delft, which are 7000 km apart.</summary>
    [Test]
    public void Two_stations_are_refused_within_one_file_and_after_a_file_that_names_none()
    {
        using var scratch = new Scratch();
        string arecibo = StationDay.Oddity("aopr0010.17o"), delft = StationDay.Oddity("delf0010.21o");
        File.WriteAllText(scratch["joined"], File.ReadAllText(arecibo) + File.ReadAllText(delft));
        File.WriteAllLines(
            scratch["nameless"],
            File.ReadLines(StationDay.Oddity("KOSG0010.95O"))
                .Where(line => !line.AsSpan().HasLabel("MARKER NAME") && !line.AsSpan().HasLabel("APPROX POSITION")));
        foreach (string[] paths in new[] { [scratch["joined"]], new[] { scratch["nameless"], arecibo, delft } })
        {
            Assert.That(
                () => Read(paths),
                Throws.TypeOf<InputException>().With.Message.Contains("another name or place"));
        }
    }

    /// <summary>Event flag 3 of the RINEX specification. Before the first epoch it moves nothing.</summary>
    [TestCase(1, 0)]
    [TestCase(5, 1)]
    public void A_new_site_occupation_gives_a_warning(int place, int count)
    {
        using var scratch = new Scratch();
        string[] parts = File.ReadAllText(StationDay.Oddity("ACOR00ESP_R_20213550000_01D_30S_MO.rnx")).Split("\n>");
        string occupation = "3  1".PadLeft(34) + "\n" + "ROOF".PadRight(60) + "MARKER NAME";
        File.WriteAllText(scratch["moved"], string.Join("\n>", [.. parts[..place], occupation, .. parts[place..]]));
        List<string> warnings = [];
        Assert.That(Epochs(scratch["moved"], warnings.Add), Has.Count.EqualTo(parts.Length - 1));
        Assert.That(warnings, Has.Exactly(count).Contains("new site"));
    }

    /// <summary>A product's bias for ZIMM is that of the geodetic receiver there, not of a radio that stands beside it.</summary>
    [Test]
    public void Our_own_RINEX_does_not_take_the_published_bias_of_a_station_with_its_name()
    {
        using var scratch = new Scratch();
        GpsTime time = GpsTime.FromCalendar(new DateTime(2015, 8, 23, 12, 0, 0));
        File.WriteAllText(
            scratch["ours.rnx"],
            ObservationWriter.Header("Zimmerwald", time, null, 1, time.ToUtc())
            + "> 2015 08 23 12 00  0.0000000  0  1\n"
            + "G07  20000000.000   105000000.000         100.000          45.000    20000003.000    82000000.000          20.000\n");
        Station station = Read([scratch["ours.rnx"]], Assert.Fail);
        List<PublishedBias> published = IonexFile.Read(Needs.Shared("data/rinex/zimm-2015-235/corg2350.15i.gz"), _ => { }).Biases;
        Assert.That(published.Select(bias => bias.Station), Does.Contain(station.Id));
        BiasSet biases = new BiasSources { Published = published }.For(station, BiasMethod.Local, Warnings.Fail);
        Assert.That(biases.Satellites.Keys.Select(satellite => satellite.Number), Is.EqualTo(new[] { 7 }));
        Assert.That(biases.Receivers, Is.Empty);
    }

    [Test]
    public void A_code_that_the_header_lists_but_the_receiver_left_empty_is_not_chosen() =>
        Assert.That(
            Read([StationDay.Oddity("KOSG0010.95O")]).Pair,
            Is.EqualTo("C1-P2"));

    private static Station Read(string[] paths, Action<string>? warn = null) =>
        RinexStation.Read(paths, SignalSelection.Gps, new SampleStore(), new OrbitSet(), OptionNames.Worded(warn ?? (_ => { })));

    private static List<string> Epochs(string path, Action<string>? warn = null)
    {
        using var reader = new ObservationReader(path, "G", ReceiverEvent.AsText(warn));
        static string Number(double value) => FormattableString.Invariant($"{value}");
        static string Text(SatelliteRecord record) =>
            $"{record.Satellite.Number}:{string.Join(',', record.Values.Select(Number))}:{string.Join(',', record.LostLock)}";
        return [.. reader.Epochs().Select(epoch => $"{epoch.Time} {string.Join(' ', epoch.Satellites.Select(Text))}")];
    }
}
