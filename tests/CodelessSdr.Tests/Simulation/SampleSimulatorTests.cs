using System.Numerics;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using MathNet.Numerics;
using static CodelessSdr.Tests.Simulation.Simulated;

namespace CodelessSdr.Tests.Simulation;

public class SampleSimulatorTests
{
    private const double Off = double.NegativeInfinity, C = 299_792_458, F1 = 1575.42e6, F2 = 1227.6e6;

    /// <summary>
    /// The difference tone is exp(−j 2π F2 (D + I′)), and peaks in lag at 0.350465 ns per TECU plus the hardware's delay.
    /// </summary>
    [TestCase(24e6, -3100, 0)]
    [TestCase(20.46e6, 0, 0)]
    [TestCase(10e6, 4200, 100 * 86_400)]
    public void The_bands_differ_by_the_ionosphere_and_the_hardware(double rate, double doppler, int skippedSeconds)
    {
        const int Length = 4096, Segments = 128;
        const double Tecu = 57.3;
        var satellite = new ListedSatellite(9) { DopplerHz = doppler, Tecu = Tecu, L2DelayNs = 1.234, Cn0DbHz = new(130, 130) };
        (Complex[] l1, Complex[] l2) = Read(new Scenario
        {
            Seconds = Length * Segments / rate,
            FrontEnd = new FrontEnd { RateHz = rate, Bits = 32, L2DelayNs = -7.7, L2 = new Tuner { PhaseCycles = 0.3 } },
            Satellites = [satellite],
            Drops = [new SampleDrop(0, (long)(skippedSeconds * rate))],
        });

        double Delay(int n) => satellite.RangeMetres / C - doppler / F1 * (skippedSeconds + n / rate);
        double Ionosphere(double hz) => 40.308e16 * Tecu / (C * hz * hz);
        Complex[] Segment(Complex[] x, int start, double hz) => Spectrum(Enumerable.Range(start, Length)
            .Select(n => x[n] * Turn(hz * (Delay(n) - Ionosphere(hz))) * double.SinPi((n - start + 0.5) / Length)));
        var cross = new Complex[Length];
        for (int start = 0; start < l1.Length; start += Length)
        {
            cross = [.. cross.Zip(Segment(l1, start, F1), Segment(l2, start, F2)).Select(x => x.First + x.Third * x.Second.Conjugate())];
        }

        double expected = (0.350465 * Tecu + 1.234 - 7.7) * 1e-9;
        (double delay, double phase) = Fit(cross.Select((value, bin) => (Hz(bin, Length, rate), value)), expected);
        Assert.That(delay, Is.EqualTo(expected).Within(0.005e-9));
        Assert.That(phase, Is.EqualTo(0.3).Within(1e-4));
    }

    /// <summary>Against the Fourier series of the C/A code's rectangular chips, within one data bit.</summary>
    [TestCase(20.46e6, 0, 0)]
    [TestCase(24e6, 420e3, 0)]
    [TestCase(16e6, -1e6, 300 * 86_400)]
    public void The_CA_code_arrives_on_time_and_a_quarter_cycle_behind(double rate, double offset, int skippedSeconds)
    {
        const double Delay = 0.060_000_123_456_7, Tecu = 20;
        int period = (int)(rate / 1000);
        var scenario = new Scenario
        {
            Seconds = 0.019,
            FrontEnd = new FrontEnd { RateHz = rate, Bits = 32, L1 = new Tuner { OffsetHz = offset } },
            Satellites = [new ListedSatellite(21) { RangeMetres = Delay * C, Tecu = Tecu, Cn0DbHz = new(Off, Off, 130) }],
            Drops = [new SampleDrop(0, (long)(skippedSeconds * rate))],
        };
        Complex[] l1 = Read(scenario).L1;
        Complex[] lines = Spectrum(Enumerable.Range(0, period).Select(n =>
            Enumerable.Range(1, 18).Aggregate(Complex.Zero, (sum, k) => sum + l1[k * period + n]) * Turn(-offset * n / rate)));
        Complex[] code = Spectrum(CaCode.Description.Waveform(SatelliteId.FromPrn(21)).Select(chip => new Complex(chip, 0)));
        Complex Line(int k) => code[(k + 1023 * 20) % 1023] * Trig.Sinc(k / 1023.0) * Turn(-0.5 * k / 1023);

        // The start is a subframe's, so 60 ms earlier the satellite sent the third bit from the end of the last one.
        double ionosphere = 40.308e16 * Tecu / (C * F1 * F1);
        int sign = new Sky(scenario).Bit(SatelliteId.Gps(21), (scenario.Start.Ticks / 10_000_000 + skippedSeconds) * 50 - 3) ? -1 : 1;
        (double delay, double phase) = Fit(
            Enumerable.Range(-6000, 12_001).Select(k => (k * 1e3, sign * lines[(k + period) % period] * Line(k).Conjugate())),
                Delay + ionosphere);
        Assert.That(delay, Is.EqualTo(Delay + ionosphere).Within(0.005e-9));
        Assert.That(Math.IEEERemainder(phase + F1 * (Delay - ionosphere), 1), Is.EqualTo(-0.25).Within(0.003));
    }

    /// <summary>A line over the noise density is the C/N0, less Max's (1960) loss for a quantiser of Gaussian noise.</summary>
    [TestCase(32, 0.0)]
    [TestCase(16, 0.0)]
    [TestCase(8, 0.0)]
    [TestCase(4, 0.05)]
    [TestCase(2, 0.55)]
    [TestCase(1, 1.96)]
    public void A_spur_has_its_stated_strength_less_the_quantiser_loss(int bits, double lossDb)
    {
        const int Length = 1 << 20;
        const double Rate = 16.384e6;
        var tuner = new Tuner { Spurs = [new Spur(-1.024e6 + Rate / Length * 7, 56)] };
        Complex[] x = Read(new Scenario
        {
            Seconds = Length / Rate,
            FrontEnd = new FrontEnd { RateHz = Rate, BandwidthHz = Rate, Bits = bits, L2 = tuner },
        }).L2;

        double line = (x.Select((value, n) => value * Turn(-tuner.Spurs[0].OffsetHz * n / Rate))
            .Aggregate(Complex.Add) / Length).MagnitudeSquared();
        double density = (x.Average(value => value.MagnitudeSquared()) - line) / Rate;
        Assert.That(10 * Math.Log10(line / density), Is.EqualTo(56 - lossDb).Within(0.12));
        Assert.That(x.Select(value => value.Real).Distinct().Count(), bits <= 4 ? Is.EqualTo(1 << bits) : Is.GreaterThan(128));
    }

    /// <summary>Over the noise, a code's density is C/N0 × Tc sinc²(f Tc), and the filter shapes both alike.</summary>
    [Test]
    public void The_spectrum_is_the_codes_and_the_noise_behind_the_filter()
    {
        const int Length = 256;
        const double Rate = 24e6, Offset = 1.5e6;
        var frontEnd = new FrontEnd { RateHz = Rate, BandwidthHz = 16e6, Bits = 32, L2 = new Tuner { OffsetHz = 1e6, LoErrorHz = 0.5e6 } };
        Complex[] x = Read(new Scenario
        {
            Seconds = 4096 * Length / Rate,
            FrontEnd = frontEnd,
            Satellites = [new ListedSatellite(3) { DopplerHz = 1000, Cn0DbHz = new(Off, 72, Off, 65) }],
        }).L2;
        double[] power = new double[Length];
        foreach (Complex[] segment in x.Chunk(Length))
        {
            Complex[] bins = Spectrum(segment.Select((value, n) => value * double.SinPi((n + 0.5) / Length)));
            power = [.. power.Zip(bins, (sum, bin) => sum + bin.MagnitudeSquared())];
        }

        double Code(double dbHz, double chipHz, double hz) => double.Exp10(dbHz / 10) / chipHz * Math.Pow(Trig.Sinc(hz / chipHz), 2);
        double[] ratios =
        [
            .. power.Select((value, bin) => (Value: value, Hz: Hz(bin, Length, Rate) - Offset)).Where(bin => Math.Abs(bin.Hz) < 8e6)
                .Select(bin => bin.Value / Math.Pow(frontEnd.Filter.Gain(bin.Hz), 2)
                    / (1 + Code(72, 10.23e6, bin.Hz) + Code(65, 1.023e6, bin.Hz))),
        ];
        Assert.That(ratios, Is.All.EqualTo(ratios.Average()).Within(8).Percent);
        Assert.That(power[(int)(Length * (1 - 9e6 / Rate))], Is.LessThan(1e-4 * ratios.Average()));
        Assert.That(frontEnd.Filter.Gain(8e6), Is.EqualTo(0.5).Within(0.005));
    }

    [Test]
    public void Noise_is_Gaussian_and_the_bands_share_none()
    {
        var tuner = new Tuner { Dc = (0.25, -0.5) };
        (Complex[] l1, Complex[] l2) = Read(new Scenario
        {
            Seconds = 0.1,
            FrontEnd = new FrontEnd { RateHz = 10e6, BandwidthHz = 10e6, Bits = 32, L2 = tuner },
        });
        Complex Mean(IEnumerable<Complex> values) => values.Aggregate(Complex.Add) / l1.Length;

        // A million samples: each bound is about four standard errors.
        Assert.That(l1.Average(x => x.Real * x.Real), Is.EqualTo(1).Within(0.006));
        Assert.That(l1.Average(x => Math.Pow(x.Imaginary, 4)), Is.EqualTo(3).Within(0.04));
        Assert.That(l1.Count(x => Math.Abs(x.Real) > 3), Is.EqualTo(2700).Within(210));
        Assert.That((Mean(l2) - new Complex(0.25, -0.5)).Magnitude, Is.LessThan(0.005));
        Assert.That(Mean(l1.Select(x => x * x)).Magnitude, Is.LessThan(0.01));
        Assert.That(Mean(l1.Zip(l2, (a, b) => a * b)).Magnitude, Is.LessThan(0.008));
        Assert.That(Mean(l1.Zip(l2, (a, b) => a * b.Conjugate())).Magnitude, Is.LessThan(0.008));
        Assert.That(Mean(l1.Zip(l1.Skip(4096), (a, b) => a * b.Conjugate())).Magnitude, Is.LessThan(0.008));
    }

    /// <summary>A subframe starts with the preamble 10001011, which cancels in the product unless L2 goes without it.</summary>
    [TestCase(false, "00000000")]
    [TestCase(true, "10001011")]
    public void The_message_is_on_the_P_code_of_both_bands_unless_flagged(bool off, string expected)
    {
        (Complex[] l1, Complex[] l2) = Read(new Scenario
        {
            Seconds = 0.16,
            FrontEnd = new FrontEnd { RateHz = 2e6 },
            Satellites = [new ListedSatellite(1) { RangeMetres = 0, Cn0DbHz = new(70, 70), L2PDataOff = off }],
        });
        IEnumerable<double> bits = l1.Zip(l2, (a, b) => (a * b.Conjugate()).Real).Chunk(40_000).Select(bit => bit.Sum());
        Assert.That(string.Concat(bits.Select(sum => sum < 0 ? '1' : '0')), Is.EqualTo(expected));
    }

    [Test]
    public void Read_sizes_change_nothing_and_a_drop_only_skips_samples()
    {
        var scenario = new Scenario
        {
            Seconds = 0.1,
            FrontEnd = new FrontEnd { RateHz = 4e6, Bits = 32 },
            Clock = new Clock { OffsetPpm = 2, WhiteAdev = 1e-9, WalkAdev = 1e-9 },
            Orbits = new OrbitSky(new Site(47, 8, 500)),
        };
        (Complex[] l1, Complex[] l2) = Read(scenario);
        (Complex[] dropped1, Complex[] dropped2) = Read(scenario with { Seconds = 0.03, Drops = [new SampleDrop(0.01, 280_000)] }, 977);
        Assert.That(l1, Has.Length.EqualTo(400_000));
        Assert.That(dropped1.SequenceEqual([.. l1[..40_000], .. l1[320_000..]]));
        Assert.That(dropped2.SequenceEqual([.. l2[..40_000], .. l2[320_000..]]));
        Assert.That(Read(scenario with { Seconds = 0.001, Seed = 2 }).L1[0], Is.Not.EqualTo(l1[0]));
    }
}
