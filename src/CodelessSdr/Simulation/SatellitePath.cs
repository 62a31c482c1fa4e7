using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>What a satellite sends and how it travels, before the receiver's clock and hardware, fades and scintillation.</summary>
internal abstract class SatellitePath
{
    public abstract SatelliteState At(double seconds);

    /// <summary>How many reflections its signals have.</summary>
    public abstract int Reflections { get; }

    public abstract Reflection Reflection(int index, double seconds);

    /// <summary>What subframes 1 to 3 hold in the frame that starts at a time.</summary>
    public abstract Ephemeris Broadcast(GpsTime time);
}

internal sealed class ListedPath(ListedSatellite satellite, BandPlan plan) : SatellitePath
{
    private readonly (BandSignal L1, BandSignal L2) signals = satellite.Cn0DbHz.Of(satellite.Id, plan).Ratios;

    /// <summary>No orbit, so that no receiver takes a position from it.</summary>
    private readonly Ephemeris blank =
        new() { Satellite = satellite.Id, Toc = default, Toe = default, SqrtA = 0, L2PDataOff = satellite.L2PDataOff };

    public override SatelliteState At(double seconds)
    {
        double change = satellite.DopplerRateHzPerSecond * seconds;
        double wave = satellite.WaveTecu == 0 ? 0 : satellite.WaveTecu * double.SinPi(2 * seconds / satellite.WaveSeconds);
        double gain = seconds >= satellite.RiseSeconds && seconds < satellite.SetSeconds ? 1 : 0;
        return new SatelliteState(
            satellite.RangeMetres / Signal.SpeedOfLight - (satellite.DopplerHz + change / 2) * seconds / Signal.L1Hz,
            -(satellite.DopplerHz + change) / Signal.L1Hz,
            satellite.Tecu + satellite.TecuPerSecond * seconds + wave,
            double.NaN,
            signals.L1.Scaled(gain),
            signals.L2.Scaled(gain) with { BiasSeconds = satellite.L2DelayNs * 1e-9 });
    }

    public override int Reflections => satellite.Reflections.Count;

    public override Reflection Reflection(int index, double seconds) => satellite.Reflections[index].After(seconds);

    public override Ephemeris Broadcast(GpsTime time) => blank;
}

/// <summary>A satellite in orbit. It is computed in full every few seconds, and in between by the cubic through four such knots.</summary>
internal sealed class OrbitPath(SatelliteId satellite, EphemerisSeries series, Scenario scenario, Func<long, double> clockLead)
    : SatellitePath
{
    public const int KnotSeconds = 4;

    /// <summary>
    /// Consecutive ephemerides differ by decimetres. The truth passes from one to the next over this time, without a step.
    /// </summary>
    private const double BlendSeconds = 1800;

    private readonly OrbitSky sky = scenario.Orbits!;
    private readonly GpsTime start = scenario.Start;
    private readonly (BandSignal L1, BandSignal L2) signals = scenario.Orbits!.ZenithCn0DbHzOf(satellite, scenario.Plan).Ratios;
    private readonly Ecef receiver = scenario.Orbits.Site.ToEcef();
    private readonly Roof roof = new(scenario.Orbits.MultipathTecu, scenario.Plan.Pairs[0].Signals, scenario.Seed);
    private readonly double secondOverL1Delay = scenario.Plan.Pairs[0].Signals.Second.SecondsPerTecu / Signal.L1SecondsPerTecu;
    private readonly (long? Index, Knot Knot)[] knots = new (long?, Knot)[4];
    private long interval = long.MinValue;
    private Cubic delay, tecu, elevation, gain, tgd;
    private bool known;

    public override int Reflections => sky.MultipathTecu > 0 ? Roof.Count : 0;

    public override SatelliteState At(double seconds)
    {
        double position = seconds / KnotSeconds, whole = Math.Floor(position), u = position - whole;
        if ((long)whole != interval)
        {
            interval = (long)whole;
            Knot a = KnotAt(interval - 1), b = KnotAt(interval), c = KnotAt(interval + 1), d = KnotAt(interval + 2);
            delay = Cubic.Through(a.DelaySeconds, b.DelaySeconds, c.DelaySeconds, d.DelaySeconds);
            tecu = Cubic.Through(a.Tecu, b.Tecu, c.Tecu, d.Tecu);
            elevation = Cubic.Through(a.ElevationDegrees, b.ElevationDegrees, c.ElevationDegrees, d.ElevationDegrees);
            gain = Cubic.Through(a.Gain, b.Gain, c.Gain, d.Gain);
            tgd = Cubic.Through(a.Tgd, b.Tgd, c.Tgd, d.Tgd);
            known = b.Known;
        }

        // The broadcast clock is that of the ionosphere-free combination, so TGD delays L1 and (f1/f2)² TGD the second band.
        double height = elevation.At(u), power = known && height >= sky.MaskDegrees ? gain.At(u) : 0, bias = tgd.At(u);
        return new SatelliteState(
            delay.At(u), delay.Slope(u) / KnotSeconds, tecu.At(u), height,
            signals.L1.Scaled(power) with { BiasSeconds = bias },
            signals.L2.Scaled(power) with { BiasSeconds = bias * secondOverL1Delay });
    }

    /// <summary>A direction turns by only half a milliradian between knots, so a straight line will do.</summary>
    public override Reflection Reflection(int index, double seconds)
    {
        long whole = (long)Math.Floor(seconds / KnotSeconds);
        double u = seconds / KnotSeconds - whole;
        Knot before = KnotAt(whole);
        Knot after = KnotAt(whole + 1);
        Ecef towards = before.Towards * (1 - u) + after.Towards * u;
        return roof.Reflect(index, towards, double.Lerp(before.ElevationDegrees, after.ElevationDegrees, u));
    }

    public override Ephemeris Broadcast(GpsTime time) => series.Nearest(time);

    private Knot KnotAt(long index)
    {
        ref (long? Index, Knot Knot) slot = ref knots[index & 3];
        if (slot.Index != index)
        {
            slot = (index, Compute(index * KnotSeconds - clockLead(index * KnotSeconds)));
        }

        return slot.Knot;
    }

    /// <summary>The knot some seconds of GPS time after <c>start</c>.</summary>
    private Knot Compute(double seconds)
    {
        (Ephemeris before, Ephemeris after) = series.Around(start + seconds);
        double sinceBefore = start - before.Toe + seconds, sinceAfter = start - after.Toe + seconds;
        double share = Ease.Step((sinceBefore + sinceAfter) / 2 / BlendSeconds + 0.5);
        (Ecef Sight, double Clock) early = share < 1 ? before.SeenFrom(receiver, sinceBefore) : default;
        (Ecef Sight, double Clock) late = share > 0 ? after.SeenFrom(receiver, sinceAfter) : default;
        Ecef sight = early.Sight * (1 - share) + late.Sight * share;
        double height = sky.Site.Look(sight).ElevationDegrees;
        return new Knot(
            (sight.Length + Troposphere.DelayMetres(sky.Site, height)) / Signal.SpeedOfLight - double.Lerp(early.Clock, late.Clock, share),
            sky.Ionosphere.SlantTecu(sky.Site, sight, start.SecondsOfWeek + seconds),
            height,
            double.Exp10(-sky.HorizonLossDb * (1 - double.SinPi(height / 180)) / 10),
            double.Lerp(before.Tgd, after.Tgd, share),
            Math.Min(Math.Abs(sinceBefore), Math.Abs(sinceAfter)) <= Orbits.UsableSeconds,
            sight * (1 / sight.Length));
    }

    private readonly record struct Knot(
        double DelaySeconds, double Tecu, double ElevationDegrees, double Gain, double Tgd, bool Known, Ecef Towards);

    private readonly record struct Cubic(double C0, double C1, double C2, double C3)
    {
        /// <summary>The cubic with these values at −1, 0, 1 and 2.</summary>
        public static Cubic Through(double a, double b, double c, double d)
        {
            double bend = (c - b - (b - a)) / 2, twist = (d - a - 3 * (c - b)) / 6;
            return new Cubic(b, c - b - bend - twist, bend, twist);
        }

        public double At(double u) => C0 + u * (C1 + u * (C2 + u * C3));

        public double Slope(double u) => C1 + u * (2 * C2 + u * 3 * C3);
    }
}

internal static class Ease
{
    /// <summary>0 up to x = 0 and 1 from x = 1, with no corner.</summary>
    public static double Step(double x) => x <= 0 ? 0 : x >= 1 ? 1 : x * x * (3 - 2 * x);
}
