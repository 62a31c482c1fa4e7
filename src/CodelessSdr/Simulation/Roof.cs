using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// A few reflectors near the antenna. Each one's extra path depends only on the satellite's direction, so its error swings over minutes
/// and comes again on the next day. The seed picks where they stand.
/// </summary>
internal sealed class Roof
{
    /// <summary>The elevation at which the errors have their stated size.</summary>
    private const double StatedDegrees = 30;

    /// <summary>At geodetic stations the errors fall by a factor of e over about this much elevation.</summary>
    private const double FallDegrees = 55;

    /// <summary>Each extra path's mean and its swing over the sky. A wider swing gives a quicker error.</summary>
    private static readonly (double MeanMetres, double SwingMetres)[] Paths = [(4, 3), (9, 8), (16, 15)];

    private readonly Ecef[] axes;
    private readonly double errorMetres;

    public Roof(double multipathTecu, SignalPair pair, long seed)
    {
        var random = new CounterRng(seed, RandomStream.Roof);
        axes = [.. Paths.Select((_, i) => Direction(random[i]))];

        // A weak, near reflection moves each band's code by amplitude × path × cos(phase), so their difference has that product as RMS.
        errorMetres = multipathTecu / pair.TecuPerMetre / Math.Sqrt(Paths.Length);
    }

    public static int Count => Paths.Length;

    /// <summary>One reflector's copy of a signal that comes along a unit vector.</summary>
    public Reflection Reflect(int reflector, Ecef towards, double elevationDegrees)
    {
        (double mean, double swing) = Paths[reflector];
        double rmsMetres = Math.Sqrt(mean * mean + swing * swing / 3);
        double growth = Math.Exp((StatedDegrees - Math.Max(elevationDegrees, 0)) / FallDegrees);
        return new Reflection(growth * errorMetres / rmsMetres, mean + swing * axes[reflector].Dot(towards));
    }

    private static Ecef Direction(CounterRng random)
    {
        (double x, double y) = random.Normals(0);
        var vector = new Ecef(x, y, random.Normals(1).Item1);
        return vector * (1 / vector.Length);
    }
}
