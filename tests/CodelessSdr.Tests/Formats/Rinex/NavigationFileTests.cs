using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;
using static CodelessSdr.Tests.Support.SyntheticFiles;

namespace CodelessSdr.Tests.Formats.Rinex;

public class NavigationFileTests
{
    private static readonly SyntheticStation Station = new() { Types = ["G C1C", "E C1C"] };

    [Test]
    public void Versions_2_3_and_4_and_a_repeated_header_give_the_same_orbits()
    {
        string[] parts = new SyntheticStation().Navigation().Split("END OF HEADER\n"),
            lines = parts[1].Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string Header(string version) => Line($"{version,9}           N: GPS NAV DATA", "RINEX VERSION / TYPE") + Line("", "END OF HEADER");
        string[] files =
        [
            Header("2.11") + string.Concat(
                lines.Select(line => (line[0] == 'G' ? $"{line[1..3]} {line[6..23]}.0{line[23..]}" : line[1..]).Replace('E', 'D') + "\n")),
            Header("4.00") + string.Concat(lines.Select(line => (line[0] == 'G' ? $"> EPH {line[..3]} LNAV\n" : "") + line + "\n"))
                + "> EPH G01 CNAV\nG01 junk\n",
            string.Concat(lines.Chunk(8).Select(record => Header("3.02") + string.Join('\n', record) + "\n")),
        ];
        Ephemeris[] expected = Read(Header("3.05") + parts[1], Assert.Fail);
        Assert.That(expected.Select(orbit => orbit.M0),
            Is.EqualTo(Station.Satellites.Take(24).Select(id => SyntheticStation.Orbit(id).M0)).Within(1e-10));
        Assert.That(files.Select(file => Read(file, Assert.Fail)), Is.All.EqualTo(expected));
    }

    [Test]
    public void A_bad_record_costs_only_itself()
    {
        (List<string> lines, List<string> warnings) = ([.. Station.Navigation().Split('\n')], []);
        lines.RemoveAt(20);
        lines[40] = lines[40].Replace('.', ',');
        Assert.That(Read(string.Join('\n', lines), warnings.Add), Has.Length.EqualTo(46));
        Assert.That(warnings, Has.One.Contains("7 lines instead of 8, and 1 more"));
    }

    [Test]
    public void A_map_given_as_navigation_is_named() =>
        Assert.That(() => Read(Ionex()), Throws.TypeOf<InputException>().With.Message.Contains("IONEX map"));

    /// <summary>Up to midnight, which is a step past the last position, and across the join of two files.</summary>
    [Test]
    public void SP3_gives_the_orbit_between_its_positions_but_not_across_a_gap()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["late"], Station.Sp3(60, 36));
        File.WriteAllText(scratch["early"], Station.Sp3(0, 20));
        File.WriteAllText(scratch["middle"], Station.Sp3(20, 20));
        var orbits = new Orbits();
        Sp3File.Read(Directory.GetFiles(scratch.Folder), "E", orbits, Warnings.Fail);
        Ephemeris truth = SyntheticStation.Orbit("E05");
        double? Miss(double hours) => SyntheticStation.Start + 3600 * hours is var time
            ? (orbits.Path(truth.Satellite, time)?.PositionAt(time, 0) - truth.At(time - truth.Toe).Position)?.Length
            : null;
        Assert.That(new[] { Miss(0.1), Miss(4.9), Miss(17.3) }, Is.All.LessThan(0.1));
        Assert.That((Miss(24) < 10, Miss(12), orbits.Satellites.Count()), Is.EqualTo((true, (double?)null, 24)));
    }

    /// <summary>A quarter of a circular orbit, seen from a frame that does not turn.</summary>
    [Test]
    public void A_GLONASS_orbit_keeps_its_radius_and_its_plane()
    {
        const double Radius = 25.51e6, Spin = 7.292115e-5;
        (double speed, (double sin, double cos)) = (Math.Sqrt(3.986004e14 / Radius), double.SinCosPi(64.8 / 180));
        var orbit =
            new GlonassOrbit(default, default, new(Radius, 0, 0), new(0, speed * cos - Spin * Radius, speed * sin), default, 0, true);
        double quarter = Math.PI / 2 * Radius / speed;
        Ecef inertial = orbit.PositionAt(default, quarter).After(-quarter);

        // The Earth's oblateness moves it by a few kilometres.
        Assert.That((inertial - new Ecef(0, cos, sin) * Radius).Length, Is.LessThan(6000));
    }

    /// <summary>From the trace of RTKLIB's rnx2rtkp: seconds after 12:53, and the position then. C01 and C60 are geostationary.</summary>
    [Test]
    public void Every_systems_real_broadcast_orbit_is_where_RTKLIB_has_it()
    {
        (string Id, double Seconds, Ecef Position)[] expected =
        [
            ("G10", 29.930490, new(9673452.165, -23650269.757, 6789051.501)),
            ("R04", 29.924445, new(20562747.364, 165248.459, -15050603.221)),
            ("E04", 29.916166, new(25835886.412, -7394851.039, 12409791.619)),
            ("C23", 29.919899, new(14305677.346, -13368015.115, 19874497.289)),
            ("C01", 29.872364, new(-34358735.675, 24464890.227, 310833.176)), ("C60", 29.873246, new(7274831.298, 41536434.565, 2195.292)),
            ("C06", 29.873206, new(-2418074.811, 29548493.404, -29839193.991)),
            ("J03", 29.873246, new(-24479415.067, 24353216.966, 29358011.388)),
        ];
        var orbits = new Orbits();
        orbits.Add(NavigationReader.Read(StationDay.Of("BELE").Navigation, SignalSelection.AllSystems, _ => { }).Orbits, null);
        GpsTime time = GpsTime.FromCalendar(new DateTime(2024, 1, 10, 12, 53, 0));
        Assert.That(
            expected.Select(
                each => (orbits.Path(SatelliteId.Parse(each.Id)!.Value, time)!.PositionAt(time, each.Seconds) - each.Position).Length),
            Is.All.LessThan(10));
    }

    [Test]
    public void Every_orbit_of_the_awkward_real_files_is_at_the_height_of_its_system()
    {
        string[] files = [.. Directory.GetFiles(StationDay.Oddity("")).Where(file => FileKinds.Of(file) == FileKind.Navigation)];
        Assert.That(files, Has.Length.AtLeast(11));
        foreach (string file in files)
        {
            var read = NavigationReader.Read(file, "G", Warnings.Fail);
            Assert.That(read.Orbits.Select(orbit => orbit.PositionAt(orbit.Toe, 0).Length), Is.All.InRange(25.7e6, 27.4e6), file);
            Assert.That(NavigationReader.Read(file, SignalSelection.AllSystems, _ => { }).Orbits, Is.Not.Empty, file);
        }

        string[] withTerms = ["07590920.05n", "14601736.18n", "brdc3050.12n.gz", "KMS300DNK_R_20221591000_01H_MN.rnx.gz"];
        Assert.That(
            withTerms.Select(name => NavigationFile.Read(StationDay.Oddity(name)).Klobuchar?.Alpha0),
            Is.EqualTo(new[] { 1.1180e-8, 0.4657e-8, 0.1676e-7, 1.024454832077e-8 }));
    }

    [Test]
    public void A_day_old_broadcast_orbit_still_gives_the_direction()
    {
        Orbits orbits = NavigationFile.Read(StationDay.Of("DGAR").Navigation);
        IEnumerable<double> missesMetres = orbits.All.Where(orbit => orbit.Health == 0).GroupBy(orbit => orbit.Satellite)
            .Select(day => (day.First().At(day.Last().Toe - day.First().Toe).Position - day.Last().At(0).Position).Length);
        Assert.That(missesMetres, Has.Exactly(30).Items.And.All.LessThan(20_000e3 * double.DegreesToRadians(0.01)));
    }

    private static Ephemeris[] Read(string text, Action<string>? warn = null)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["nav"], text);
        return [.. NavigationFile.Read(scratch["nav"], warn).All];
    }
}
