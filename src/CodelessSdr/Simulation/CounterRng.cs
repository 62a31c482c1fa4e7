using System.Runtime.CompilerServices;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>Random numbers that are addressed, not drawn in turn, so that nothing depends on the order of asking.</summary>
internal readonly record struct CounterRng(ulong Key)
{
    public CounterRng(long seed, RandomStream use)
        : this(new CounterRng((ulong)seed)[(long)use].Key)
    {
    }

    /// <summary>An independent set of numbers for each index.</summary>
    public CounterRng this[long index] => new(Bits(index));

    /// <summary>An independent set for each satellite.</summary>
    public CounterRng this[SatelliteId satellite] =>
        satellite.System is GnssSystem.Gps or GnssSystem.Qzss ? this[satellite.Prn] : this[-(int)satellite.System][satellite.Number];

    /// <summary>Output number <paramref name="index"/> of the SplitMix64 generator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Bits(long index)
    {
        ulong z = Key + (ulong)(index + 1) * 0x9E3779B97F4A7C15;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
        z = (z ^ z >> 27) * 0x94D049BB133111EB;
        return z ^ z >> 31;
    }

    /// <summary>From 0 up to 1.</summary>
    public double Uniform(long index) => Math.ScaleB(Bits(index) >> 11, -53);

    /// <summary>Two independent standard normal numbers, by Box and Muller's method.</summary>
    public (double, double) Normals(long index)
    {
        const double Unit = 1.0 / (1L << 32);
        ulong bits = Bits(index);
        double radius = Math.Sqrt(-2 * Math.Log(((bits >> 32) + 0.5) * Unit));
        (double sin, double cos) = Math.SinCos(Math.Tau * Unit * (uint)bits);
        return (radius * cos, radius * sin);
    }
}

/// <summary>Each use of a scenario's seed gets its own numbers.</summary>
internal enum RandomStream
{
    WhiteClock,
    WalkClock,
    Constellation,
    Scintillation,
    PCode,
    DataSymbols,
    Noise,
    FastNoise,
    WBits,
    DeepFades,
    Roof,
}
