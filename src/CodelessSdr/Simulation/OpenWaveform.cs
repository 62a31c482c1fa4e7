using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// One train of elements of an open signal, as <see cref="ChipShaper"/> takes them: a component, or all that take turns in time.
/// </summary>
internal sealed class OpenWaveform
{
    /// <summary>The open signals lag the P carrier by this, as C/A does.</summary>
    public const double LagCycles = 0.25;

    private readonly ComponentChips[] turns;
    private readonly int groupChips;

    private OpenWaveform(Sky sky, SatelliteId satellite, OpenSignal signal, Component[] components)
    {
        turns = [.. components.Select(component => new ComponentChips(sky, satellite, signal, component))];
        groupChips = GroupChips(signal.ElementHz);
        ElementHz = signal.ElementHz;
        (double sin, double cos) = double.SinCosPi(2 * (components[0].PhaseCycles - LagCycles));
        InPhase = (float)(cos * Math.Sqrt(components[0].PowerShare));
        Quadrature = (float)(sin * Math.Sqrt(components[0].PowerShare));
    }

    public double ElementHz { get; }

    /// <summary>Its amplitude in line with the P carrier, over that of the whole signal.</summary>
    public float InPhase { get; }

    /// <summary>The same a quarter cycle ahead of that carrier.</summary>
    public float Quadrature { get; }

    /// <summary>Elements in a pattern. Those as short as the P code's chips are grouped like them.</summary>
    public static int GroupChips(double elementHz) => elementHz == Signal.ChipHz ? PChips.GroupChips : 1;

    /// <summary>The waveforms that add up to a signal.</summary>
    public static OpenWaveform[] Of(Sky sky, SatelliteId satellite, OpenSignal signal)
    {
        Component[] components = signal.Pilot is { } pilot ? [signal.Data, pilot] : [signal.Data];
        return [.. components.Chunk(signal.Slots).Select(together => new OpenWaveform(sky, satellite, signal, together))];
    }

    /// <summary>The patterns of a run.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<byte> Patterns(ChipRun run, Span<byte> buffer)
    {
        Span<byte> patterns = buffer[..run.Count];
        if (groupChips == 1)
        {
            Fill(run.First, patterns);
            return patterns;
        }

        // This factor moves the lowest bits of four bytes next to each other, into the highest byte.
        const uint Gather = 0x01020408;
        Span<uint> groups = stackalloc uint[run.Count];
        Fill(run.First * groupChips, MemoryMarshal.AsBytes(groups));
        for (int i = 0; i < patterns.Length; i++)
        {
            patterns[i] = (byte)(groups[i] * Gather >> 24);
        }

        return patterns;
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(long first, Span<byte> elements)
    {
        if (turns is [var only])
        {
            only.Fill(first, elements);
            return;
        }

        Span<byte> own = stackalloc byte[elements.Length / turns.Length + 1];
        for (int offset = 0; offset < turns.Length; offset++)
        {
            (long chip, long turn) = Math.DivRem(first + offset, turns.Length);
            turns[turn].Fill(chip, own);
            for (int i = offset, k = 0; i < elements.Length; i += turns.Length, k++)
            {
                elements[i] = own[k];
            }
        }
    }
}
