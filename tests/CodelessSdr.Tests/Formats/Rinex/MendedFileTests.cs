using System.Globalization;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CsCheck;
using static CodelessSdr.Tests.Support.SyntheticFiles;

namespace CodelessSdr.Tests.Formats.Rinex;

/// <summary>The faults of cheap receivers and converters, each put into the files of a station whose truth is known.</summary>
public class MendedFileTests
{
    private const double MillisecondMetres = 299_792.458;

    private static readonly SyntheticStation Station = new();

    /// <summary>Takes the epoch's index, the satellite, the column and the value.</summary>
    private delegate double Fault(int epoch, int number, int column, double value);

    [TestCase(1, 1)]
    [TestCase(3, 1)]
    [TestCase(1, 2)]
    [TestCase(-1, 1)]
    public void Carriers_of_the_opposite_sign_are_turned_round(int turned, int everyNth)
    {
        bool Turned(int column) => column == turned || (turned < 0 && column % 2 == 1);
        TecRun run = Run(Station, (_, number, column, value) => Turned(column) && number % everyNth == 0 ? -value : value);
        AssertTrue(run, Station);
        Assert.That(run.Warnings, Has.Exactly(1).Items.And.All.Contains("opposite"));
    }

    [Test]
    public void Doppler_shifts_of_either_sign_give_the_range_rate([Values(1, -1)] int sign)
    {
        const double MetresPerSecond = 500, L1 = 1575.42e6 / 299_792_458, L2 = 1227.6e6 / 299_792_458;
        string Record(int second) => string.Concat(new[] { 1, L1, 0, 1, L2, 0 }.Select((cycles, column) => Field(
            cycles > 0 ? cycles * (2e7 + MetresPerSecond * second) : -sign * MetresPerSecond * (column < 3 ? L1 : L2)) + "  "));
        string text = Header("G    6 C1C L1C D1C C2W L2W D2W")
            + string.Concat(Enumerable.Range(0, 9).Select(second => $"> 2024 05 10 12 00  {second}.0000000  0  1\nG07{Record(second)}\n"));
        Assert.That(
            TecRun.Of([text]).Rows.Select(row => row.RangeRateMetresPerSecond), Is.Not.Empty.And.All.EqualTo(MetresPerSecond).Within(0.01));
    }

    [TestCase(2, 1, 0)]
    [TestCase(0, 1, 0)]
    [TestCase(0, -20, 10)]
    [TestCase(2, -1, 10)]
    public void Codes_whole_milliseconds_apart_are_brought_together(int late, int milliseconds, int fromEpoch)
    {
        TecRun run = Run(Station, (epoch, number, column, value) =>
            value + (column == late && number % 2 == 0 && epoch >= fromEpoch ? milliseconds * MillisecondMetres : 0));
        AssertTrue(run, Station);
        Assert.That(run.Rows.Select(row => row.Raw.RangeMetres - row.Raw.PhaseRangeMetres), Is.All.InRange(-1e5, 1e5));
        Assert.That(run.Warnings, Has.Exactly(1).Items.And.All.Contains("milliseconds"));
    }

    [Test]
    public void An_impossible_satellite_leaves_the_others_biases_alone([Values(15, -293, 150_000)] double metres, [Values] bool published)
    {
        SyntheticStation station = Station with { Hours = 4, IntervalSeconds = 120 };
        string[] biases = published ? [station.BiasSinex()] : [];
        int wrong = SyntheticStation.Number(station.Epochs().ElementAt(60).Records[0].Id);
        string Edited(double error) =>
            Edit(station.Rinex(), (_, number, column, value) => value + (number == wrong && column == 2 ? error : 0));
        TecRun run = TecRun.Of([Edited(metres), station.Navigation()], biases);
        TecRun without = TecRun.Of([Edited(double.NaN), station.Navigation()], biases);
        Assert.That(run.Warnings, Has.Some.Contains($"G{wrong:00}"));
        Assert.That(
            run.Errors(station).Where(double.IsFinite),
            Is.Not.Empty.And.EqualTo(without.Errors(station).Where(double.IsFinite)).Within(0.01));
    }

    [TestCase(44, 7.2, false)]
    [TestCase(50, 0, true)]
    [TestCase(-44, -173, false)]
    [TestCase(double.NaN, 0, true)]
    public void A_wrong_or_missing_position_is_found_from_the_ranges(double latitude, double longitude, bool precise)
    {
        static string Place(SyntheticStation station) => station.Rinex().Split('\n').Single(line => line.Contains("APPROX"));
        string stated = double.IsNaN(latitude) ? "" : Place(Station with { Site = new(latitude, longitude, 0) }) + "\n";

        // The receiver's clock drifts and steps, and one satellite's ranges jump.
        string text = Edit(Station.Rinex(), (epoch, number, column, value) =>
            value + (column % 2 == 0 ? 0.1 * epoch + MillisecondMetres * (epoch / 12 + (number == 6 ? epoch / 20 : 0)) : 0));
        TecRun run = TecRun.Of([text.Replace(Place(Station) + "\n", stated), precise ? Station.Sp3(quarters: 12) : Fresh(Station)]);
        Assert.That((run.Analysis.Station.Site!.Value.ToEcef() - Station.Site.ToEcef()).Length, Is.LessThan(100));
        Assert.That(run.Warnings, Has.Some.Contains("position"));
    }

    [Test]
    public void A_wrong_site_from_the_user_is_kept_with_a_warning()
    {
        var site = new Site(45, 7, 0);
        TecRun run = TecRun.Of([Station.Rinex(), Station.Sp3(quarters: 12)], options: new TecChainOptions { Site = site });
        Assert.That(run.Analysis.Station.Site, Is.EqualTo(site));
        Assert.That(run.Warnings, Has.Some.Contains("is 111 km off"));
    }

    [TestCase("C1X L1X C2I L2I C5X L5X", "3.03", "C1X", "C1X-C5X")]
    [TestCase("C1X L1X C5X L5X", "3.03", "C1X", "C1X-C5X")]
    [TestCase("C2X L2X C6I L6I", "3.02", "C2X", "C2X-C6I")]
    [TestCase("C2X L2X C6I L6I", "3.04", "C2X", "C2X-C6I")]
    public void BeiDous_band_1_is_the_carrier_that_the_ranges_show(string types, string version, string first, string pair)
    {
        SyntheticStation station = Station with { Types = [$"C {types}"] };
        string text = station.Rinex().Replace($"{first} L{first[1..]}", "C1X L1X").Remove(5, 4).Insert(5, version);
        var options = new TecChainOptions { Systems = "C", Pair = pair };
        AssertTrue(TecRun.Of([text, station.Sp3(quarters: 12)], [station.BiasSinex()], options), station);
    }

    [Test]
    public void QZSS_satellites_may_send_L1CB_in_place_of_CA()
    {
        SyntheticStation station = Station with
        {
            Types = ["J C1C L1C C2X L2X C1E L1E"],
            Has = (id, type, _) => type[1..] != (SyntheticStation.Number(id) % 3 == 0 ? "1C" : "1E"),
        };
        TecRun run = TecRun.Of([station.Rinex(), station.Sp3(quarters: 12)], [station.BiasSinex()], new TecChainOptions { Systems = "J" });
        Assert.That(run.Rows.Select(row => $"{row.Track.Link.Pair}").Distinct(), Is.EquivalentTo(new[] { "C1C-C2X", "C1E-C2X" }));
        AssertTrue(run, station);
    }

    [TestCase("J04", 16, true)]
    [TestCase("J02", 1, true)]
    [TestCase("J02", 17, false)]
    [TestCase("J02", 33, false)]
    [TestCase("J04", 24, false)]
    [TestCase("G04", 16, false)]
    [TestCase("G04", 1, false)]
    public void Only_the_bit_of_the_L1_code_that_QZSS_does_not_send_is_no_fault(string id, int health, bool healthy) =>
        Assert.That((SyntheticStation.Orbit(id) with { Health = health }).Healthy, Is.EqualTo(healthy));

    [Test]
    public void GLONASS_channels_are_read_in_any_columns() => Gen.Select(Gen.Int[-7, 13].Array[1, 8], Gen.Int[1, 4], Gen.Bool).Check(
        (channels, indent, padded) =>
        {
            using var scratch = new Scratch();
            IEnumerable<string> slots = channels.Select((channel, i) => padded ? $"R{i + 1:00} {channel,2}" : $"R{i + 1,2} {channel}");
            string list = $"{channels.Length}".PadLeft(indent) + " " + string.Join(' ', slots);
            File.WriteAllText(scratch["a"], Header("R    2 C1C L1C", Line(list, "GLONASS SLOT / FRQ #")));
            using var reader = new ObservationReader(scratch["a"], "R");
            return channels.Index().All(each => reader.Header.GlonassChannel(new(GnssSystem.Glonass, each.Index + 1)) == each.Item);
        },
        count: 30);

    [TestCase("G05", "G06", 0.96)]
    [TestCase("J02", "J03", 0.7)]
    [TestCase("J07", "J07", 0.001)]
    [TestCase("C02", "C20", 0.96)]
    [TestCase("C02", "C02", 0.09)]
    public void Orbits_in_semicircles_are_converted_and_others_are_not(string first, string second, double inclination)
    {
        Ephemeris Orbit(string id, double hours) => new()
        {
            Satellite = SatelliteId.Parse(id)!.Value,
            Toc = SyntheticStation.Start + 3600 * hours,
            Toe = SyntheticStation.Start + 3600 * hours,
            SqrtA = id[0] == 'G' ? 5153.6 : 6493.4,
            I0 = id == "C02" ? 0.09 : inclination,
            Omega0 = 0.8,
            M0 = 0.2 + Math.Tau * hours / 23.9345,
        };

        foreach (double unit in new[] { 1, Math.PI })
        {
            Ephemeris[] truth = [Orbit(first, 0), Orbit(second, 1)];
            List<IBroadcastOrbit> read =
                [.. truth.Select(one => one with { I0 = one.I0 / unit, Omega0 = one.Omega0 / unit, M0 = one.M0 / unit })];
            Assert.That(AngleUnits.Mend(read), Is.EqualTo(unit == 1 ? 0 : 2));
            Assert.That(read.Zip(truth, (one, right) => (one.PositionAt(one.Toe, 0) - right.At(0).Position).Length), Is.All.LessThan(0.01));
        }
    }

    /// <summary>A phone's carriers scatter by metres, and a weak L2 at a reference station by a centimetre.</summary>
    [TestCase(1, 1, 1, true)]
    [TestCase(30, 1, 1, true)]
    [TestCase(30, 3, 3, true)]
    [TestCase(1, 0.01, 1, false)]
    public void Noisy_carriers_give_no_rate_of_TEC(double interval, double metres, int everyNth, bool noisy)
    {
        var random = new Random(1);
        SyntheticStation station = Station with { IntervalSeconds = interval, Hours = interval / 120 };
        TecRun run = Run(station, (_, number, column, value) =>
            value + (column == 3 && number % everyNth == 0 ? Math.Sqrt(12) * (random.NextDouble() - 0.5) * metres / 0.244 : 0));
        Assert.That(run.Warnings.Exists(warning => warning.Contains("noisy")), Is.EqualTo(noisy));
        Assert.That(
            run.Rows.Where(row => !row.TooShort)
                .Select(row => double.IsNaN(row.RotiPerMinute) == (noisy && row.Track.Satellite.Number % everyNth == 0)),
            Is.Not.Empty.And.All.True);
    }

    private static void AssertTrue(TecRun run, SyntheticStation truth)
    {
        Assert.That(run.Errors(truth), Is.Not.Empty.And.All.Zero.Within(0.02));
        Assert.That(run.Analysis.Tracks.Select(track => track.Satellite), Is.Unique);
    }

    private static TecRun Run(SyntheticStation station, Fault fault) =>
        TecRun.Of([Edit(station.Rinex(), fault), station.Navigation()], [station.BiasSinex()]);

    /// <summary>The station's orbits as they would be broadcast at its start.</summary>
    private static string Fresh(SyntheticStation station) => NavigationWriter.Header(null, default) + string.Concat(
        station.Satellites.Select(SyntheticStation.Orbit).Select(orbit => NavigationWriter.Record(orbit with
        {
            Toe = SyntheticStation.Start,
            Toc = SyntheticStation.Start,
            M0 = orbit.M0 - Math.Sqrt(3.986005e14) / Math.Pow(orbit.SqrtA, 3) * (orbit.Toe - SyntheticStation.Start),
        })));

    private static string Header(string types, string more = "") =>
        Line("     3.04           OBSERVATION DATA    M", "RINEX VERSION / TYPE") + Line(types, "SYS / # / OBS TYPES") + more
        + Line("", "END OF HEADER");

    private static string Field(double value) =>
        (double.IsNaN(value) ? "" : value.ToString("F3", CultureInfo.InvariantCulture)).PadLeft(14);

    private static string Edit(string rinex, Fault fault)
    {
        string[] lines = rinex.Split('\n');
        int epoch = -1;
        for (int i = 0; i < lines.Length; i++)
        {
            epoch += lines[i].StartsWith('>') ? 1 : 0;
            for (int at = 3; epoch >= 0 && lines[i].StartsWith('G') && at < lines[i].Length; at += 16)
            {
                double value = double.Parse(lines[i].AsSpan(at, 14), CultureInfo.InvariantCulture);
                lines[i] = lines[i].Remove(at, 14).Insert(at, Field(fault(epoch, SyntheticStation.Number(lines[i][..3]), at / 16, value)));
            }
        }

        return string.Join('\n', lines);
    }
}
