using System.Numerics;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>One satellite's run of a <see cref="DeepFade"/>. Its scattered part is white noise at even knots, smoothed by a bell.</summary>
internal sealed class RicianChannel(DeepFade model, FrequencyBand second, CounterRng random)
{
    /// <summary>The bell's standard deviation in knots. One this wide hides where the knots are.</summary>
    private const double BellKnots = 0.7;

    /// <summary>Beyond this many knots the bell is under 1e-4.</summary>
    private const int Reach = 3;

    /// <summary>The bell's spectrum, exp(−(2π f σ)²), falls to half at f = √(ln 2) / 2πσ.</summary>
    private readonly double knotsPerSecond = model.BandwidthHz * Math.Tau * BellKnots / Math.Sqrt(Math.Log(2));
    private readonly double l1Scattered = ScatteredShare(model.S4);
    private readonly double l2Scattered = ScatteredShare(model.S4 * Math.Pow(second.PerL1, -1.5));
    private readonly Knot[] knots = new Knot[2 * Reach];

    public SatelliteState Apply(SatelliteState state, double seconds)
    {
        // It builds up and dies away over the inverse of its bandwidth.
        double since = seconds - model.StartSeconds;
        double strength = Ease.Step(since * model.BandwidthHz) * Ease.Step((model.Seconds - since) * model.BandwidthHz);
        if (strength == 0)
        {
            return state;
        }

        double position = since * knotsPerSecond + Reach;
        Complex l1 = 0;
        Complex l2 = 0;
        double power = 0;
        for (long index = (long)position - Reach + 1; index <= (long)position + Reach; index++)
        {
            double apart = (position - index) / BellKnots;
            double weight = Math.Exp(-apart * apart / 2);
            Knot knot = KnotAt(index);
            l1 += weight * knot.L1;
            l2 += weight * knot.L2;
            power += weight * weight;
        }

        return state with
        {
            L1 = Pass(state.L1, strength * l1Scattered, l1 / Math.Sqrt(power)),
            L2 = Pass(state.L2, strength * l2Scattered, l2 / Math.Sqrt(power)),
        };
    }

    /// <summary>A channel that scatters a share s of the power has S4² = 1 − (1 − s)².</summary>
    private static double ScatteredShare(double s4) => 1 - Math.Sqrt(Math.Max(0, 1 - s4 * s4));

    private static BandSignal Pass(BandSignal signal, double share, Complex scattered)
    {
        Complex gain = Math.Sqrt(1 - share) + Math.Sqrt(share) * scattered;
        return signal.Scaled(gain.Real * gain.Real + gain.Imaginary * gain.Imaginary).Turned(gain.Phase / Math.Tau);
    }

    /// <summary>Indices start at 1, so an empty slot matches none.</summary>
    private Knot KnotAt(long index)
    {
        ref Knot slot = ref knots[index % knots.Length];
        if (slot.Index != index)
        {
            double alike = model.BandCorrelation;
            Complex l1 = Gaussian(2 * index);
            slot = new Knot(index, l1, alike * l1 + Math.Sqrt(1 - alike * alike) * Gaussian(2 * index + 1));
        }

        return slot;
    }

    private Complex Gaussian(long index)
    {
        (double real, double imaginary) = random.Normals(index);
        return new Complex(real, imaginary) / Math.Sqrt(2);
    }

    private readonly record struct Knot(long Index, Complex L1, Complex L2);
}
