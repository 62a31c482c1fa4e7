using System.Numerics;
using CodelessSdr.Samples;
using CodelessSdr.Simulation;
using MathNet.Numerics.IntegralTransforms;

namespace CodelessSdr.Tests.Simulation;

/// <summary>Plain double-precision measurements of simulated samples, which use no part of the receiver.</summary>
internal static class Simulated
{
    public static (Complex[] L1, Complex[] L2) Read(Scenario scenario, int readSize = 1 << 16)
    {
        using var source = new SampleSimulator(scenario);
        return Read(source, readSize);
    }

    public static (Complex[] L1, Complex[] L2) Read(ISampleSource source, int readSize = 1 << 16)
    {
        float[] i1 = new float[readSize], q1 = new float[readSize], i2 = new float[readSize], q2 = new float[readSize];
        List<Complex> l1 = [], l2 = [];
        for (int count; (count = source.Read(i1, q1, i2, q2).Count) > 0;)
        {
            for (int n = 0; n < count; n++)
            {
                l1.Add(new Complex(i1[n], q1[n]));
                l2.Add(new Complex(i2[n], q2[n]));
            }
        }

        return ([.. l1], [.. l2]);
    }

    /// <summary>The Fourier coefficients: a tone of amplitude one gives one.</summary>
    public static Complex[] Spectrum(IEnumerable<Complex> samples)
    {
        Complex[] bins = [.. samples];
        Fourier.Forward(bins, FourierOptions.Matlab);
        return Array.ConvertAll(bins, bin => bin / bins.Length);
    }

    /// <summary>A bin's signed frequency.</summary>
    public static double Hz(int bin, int length, double rateHz) => (bin < length / 2 ? bin : bin - length) * rateHz / length;

    public static Complex Turn(double cycles) => Complex.FromPolarCoordinates(1, Math.Tau * (cycles % 1));

    /// <summary>
    /// The delay and the phase of a cross-spectrum A(f) exp(j 2π (phase − f × delay)), given a delay that is within 10 ns.
    /// </summary>
    public static (double DelaySeconds, double PhaseCycles) Fit(IEnumerable<(double Hz, Complex Value)> cross, double guessSeconds)
    {
        (double Hz, Complex Value)[] rest = [.. cross.Select(line => (line.Hz, line.Value * Turn(line.Hz * guessSeconds)))];
        Complex total = rest.Aggregate(Complex.Zero, (sum, line) => sum + line.Value);
        double slope = rest.Sum(line => line.Hz * (line.Value / total).Imaginary)
            / rest.Sum(line => line.Hz * line.Hz * (line.Value / total).Real);
        return (guessSeconds - slope / Math.Tau, total.Phase / Math.Tau);
    }
}
