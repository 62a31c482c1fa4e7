using System.Numerics.Tensors;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>The chips that one satellite sends in one component of an open signal, under its secondary code and its data.</summary>
internal sealed class ComponentChips(Sky sky, SatelliteId satellite, OpenSignal signal, Component component)
{
    private readonly CounterRng symbols = new CounterRng(0, RandomStream.DataSymbols)[satellite];
    private readonly byte[] secondary = component.Secondary?.Chips(satellite) ?? [0];
    private readonly long periodsBehindGps = (long)(satellite.System.SecondsBehindGps() * signal.ChipHz) / component.Primary.Length;

    /// <summary>One period, with each chip of a BOC signal as two halves.</summary>
    private byte[] Elements => field ??= signal.Elements(component.Primary).Chips(satellite);

    /// <summary>The logic value that turns a period over. Periods are counted from the origin of GPS time.</summary>
    public byte Sign(long period)
    {
        period -= periodsBehindGps;
        return (byte)(secondary[period % secondary.Length] ^ (component == signal.Data ? Symbol(period / component.PeriodsPerSymbol) : 0));
    }

    /// <summary>The logic values of the component's own elements, from one that is counted from the origin of GPS time.</summary>
    public void Fill(long first, Span<byte> destination)
    {
        for (int done = 0, count; done < destination.Length; done += count)
        {
            (long period, long into) = Math.DivRem(first + done, Elements.Length);
            count = Math.Min(destination.Length - done, Elements.Length - (int)into);
            TensorPrimitives.Xor(Elements.AsSpan((int)into, count), Sign(period), destination.Slice(done, count));
        }
    }

    /// <summary>C/A carries the real message. The other signals' symbols are random.</summary>
    private int Symbol(long index) => signal == CaCode.Description ? (sky.Bit(satellite, index) ? 1 : 0) : (int)(symbols.Bits(index) & 1);
}
