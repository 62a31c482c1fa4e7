using MathNet.Numerics;

namespace CodelessSdr.Simulation;

/// <summary>
/// A linear-phase filter with no delay: a sinc under a Kaiser window. It is flat to 0.42 of the bandwidth on each side of the carrier,
/// and 50 dB down from 0.58.
/// </summary>
internal sealed record FrontEndFilter(double BandwidthHz)
{
    private const int ZerosEachSide = 10, Steps = 4096;
    private const double KaiserBeta = 5;

    /// <summary>The step response at even times from −reach to +reach. It is the same shape at every bandwidth.</summary>
    private static readonly double[] StepTable = Integrate();

    /// <summary>The impulse response is zero farther than this from its middle.</summary>
    public double ReachSeconds => ZerosEachSide / BandwidthHz;

    /// <summary>The impulse response, per second.</summary>
    public double Impulse(double seconds) => Shape(seconds / ReachSeconds) * BandwidthHz;

    /// <summary>The response to a step from 0 to 1 at time zero.</summary>
    public double Step(double seconds)
    {
        double position = Math.Clamp((seconds / ReachSeconds + 1) / 2, 0, 1) * Steps;
        int index = Math.Min((int)position, Steps - 1);
        return double.Lerp(StepTable[index], StepTable[index + 1], position - index);
    }

    /// <summary>The amplitude gain at some offset from the carrier.</summary>
    public double Gain(double hz)
    {
        const int Stride = 16;
        double total = 0;
        for (int i = 0; i < Steps; i += Stride)
        {
            double seconds = ((2.0 * i + Stride) / Steps - 1) * ReachSeconds;
            total += (StepTable[i + Stride] - StepTable[i]) * double.CosPi(2 * hz * seconds);
        }

        return total / Trig.Sinc(hz * 2 * ReachSeconds * Stride / Steps);
    }

    private static double Shape(double x) => Math.Abs(x) >= 1
        ? 0
        : Trig.Sinc(x * ZerosEachSide) * SpecialFunctions.BesselI0(KaiserBeta * Math.Sqrt(1 - x * x))
            / SpecialFunctions.BesselI0(KaiserBeta);

    private static double[] Integrate()
    {
        double[] sums = new double[Steps + 1];
        for (int i = 0; i < Steps; i++)
        {
            sums[i + 1] = sums[i] + Shape((2.0 * i + 1) / Steps - 1);
        }

        return Array.ConvertAll(sums, sum => sum / sums[Steps]);
    }
}
