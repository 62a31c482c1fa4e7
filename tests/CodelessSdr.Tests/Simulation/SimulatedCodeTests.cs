using System.Numerics;
using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Simulation;

/// <summary>Reads chips straight off strong samples, from a satellite whose delay puts a sample in the middle of every P chip.</summary>
public class SimulatedCodeTests
{
    private const double Rate = 10.23e6;
    private const int Chips = 409_200;

    /// <summary>20 ms before the week's end, which is also an X1 epoch, the end of CL and a bit edge.</summary>
    private static readonly GpsTime Start = GpsTime.FromWeek(2300, -0.02);

    [TestCase("encrypted", 1.0, 0.0)]
    [TestCase("unencrypted", 1.0, 1.0)]
    [TestCase("random", 0.17, 0.0)]
    public void The_P_code_times_the_data_leaves_one_W_bit_in_each_interval(string kind, double withinInterval, double overall)
    {
        (Sky sky, Complex[] l1, Complex[] l2) = Record($"prn = 26\np1_dbhz = 100\np2_dbhz = 100\np_code = \"{kind}\"");
        var satellite = SatelliteId.Gps(26);
        var code = new ulong[PackedBits.Words(Chips)];
        PCode.Fill(satellite, -Chips / 2, code);
        int[] left = [.. l1.Select((sample, n) => Math.Sign(sample.Real) * PackedBits.Chip(code, n) * Data(sky, satellite, n))];

        // The mean size of the mean of 21 random signs is 0.17.
        Assert.That(left.Index().GroupBy(chip => WIntervals.IndexOf(chip.Index)).Average(w => Math.Abs(w.Average(chip => chip.Item))),
            Is.EqualTo(withinInterval).Within(withinInterval < 1 ? 0.01 : 0));
        Assert.That(left.Average(), Is.EqualTo(overall).Within(0.03));
        Assert.That(l2.Select(sample => sample.Real > 0).SequenceEqual(l1.Select(sample => sample.Real > 0)));
    }

    [TestCase("prn = 7\np1_dbhz = -inf\np2_dbhz = -inf")]
    [TestCase("prn = 195")]
    public void L2C_is_CM_under_a_symbol_and_then_CL(string keys)
    {
        (Sky sky, Complex[] l1, Complex[] l2) = Record($"{keys}\nca_dbhz = 100\nl2c_dbhz = 100");
        SatelliteId satellite = sky.Satellites.Single();
        int[] chips = OpenChips(l2);
        IEnumerable<int> pairs = Enumerable.Range(0, chips.Length / 2);
        Assert.That(pairs.Select(k => chips[2 * k] * PackedBits.Chip(L2cCode.Moderate.Bits(satellite), k % 10_230))
            .Chunk(10_230).Select(period => Math.Abs(period.Sum())), Is.EqualTo(new[] { 10_230, 10_230 }));
        Assert.That(pairs.All(k => chips[2 * k + 1] == PackedBits.Chip(L2cCode.Long.Bits(satellite), (k + 767_250 - 10_230) % 767_250)));
        sbyte[] ca = CaCode.Description.Waveform(satellite);
        Assert.That(OpenChips(l1).Select((chip, k) => chip * ca[k % 1023] * Data(sky, satellite, 10 * k)).All(product => product == 1));
        Assert.That(sky.At(satellite, 0).L1.PCn0Hz, Is.Zero);
    }

    [Test]
    public void A_bench_simulator_can_send_the_CA_code_on_both_bands()
    {
        (_, Complex[] l1, Complex[] l2) = Record("prn = 7\nca_dbhz = 100\nl2c_dbhz = 100\nl2_code = \"ca\"");
        Assert.That(OpenChips(l2).SequenceEqual(OpenChips(l1)));
    }

    [Test]
    public void A_message_can_tell_a_wrong_time()
    {
        var sky = new Sky(new Scenario { Satellites = [new ListedSatellite(4) { Transmission = new() { MessageAheadSeconds = 3601 } }] });
        var framer = new LnavFramer();
        (int bit, LnavWords? reading) = Enumerable.Range(0, 700)
            .Select(i => (i, framer.Push(sky.Bit(SatelliteId.Gps(4), 2300 * 30_240_000L + i)))).First(step => step.Item2 is not null);
        Assert.That(reading!.SecondsOfWeek - (bit + 1) / 50.0, Is.EqualTo(3601).Within(1e-9));
    }

    /// <summary>QZSS is built so that one of its satellites is always over 60° from Tokyo.</summary>
    [Test]
    public void The_built_in_QZSS_satellites_take_turns_over_Japan()
    {
        var sky = new Sky(new Scenario
        {
            Orbits = new OrbitSky(new Site(35.7, 139.7, 40)) { Qzss = true, ZenithCn0DbHz = new(47, 44, 50, 46), PrnsWithoutL2c = [195] },
        });
        SatelliteId[] qzss = [.. sky.Satellites.Where(id => id.System == GnssSystem.Qzss)];
        IEnumerable<double> times = Enumerable.Range(0, 48).Select(i => i * 1800.0);
        Assert.That(times.Min(time => qzss.Max(id => sky.At(id, time).ElevationDegrees)), Is.GreaterThan(60));
        Assert.That(qzss.Select(id => times.Any(time => sky.At(id, time).L2.OpenCn0Hz > 0)), Is.EqualTo(new[] { true, false, true }));

        // Two ephemerides in a row agree where they meet, as real ones do.
        (Ephemeris early, Ephemeris late) = (sky.Ephemeris(qzss[0], 0)!, sky.Ephemeris(qzss[0], 7200)!);
        Assert.That((early.At(3600).Position - late.At(-3600).Position).Length, Is.LessThan(1));
    }

    private static int Data(Sky sky, SatelliteId satellite, int pChip) =>
        sky.Bit(satellite, Start.Ticks / 200_000 + pChip / 204_600) ? -1 : 1;

    /// <summary>The open signal lags a quarter cycle, so it is minus Q.</summary>
    private static int[] OpenChips(Complex[] samples) => [.. samples.Chunk(10).Select(chip => -Math.Sign(chip[5].Imaginary))];

    /// <summary>Half a chip is 77 cycles of L1 and 60 of L2, so both carriers have phase zero.</summary>
    private static (Sky Sky, Complex[] L1, Complex[] L2) Record(string keys)
    {
        Scenario read = ScenarioFile.Parse($"seconds = 0.04\n[[satellite]]\nrange_m = 0\n{keys}", "codes.toml");
        Scenario scenario = read with
        {
            Start = Start,
            Clock = new Clock { LeadSeconds = -0.5 / Rate },
            FrontEnd = new FrontEnd { RateHz = Rate, BandwidthHz = Rate, Bits = 32 },
        };
        (Complex[] l1, Complex[] l2) = Simulated.Read(scenario);
        return (new Sky(scenario), l1, l2);
    }
}
