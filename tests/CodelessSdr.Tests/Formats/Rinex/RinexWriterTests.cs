using CodelessSdr.Exchange;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Formats.Rinex;

public class RinexWriterTests
{
    private static readonly GpsTime Noon = GpsTime.FromCalendar(new DateTime(2024, 5, 10, 12, 0, 0));
    private static readonly SatelliteId G07 = SatelliteId.Gps(7);
    private static readonly BandObservation L1 = new(21_234_567.8912, 111_588_423.25, -1234.5678, 47.25, NewArc: false);
    private static readonly BandObservation L2 = new(21_234_571.5, 86_952_018.125, -962, 13.1, NewArc: true);

    /// <summary>
    /// The columns are those of RINEX 3.05 table A3: A1,1X,I4,4(1X,I2.2),F11.7,2X,I1,I3, then A1,I2.2 and F14.3,I1,I1 for each value.
    /// </summary>
    [Test]
    [SetCulture("de-DE")]
    public void An_epoch_is_laid_out_as_the_specification_says() =>
        Assert.That(new ObservationWriter().Record(At(8.5, new(SatelliteId.Gps(12), L1, null), new(G07, L1, L2))), Is.EqualTo("""
            > 2024 05 10 12 00  8.5000000  0  2
            G07  21234567.891   111588423.250 7     -1234.568          47.250    21234571.500    86952018.12512        13.100
            G12  21234567.891   111588423.250 7     -1234.568          47.250

            """));

    [Test]
    public void Each_signal_is_in_the_place_that_the_header_gives_it()
    {
        var gps = new RangeObservation(G07, L1, L2) { P1Metres = 1, P2 = new(2, 3, 0, 4, false), Second = new(5, 6, 0, 7, false) };
        var qzss = new RangeObservation(new(GnssSystem.Qzss, 2), L1, null) { Second = new(8, 9, 0, 10, false), HalfCycleUnknown = true };
        string[] header = ObservationWriter.Header("ROOF", Noon, null, 1, Noon.ToUtc()).Split('\n');
        string[] types = [.. header.Where(line => line.EndsWith("OBS TYPES", StringComparison.Ordinal))
            .SelectMany(line => line[6..60].Split(' ', StringSplitOptions.RemoveEmptyEntries))];
        string[] lines = new ObservationWriter().Record(At(0, qzss, gps)).Split('\n');
        IEnumerable<string> cells = lines[1..3].SelectMany(line => line[3..].Chunk(16)).Select(cell => new string(cell[..14]).Trim());
        Assert.That(types.Zip(cells, (type, cell) => $"{type}={cell}").Where(pair => pair[2] is 'W' or 'L'), Is.EqualTo(new[]
        {
            "C2L=5.000", "L2L=6.000", "S2L=7.000", "C1W=1.000", "C2W=2.000", "L2W=3.000", "S2W=4.000", "C2L=8.000", "L2L=9.000",
                "S2L=10.000",
        }));
        Assert.That(lines[2], Does.StartWith("J02  21234567.891   111588423.25027"));
    }

    [Test]
    public void The_file_goes_on_after_the_clock_is_set_back()
    {
        var writer = new ObservationWriter();
        Assert.That(new[] { 7200, 7199, 7201, 10, 11 }.Select(time => writer.Record(At(time, new RangeObservation(G07, L1, null))) != ""),
            Is.EqualTo(new[] { true, false, true, true, true }));
    }

    [Test]
    [SetCulture("ar-SA")]
    public void A_header_keeps_its_columns_and_length_whatever_the_name()
    {
        string plain = ObservationWriter.Header("ROOF", Noon + 8.5, null, 1, Noon.ToUtc());
        string odd = ObservationWriter.Header(
            "Zürich\n" + new string('x', 53) + "END OF HEADER", Noon, new Site(-33, -70, 500), 30, Noon.ToUtc(), semiCodeless: false);
        Assert.That(odd, Has.Length.EqualTo(plain.Length).And.Contains("\nZ?rich?" + new string('x', 53) + "MARKER NAME\n"));
        Assert.That(plain, Does.StartWith("     3.05           OBSERVATION DATA    M: MIXED            RINEX VERSION / TYPE\n")
            .And.Contains("20240510 115942 UTC PGM / RUN BY / DATE\n")
            .And.Contains("\n  2024     5    10    12     0    8.0000000     GPS         TIME OF FIRST OBS\n"));
        Assert.That(plain.Split('\n')[..^1], Is.All.Match(@"^[ -~]{60}[A-Z][ -~]{0,19}$"));
    }

    [Test]
    public void No_break_in_the_phase_goes_unmarked()
    {
        var writer = new ObservationWriter();
        string Phase(double seconds, double cycles, bool newArc = false) =>
            writer.Record(At(seconds, new RangeObservation(G07, L1 with { PhaseCycles = cycles, NewArc = newArc }, null)))
                .Split('\n') is [_, var line, _] ? line[19..34] : "left out";

        string[] phases =
            [Phase(1, -999_999_000), Phase(2, -1_000_001_000), Phase(3, -1_000_003_000), Phase(2.5, 5, true), Phase(4, 6), Phase(5, 7)];
        string[] expected = ["-999999000.000 ", "     -1000.0001", "     -3000.000 ", "left out", "         6.0001", "         7.000 "];
        Assert.That(phases, Is.EqualTo(expected));
        Assert.That(writer.Record(new Epoch(6, Noon + 6, [])), Is.Empty);
    }

    [Test]
    [SetCulture("de-DE")]
    public void A_real_day_of_orbits_is_written_without_loss()
    {
        using var scratch = new Scratch();
        Orbits real = NavigationFile.Read(Needs.Shared("data/rinex/dgar-2024-010/brdc0100.24n.gz"));
        File.WriteAllText(scratch["a.rnx"], NavigationWriter.Text(real, Noon.ToUtc()));
        Orbits back = NavigationFile.Read(scratch["a.rnx"]);
        Assert.That(back.Klobuchar, Is.Not.Null.And.EqualTo(real.Klobuchar));
        Assert.That(back.All.ToHashSet().SetEquals(real.All));
        Assert.That(File.ReadLines(scratch["a.rnx"]).Skip(5).Select(line => line.Length).Distinct(), Is.EqualTo(new[] { 80, 42 }));
    }

    private static Epoch At(double seconds, params RangeObservation[] observations) =>
        new(seconds, Noon + seconds, []) { Observations = observations };
}
