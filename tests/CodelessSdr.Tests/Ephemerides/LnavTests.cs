using CodelessSdr.Ephemerides;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Ephemerides;

public class LnavTests
{
    private static readonly Scenario Nominal = new() { Orbits = new OrbitSky(new Site(47, 8, 500)) };

    /// <summary>
    /// Subframes 1 to 3 as a real satellite sent them and a u-blox receiver logged them, each word turned upright.
    /// The log and the values it decodes to are published with the tests of the ublox crate.
    /// </summary>
    private static readonly uint[] Broadcast =
    [
        0x22C13E1B, 0x1527C973, 0x13E40004, 0x104F5D31, 0x1744E6D7, 0x07755783, 0x330C80B5, 0x125042A1, 0x00001684, 0x312C3033,
        0x22C13E1B, 0x1527EA1B, 0x127FF165, 0x0C681F7C, 0x02493415, 0x3FF8811E, 0x191B8114, 0x043E686E, 0x03347221, 0x10429F7B,
        0x22C13E1B, 0x15280BDB, 0x000AEA34, 0x033CFFEE, 0x3FE5C9EB, 0x136FB64E, 0x06F4AB2C, 0x0671EB44, 0x3FEAF602, 0x12455213,
    ];

    [Test]
    public void A_real_broadcast_decodes([Values] bool inverted)
    {
        List<bool> bits = [false, false];
        foreach (uint word in Broadcast)
        {
            bits.AddRange(Bits([bits[^1] ? ~word : word]));
        }

        LnavReading[] readings = [.. Decode(bits.Select(bit => bit != inverted)).Select(step => step.Reading)];
        Assert.That(readings.Select(reading => (reading.SecondsOfWeek, reading.Week, reading.Inverted)),
            Is.EqualTo(new (double, int?, bool)[] { (259_956, 2366, inverted), (259_962, 2366, inverted), (259_968, 2366, inverted) }));
        Ephemeris e = readings[2].Ephemeris!;
        Assert.That((e.Toc, e.Toe, e.Health), Is.EqualTo((GpsTime.FromWeek(2366, 266_400), GpsTime.FromWeek(2366, 266_400), 0)));
        double[] terms =
        [
            e.Af0, e.Af1, e.Crs, e.SqrtA, e.Eccentricity, e.Cuc, e.Cus, e.Cic, e.Cis, e.Crc,
            .. new[] { e.M0, e.DeltaN, e.I0, e.IDot, e.Omega0, e.OmegaDot, e.Omega }.Select(radians => radians / Math.PI),
        ];
        double[] published =
        [
            -4.524961113930e-4, 1.023181539495e-11, -1.84375, 5153.602432251, 8.578718174249e-3, -5.587935447693e-8, 8.093193173409e-6,
            8.009374141693e-8, -1.955777406693e-7, 222.5625, 0.9768415465951, 1.444277586415e-9, 0.3070601043291, 1.548414729768e-10,
            -0.6871047024615, -2.449269231874e-9, -0.6554632573389,
        ];
        Assert.That(terms, Is.EqualTo(published).Within(1e-9).Percent);
    }

    /// <summary>A navigation file holds what was broadcast, so each of its terms fits its field exactly.</summary>
    [Test]
    public void Real_ephemerides_pass_through_the_message_unchanged()
    {
        Orbits orbits = NavigationFile.Read(Needs.Shared("data/rinex/dgar-2024-010/brdc0100.24n.gz"));
        Assert.That(orbits.All.Count(), Is.GreaterThan(300));
        foreach (Ephemeris sent in orbits.All)
        {
            long frame = sent.Toe.Ticks / 300_000_000 * 5;
            Ephemeris got =
                Decode(Bits(Enumerable.Range(-1, 4).SelectMany(i => LnavEncoder.Subframe(frame + i, sent, null))), sent.Satellite.Prn)
                .Last().Reading.Ephemeris!;
            Assert.That((got.Satellite.Prn, got.Toe, got.Toc, got.Iode, got.Iodc, got.Health, got.CodesOnL2),
                Is.EqualTo((sent.Satellite.Prn, sent.Toe, sent.Toc, sent.Iode, sent.Iodc, sent.Health, sent.CodesOnL2)));
            Assert.That((got.At(5000).Position - sent.At(5000).Position).Length, Is.LessThan(0.001));
            Assert.That(new[] { got.At(5000).ClockSeconds, got.Tgd },
                Is.EqualTo(new[] { sent.At(5000).ClockSeconds, sent.Tgd }).Within(1e-14));
        }
    }

    [Test]
    public void Time_comes_in_about_six_seconds_from_any_start()
    {
        var sky = new Sky(Nominal);
        var random = new Random(1);
        List<int> waits = [];
        for (int trial = 0; trial < 1000; trial++)
        {
            (int prn, long first, bool inverted) = (1 + trial % 31, FirstBit(Nominal.Start) + random.Next(50_000_000), trial % 2 == 0);
            (int pushed, LnavReading reading) =
                Decode(Enumerable.Range(0, 1500).Select(i => sky.Bit(SatelliteId.Gps(prn), first + i) != inverted)).First();
            Assert.That((reading.SecondsOfWeek, reading.Inverted), Is.EqualTo(((first + pushed) % 30_240_000 / 50.0, inverted)));
            waits.Add(pushed);
        }

        Assert.That(waits.Count(wait => wait <= 332), Is.GreaterThan(850));
        Assert.That(waits.Max(), Is.LessThan(900));
    }

    [Test]
    public void Hours_of_message_cross_the_end_of_a_week_with_each_ephemeris_once()
    {
        var sky = new Sky(Nominal with { Start = GpsTime.FromWeek(2313, 604_800 - 7200) });
        long first = FirstBit(sky.Scenario.Start) - 2;
        (int Pushed, LnavReading Reading)[] steps =
            [.. Decode(Enumerable.Range(0, 4 * 180_000 + 2).Select(i => sky.Bit(SatelliteId.Gps(7), first + i)), 7)];
        Assert.That(steps.Select(step => FirstBit(GpsTime.FromWeek(step.Reading.Week!.Value, step.Reading.SecondsOfWeek))),
            Is.EqualTo(Enumerable.Range(1, 2400).Select(i => first + 2 + 300 * i)));
        Assert.That(steps.Select(step => step.Reading.Ephemeris).OfType<Ephemeris>().Select(e => e with { Transmitted = default }),
            Is.EqualTo(new[] { 0, 7200, 14_400 }.Select(time => sky.Ephemeris(SatelliteId.Gps(7), time)! with { Transmitted = default })));
        Assert.That(steps.Select(step => step.Reading.Klobuchar).OfType<Klobuchar>().Distinct(), Is.EqualTo(new[] { sky.Klobuchar }));
    }

    [TestCase(1200, 2003, 1200)]
    [TestCase(1200, null, 2224)]
    [TestCase(2047, 2019, 2047)]
    [TestCase(3100, 2039, 3100)]
    public void The_week_is_the_one_that_the_clock_confirms(int week, int? hintYear, int expected)
    {
        var sky = new Sky(new Scenario { Satellites = [new(1) { L2PDataOff = true }] });
        GpsTime? hint = hintYear is { } year ? GpsTime.FromCalendar(new DateTime(year, 1, 1)) : null;
        LnavReading[] readings =
            [.. Decode(Enumerable.Range(-2, 1502).Select(i => sky.Bit(SatelliteId.Gps(1), week * 30_240_000L + i)), 1, hint)
                .Select(step => step.Reading)];
        Assert.That(readings.Select(reading => (reading.Week, reading.L2PDataOff, reading.Ephemeris)),
            Is.EqualTo(Enumerable.Repeat<(int?, bool?, Ephemeris?)>((expected, true, null), 5)));
    }

    [Test]
    public void Random_bits_never_lock()
    {
        var random = new Random(1);
        Assert.That(Decode(Enumerable.Range(0, 5_000_000).Select(_ => random.Next(2) == 1)), Is.Empty);
    }

    [Test]
    public void Errors_slips_and_inversions_never_give_a_wrong_reading()
    {
        var sky = new Sky(Nominal);
        var random = new Random(2);
        var framer = new LnavFramer();
        var decoder = new LnavDecoder(SatelliteId.Gps(3));
        (bool inverted, int readings) = (false, 0);
        for (long index = FirstBit(Nominal.Start), end = index + 2_000_000; index < end; index++)
        {
            inverted ^= random.Next(3000) == 0;
            index += random.Next(3000) == 0 ? random.Next(-1, 100) : 0;
            if (framer.Push(sky.Bit(SatelliteId.Gps(3), index) ^ inverted ^ random.Next(1000) == 0) is not { } words)
            {
                continue;
            }

            // A fault in the last few bits can go unseen until the next word, but only by leaving those bits as they would have been.
            LnavReading reading = decoder.Read(words);
            readings += reading.SecondsOfWeek == (index + 1) % 30_240_000 / 50.0 && reading.Inverted == inverted ? 1 : 0;
            Assert.That(Math.IEEERemainder(reading.SecondsOfWeek * 50 - (index + 1), 30_240_000), Is.InRange(-100, 1.01));
            if (reading.Ephemeris is { } got)
            {
                Assert.That(got,
                    Is.EqualTo(sky.Ephemeris(SatelliteId.Gps(3), got.Toe - Nominal.Start)! with { Transmitted = got.Transmitted }));
            }
        }

        Assert.That(readings, Is.GreaterThan(3000));
    }

    private static long FirstBit(GpsTime time) => time.Ticks / 200_000;

    private static IEnumerable<bool> Bits(IEnumerable<uint> words) =>
        words.SelectMany(word => Enumerable.Range(0, 30).Select(i => (word >> 29 - i & 1) != 0));

    private static IEnumerable<(int Pushed, LnavReading Reading)> Decode(IEnumerable<bool> bits, int prn = 1, GpsTime? hint = null)
    {
        var framer = new LnavFramer();
        var decoder = new LnavDecoder(SatelliteId.Gps(prn), hint is null ? null : new WeekEra(null, new FakeClock()) { Clock = hint });
        return bits.Select((bit, i) => (i + 1, Reading: framer.Push(bit) is { } words ? decoder.Read(words) : null!))
            .Where(step => step.Reading is not null);
    }
}
