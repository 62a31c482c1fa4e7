using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Samples.Unpacking;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>Stores a scenario's samples as a SigMF pair, whose metadata says only what a radio would know.</summary>
internal static class SimulatedRecording
{
    private const int BlockSamples = 1 << 16;

    /// <summary>The narrowest data type that holds a front end's samples exactly.</summary>
    public static SampleFormat Format(FrontEnd frontEnd) =>
        new(complex: true, frontEnd.Bits == FrontEnd.FloatBits ? 'f' : 'i', Math.Max(8, frontEnd.Bits));

    /// <summary>Writes until the scenario ends or is stopped, and returns the seconds written.</summary>
    /// <param name="scenario">The scenario.</param>
    /// <param name="orbits">The contents of the navigation file, if the scenario names one.</param>
    /// <param name="folder">Where the pair goes.</param>
    /// <param name="progress">Told the seconds written so far.</param>
    /// <param name="stop">Ends the recording early, and leaves it sound.</param>
    public static double Write(Scenario scenario, Orbits? orbits, string folder, Action<double> progress, CancellationToken stop)
    {
        FrontEnd frontEnd = scenario.FrontEnd;
        SampleFormat format = Format(frontEnd);
        using var source = new SampleSimulator(scenario, orbits);
        double secondLoHz = scenario.Plan.Second.Hz - frontEnd.L2.OffsetHz;
        using var writer = new SigMfWriter(
            folder,
            new SigMfHeader(format, frontEnd.RateHz, Signal.L1Hz - frontEnd.L1.OffsetHz, secondLoHz, scenario.Start)
            {
                Second = scenario.Plan.Second,
                Description = $"Simulated from {Path.GetFileName(scenario.Name)} with seed {scenario.Seed}.",
            });
        var block = new PlaneBuffer(BlockSamples, rows: 2);
        byte[] l1 = new byte[BlockSamples * format.SampleBytes], l2 = new byte[l1.Length];
        while (!stop.IsCancellationRequested && source.Read(block[0].Re, block[0].Im, block[1].Re, block[1].Im).Count is > 0 and int count)
        {
            Pack(block[0], format.Coding.Bits, l1);
            Pack(block[1], format.Coding.Bits, l2);
            writer.Write(l1.AsSpan(0, count * format.SampleBytes), l2.AsSpan(0, count * format.SampleBytes));
            progress(writer.Samples / frontEnd.RateHz);
        }

        return writer.Samples / frontEnd.RateHz;
    }

    /// <summary>Interleaves I and Q, little-endian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(Planes samples, int bits, Span<byte> bytes)
    {
        ReadOnlySpan<Vector<float>> i = MemoryMarshal.Cast<float, Vector<float>>(samples.Re);
        ReadOnlySpan<Vector<float>> q = MemoryMarshal.Cast<float, Vector<float>>(samples.Im);
        Span<Vector<int>> packed = MemoryMarshal.Cast<byte, Vector<int>>(bytes);
        for (int n = 0; n < i.Length; n += 2)
        {
            if (bits == 8)
            {
                packed[n / 2] = Vector.AsVectorInt32(Vector.Narrow(Pair(i[n], q[n], bits), Pair(i[n + 1], q[n + 1], bits)));
            }
            else if (bits == 16)
            {
                (packed[n], packed[n + 1]) = (Pair(i[n], q[n], bits), Pair(i[n + 1], q[n + 1], bits));
            }
            else
            {
                (packed[2 * n], packed[2 * n + 1]) = Zip(i[n], q[n]);
                (packed[2 * n + 2], packed[2 * n + 3]) = Zip(i[n + 1], q[n + 1]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Pair(Vector<float> i, Vector<float> q, int bits) =>
        Vector.ConvertToInt32Native(i) & new Vector<int>((1 << bits) - 1) | Vector.ConvertToInt32Native(q) << bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<int>, Vector<int>) Zip(Vector<float> i, Vector<float> q)
    {
        Vector.Widen(Vector.AsVectorUInt32(i), out Vector<ulong> iLow, out Vector<ulong> iHigh);
        Vector.Widen(Vector.AsVectorUInt32(q), out Vector<ulong> qLow, out Vector<ulong> qHigh);
        return (Vector.AsVectorInt32(iLow | qLow << 32), Vector.AsVectorInt32(iHigh | qHigh << 32));
    }
}
