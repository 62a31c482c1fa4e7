using CodelessSdr.Formats.Dumps;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Fpga;

/// <summary>A simulated radio with the fixed-point correlator behind it.</summary>
internal static class Hardware
{
    /// <summary>The whole dump file of a scenario whose front end gives 8 bits or fewer.</summary>
    public static byte[] Record(Scenario scenario, DumpHeader layout)
    {
        const int Block = 1 << 14;
        using var file = new MemoryStream();
        file.Write(FixedPointCorrelator.Header(layout));
        var model = new FixedPointCorrelator(layout, file);
        using var source = new SampleSimulator(scenario);
        float[][] inputs = [new float[Block], new float[Block], new float[Block], new float[Block]];
        sbyte[] codes = new sbyte[4 * Block];

        // The simulator gives the odd levels themselves up to 4 bits, and codes at 8.
        int shift = scenario.FrontEnd.Bits <= 4 ? 1 : 0;
        while (source.Read(inputs[0], inputs[1], inputs[2], inputs[3]).Count is > 0 and int count)
        {
            for (int n = 0; n < 4 * count; n++)
            {
                codes[n] = (sbyte)((int)inputs[n & 3][n >> 2] >> shift);
            }

            model.Add(codes.AsSpan(0, 4 * count));
        }

        return file.ToArray();
    }
}
