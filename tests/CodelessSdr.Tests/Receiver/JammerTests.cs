using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking.Codeless;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Receiver;

[Parallelizable(ParallelScope.Children)]
public class JammerTests
{
    private const double RateHz = 4e6;
    private const double OnSeconds = 0.8;
    private const double OffSeconds = 1.2;

    private static readonly Scenario Sky = Skies.Of(3, new Strengths(54, 54, 46), 1.5, RateHz);

    [TestCase(10, 10e-6, 1.0)]
    [TestCase(10, 5e-3, 1.0)]
    [TestCase(40, 100e-6, 0.2)]
    public void A_chirp_shows_in_the_envelope(double overNoiseDb, double periodSeconds, double shareOfBand) => Assert.That(
        EnvelopeOf((n, noise) => noise + double.Exp10(overNoiseDb / 20) * Chirp(n, periodSeconds, shareOfBand)).Sweep, Is.GreaterThan(0.7));

    [Test]
    public void Noise_does_not_whether_clipped_narrow_or_with_a_tone()
    {
        Complex filtered = 0;
        Envelope[] all =
        [
            EnvelopeOf((_, noise) => noise),
            EnvelopeOf((_, noise) => new Complex(Math.Sign(noise.Real), Math.Sign(noise.Imaginary))),
            EnvelopeOf((_, noise) => filtered = 0.9 * filtered + noise),
            EnvelopeOf((n, noise) => noise + 10 * Oscillator.Phasor(0.1 * n)),
        ];
        Assert.That(all.Select(one => one.Sweep), Has.All.LessThan(0.2));
        Assert.That(all.Select(one => one.Kurtosis), Has.All.LessThan(2.5));
    }

    [Test]
    public void A_swept_jammer_is_named() => A_jammer_of_any_kind_is_named(30, 20e-6, 1, ReceiverMode.Aided);

    /// <summary>A sweep of several times the band is in it for only part of the time. With no period, the jammer is noise.</summary>
    [TestCase(10, 2e-3, 1, ReceiverMode.Auto)]
    [TestCase(40, 200e-6, 1, ReceiverMode.Codeless)]
    [TestCase(30, 12e-6, 6, ReceiverMode.Aided)]
    [TestCase(30, 0, 1, ReceiverMode.Aided)]
    [Explicit, Category("Slow")]
    public void A_jammer_of_any_kind_is_named(double overNoiseDb, double periodSeconds, double shareOfBand, ReceiverMode mode)
    {
        var random = new Random(1);
        double amplitude = double.Exp10(overNoiseDb / 20);
        List<ReceiverEvent> events = Run(mode, (n, sample, rms) =>
            sample + amplitude * rms * (periodSeconds > 0 ? Chirp(n, periodSeconds, shareOfBand) : Noise(random)));

        BandJammed jammed = events.OfType<BandJammed>().Single();
        Assert.That(jammed.Band.Name, Is.EqualTo("L1"));
        Assert.That(jammed.Seconds, Is.EqualTo(OnSeconds).Within(0.03));
        Assert.That(events, Has.None.TypeOf<SignalsJumped>().And.None.TypeOf<BandsMirrored>());
    }

    [Test]
    public void A_gain_step_is_no_jammer() =>
        Assert.That(Run(ReceiverMode.Aided, (_, sample, _) => 10 * sample), Has.None.TypeOf<BandJammed>().And.None.TypeOf<SignalsJammed>());

    private static Complex Noise(Random random) => new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)) / Math.Sqrt(2);

    /// <summary>A sawtooth sweep about the centre, of which the front end passes what lies in the band.</summary>
    private static Complex Chirp(long n, double periodSeconds, double shareOfBand)
    {
        double period = periodSeconds * RateHz;
        double fromMiddle = n % period - period / 2;
        double cyclesPerSample = shareOfBand * fromMiddle / period;
        return Math.Abs(cyclesPerSample) <= 0.5 ? Oscillator.Phasor(cyclesPerSample * fromMiddle / 2) : 0;
    }

    private static Envelope EnvelopeOf(Func<long, Complex, Complex> fromNoise)
    {
        var random = new Random(2);
        Planes samples = new PlaneBuffer(44_032).All;
        for (int n = 0; n < samples.Length; n++)
        {
            Complex value = fromNoise(n, Noise(random));
            samples.Re[n] = (float)value.Real;
            samples.Im[n] = (float)value.Imaginary;
        }

        return Envelope.Of(samples, 0, 1, default);
    }

    /// <summary>Changes L1's samples for a while. The change is given their index, their value and their usual RMS.</summary>
    private static List<ReceiverEvent> Run(ReceiverMode mode, Func<long, Complex, double, Complex> change)
    {
        double rms = 0;
        void Change(long position, Span<float> i, Span<float> q)
        {
            rms = rms > 0 ? rms : Math.Sqrt(2 * i.ToArray().Average(value => value * value));
            for (int n = 0; n < i.Length; n++)
            {
                if ((position + n) / RateHz is >= OnSeconds and < OffSeconds)
                {
                    Complex changed = change(position + n, new Complex(i[n], q[n]), rms);
                    i[n] = (float)changed.Real;
                    q[n] = (float)changed.Imaginary;
                }
            }
        }

        List<ReceiverEvent> events = [];
        using var source = new Altered(new SampleSimulator(Sky)) { L1 = Change };
        var options = new ReceiverOptions { Mode = mode, IntervalSeconds = 0.25, OnEvent = events.Add };
        Assert.That(new CodelessReceiver(source, options).Run().SelectMany(epoch => epoch.Rows).ToList(), Is.Not.Empty);
        return events;
    }
}
