using System.Numerics;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using static CodelessSdr.Tests.Simulation.Simulated;

namespace CodelessSdr.Tests.Simulation;

public class L5SkyTests
{
    private const double C = 299_792_458;

    /// <summary>
    /// The shares and phases are the interface documents'. The filter of 21 MHz passes 0.90 of the power of chips at 10.23 MHz, and 0.97
    /// of BOC(1,1)'s.
    /// </summary>
    [TestCase("G09", 1176.45e6, 0.5 * 0.90, 0.5 * 0.90, -0.25)]
    [TestCase("E11", 1575.42e6, 5.0 / 11 * 0.97, 5.0 / 11 * 0.97, 0.5)]
    [TestCase("E11", 1176.45e6, 0.5 * 0.90, 0.5 * 0.90, 0.25)]
    [TestCase("C23", 1575.42e6, 0.25 * 0.97, 29.0 / 44 * 0.97, 0.25)]
    [TestCase("C23", 1176.45e6, 0.5 * 0.90, 0.5 * 0.90, 0.25)]
    public void Each_component_arrives_on_time_with_its_power_and_phase(
        string name, double hz, double dataShare, double pilotShare, double pilotCycles)
    {
        const double RateHz = 25e6;
        const double Tecu = 80;
        const double RangeMetres = 23_456_789.1;
        SatelliteId satellite = SatelliteId.Parse(name)!.Value;
        OpenPair pair = BandPlan.L5.PairOf(satellite);
        OpenSignal signal = hz == pair.First.Band.Hz ? pair.First : pair.Second;
        var scenario = new Scenario
        {
            Plan = BandPlan.L5,
            Seconds = 0.006 * signal.ShortMilliseconds,
            FrontEnd = new FrontEnd { RateHz = RateHz, Bits = 32 },
            Satellites = [new ListedSatellite(satellite) { RangeMetres = RangeMetres, Tecu = Tecu, Cn0DbHz = Strengths.Open(130, 130) }],
        };
        (Complex[] l1, Complex[] l5) = Read(scenario);
        Complex[] samples = signal == pair.First ? l1 : l5;
        double ionosphere = 40.308e16 * Tecu / (C * hz * hz);
        double systemSeconds = scenario.Start.Ticks / 10_000_000 % 1800 + 1800 - (name[0] == 'C' ? 14 : 0);
        double firstChip = (systemSeconds - RangeMetres / C - ionosphere) * signal.ChipHz;
        Complex scale = Turn(hz * (RangeMetres / C - ionosphere) + 0.25) / Math.Sqrt(samples.Average(x => x.Magnitude * x.Magnitude));

        // The power is scaled to what the filter leaves of the two components.
        scale *= Math.Sqrt(dataShare + pilotShare);
        double passed = signal.Modulation == Modulation.Boc ? 0.97 : 0.90;
        Complex[] Periods(Component component)
        {
            byte[] chips = component.Primary.Chips(satellite);
            byte[] secondary = component.Secondary?.Chips(satellite) ?? [0];
            var sums = new Complex[7];
            for (int n = 0; n < samples.Length; n++)
            {
                double chip = firstChip + n * signal.ChipHz / RateHz;
                (long period, long place) = Math.DivRem((long)chip, chips.Length);
                int half = signal.Modulation == Modulation.Boc && chip % 1 >= 0.5 ? 1 : 0;
                int sign = 1 - 2 * (chips[place] ^ secondary[period % secondary.Length] ^ half);
                sums[period - (long)firstChip / chips.Length] += sign * samples[n];
            }

            return [.. sums[1..^1].Select(sum => sum * scale / (samples.Length / 6.0) / Math.Sqrt(passed))];
        }

        Complex pilot = Math.Sqrt(pilotShare) * Turn(pilotCycles);
        Assert.That(Periods(signal.Pilot!).Select(sum => (sum / pilot - 1).Magnitude), Has.All.LessThan(0.04));
        Assert.That(Periods(signal.Data).Select(sum => (sum * sum / dataShare - 1).Magnitude), Has.All.LessThan(0.08));
    }

    /// <summary>The span crosses the end of a week, which comes 14 s later for BeiDou.</summary>
    [Test]
    public void The_navigation_file_gives_every_systems_true_ranges()
    {
        Scenario scenario = Skies.Named("l5-six-hours") with { Start = GpsTime.FromCalendar(new DateTime(2024, 5, 11, 21, 0, 0)) };
        var sky = new Sky(scenario with { Clock = new Clock() });
        using var scratch = new Scratch();
        string path = scratch["orbits.rnx"];
        File.WriteAllText(path, NavigationWriter.Text(sky.OrbitsUntil(scenario.Seconds), DateTime.UnixEpoch));
        Orbits orbits = NavigationFile.Read(path);
        Site site = scenario.Orbits!.Site;
        for (double seconds = 0; seconds < scenario.Seconds; seconds += 1700)
        {
            SatelliteId[] up = [.. sky.Up(seconds)];
            Assert.That(up, Has.Length.InRange(24, 36));
            Assert.That(up.DistinctBy(satellite => satellite.System).Count(), Is.EqualTo(4));
            foreach (SatelliteId satellite in up)
            {
                Ephemeris ephemeris = orbits.Find(satellite, scenario.Start + seconds)!;
                (Ecef sight, double clock) = ephemeris.SeenFrom(site.ToEcef(), scenario.Start + seconds - ephemeris.Toe);
                double air = CodelessSdr.Ephemerides.Troposphere.DelayMetres(site, site.Look(sight).ElevationDegrees);
                Assert.That(sight.Length + air - C * clock, Is.EqualTo(C * sky.At(satellite, seconds).DelaySeconds).Within(0.3));
            }
        }
    }
}
