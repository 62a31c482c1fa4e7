using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Ionosphere.Arcs;

/// <summary>What a geodetic receiver on a wandering clock sees of some satellites. Its physics is apart from the library's.</summary>
internal sealed record PhaseSky
{
    public const int Epochs = 200;

    private const double C = 299_792_458;

    public int Satellites { get; init; } = 6;

    public double IntervalSeconds { get; init; } = 30;

    public SignalPair Pair { get; init; } = SignalPair.P1P2;

    /// <summary>The standard deviation of TEC's random step at each epoch.</summary>
    public double RoughnessTecu { get; init; } = 0.02;

    public double CodeNoiseMetres { get; init; } = 0.15;

    /// <summary>The standard deviation of the receiver's clock's random step at each epoch.</summary>
    public double ClockNoiseMetres { get; init; } = 5;

    /// <summary>Further TEC on every ray, by seconds.</summary>
    public Func<double, double> Disturbance { get; init; } = _ => 0;

    /// <summary>By epoch, the milliseconds by which the clock of the codes, of the carriers and of the sampling has jumped.</summary>
    public Func<int, (int Code, int Phase, int Sampling)> Jumps { get; init; } = _ => default;

    /// <summary>By epoch, how far the antenna has moved along one direction.</summary>
    public Func<int, double> ShakeMetres { get; init; } = _ => 0;

    public int Seed { get; init; } = 6;

    /// <summary>A sample whose carriers have gained some cycles.</summary>
    public static Sample Slipped(Sample sample, SignalPair pair, double first, double second)
    {
        double f1 = pair.First.Hz;
        double f2 = pair.Second.Hz;
        return sample with
        {
            TecPhase = sample.TecPhase + (first * C / f1 - second * C / f2) / (Delay(1, f2) - Delay(1, f1)),
            TecDivergence = sample.TecDivergence - first * C / f1 / (2 * Delay(1, f1)),
            PhaseRangeMetres = sample.PhaseRangeMetres + C * (f1 * first - f2 * second) / (f1 * f1 - f2 * f2),
            WideLaneCycles = sample.WideLaneCycles + first - second,
        };
    }

    /// <summary>Each satellite's samples, without slips.</summary>
    public Sample[][] Observe()
    {
        var random = new Random(Seed);
        double[] clock = Walk(random, ClockNoiseMetres);
        return [.. Enumerable.Range(0, Satellites).Select(satellite => Observe(satellite, clock, random))];
    }

    /// <summary>The arcs of each satellite.</summary>
    public PhaseArc[][] Split(params Sample[][] satellites)
    {
        SampleSeries[] all = [.. satellites.Select((_, k) => new SampleSeries(new Link(SatelliteId.Gps(k + 1), Pair)))];
        for (int k = 0; k < all.Length; k++)
        {
            all[k].Samples.AddRange(satellites[k]);
        }

        return [.. CycleSlips.Split(all).GroupBy(each => each.Link, each => each.Arc).Select(arcs => arcs.ToArray())];
    }

    private static double Delay(double tecu, double hz) => 40.308e16 * tecu / (hz * hz);

    private static double[] Walk(Random random, double sigma)
    {
        double sum = 0;
        return [.. Enumerable.Range(0, Epochs).Select(_ => sum += Normal.Sample(random, 0, sigma))];
    }

    private Sample[] Observe(int satellite, double[] clock, Random random)
    {
        double[] rough = Walk(random, RoughnessTecu);
        double[] ownClock = Walk(random, 0.01 * Math.Sqrt(IntervalSeconds / 30));
        return [.. Enumerable.Range(0, Epochs).Select(At)];

        Sample At(int epoch)
        {
            double seconds = epoch * IntervalSeconds;
            (int codeJump, int phaseJump, int samplingJump) = Jumps(epoch);
            double range = 2.3e7 + 3e6 * Math.Cos(2.5e-4 * (seconds - 1e-3 * samplingJump) + satellite)
                + clock[epoch] + ownClock[epoch] + ShakeMetres(epoch) * Math.Cos(2 * satellite);
            double tec = 30 + seconds / 300 + rough[epoch] + Disturbance(seconds);
            double Code(double hz) => range + 1e-3 * C * codeJump + Delay(tec, hz) + Normal.Sample(random, 0, CodeNoiseMetres);
            double Phase(double hz) => (range + 1e-3 * C * phaseJump - Delay(tec, hz) + Normal.Sample(random, 0, 0.001)) * hz / C;
            return Sample.FromBands(
                Pair, GpsTime.FromWeek(2313, seconds), (Code(Pair.First.Hz), Code(Pair.Second.Hz)),
                (Phase(Pair.First.Hz), Phase(Pair.Second.Hz)), (double.NaN, double.NaN));
        }
    }
}
