using System.Runtime.InteropServices;
using CodelessSdr.Formats.Dumps;

namespace CodelessSdr.Tests.Fpga;

public class VerilogTests
{
    [TestCase(2, -8, 20, 256, 2, 8, 0)]
    [TestCase(1, -3, 4, 22, 0, 16, 0)]
    [TestCase(3, 5, 3, 48, 3, 8, 40)]
    [TestCase(8, -2, 5, 64, 6, 16, 10)]
    public void The_hardware_s_dumps_equal_the_model_s_bit_for_bit(
        int sampleBits, int firstLag, int lags, int dumpSamples, int shift, int wordBits, int idlePercent)
    {
        const int Dumps = 14;
        var layout = new DumpHeader(24e6, firstLag, lags, dumpSamples, shift, wordBits);
        sbyte[] codes = Codes(sampleBits, dumpSamples, Dumps * dumpSamples + firstLag + lags - 1);
        using var model = new MemoryStream();
        new FixedPointCorrelator(layout, model).Add(codes);

        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["codes"], MemoryMarshal.AsBytes<sbyte>(codes));
        string[] parameters =
        [
            $"SAMPLE_BITS={sampleBits}", $"FIRST_LAG={firstLag}", $"LAGS={lags}", $"DUMP_SAMPLES={dumpSamples}", $"SHIFT={shift}",
            $"WORD_BITS={wordBits}", $"IDLE_PERCENT={idlePercent}",
        ];
        string notes = Path.Combine(Needs.Repository, "fpga-notes");
        Outcome built = Command.Run(
            Needs.Program("iverilog", "iverilog"),
            ["-o", scratch["bench"], .. parameters.Select(p => $"-Ptestbench.{p}"), $"{notes}/testbench.v", $"{notes}/lag_correlator.v"]);
        Assert.That(built.ExitCode, Is.Zero, built.Errors);
        Outcome ran = Command.Run(
            Needs.Program("vvp", "iverilog"), scratch["bench"], $"+samples={scratch["codes"]}", $"+dumps={scratch["out"]}");

        Assert.That(ran.ExitCode, Is.Zero, ran.Output);
        Assert.That(model.Length, Is.EqualTo(Dumps * layout.DumpBytes));
        Assert.That(File.ReadAllBytes(scratch["out"]), Is.EqualTo(model.ToArray()));
    }

    /// <summary>Seeded noise, with stretches at full scale of either sign, which fill the accumulators and saturate the words.</summary>
    private static sbyte[] Codes(int bits, int dumpSamples, int samples)
    {
        var random = new Random(bits);
        int least = -(1 << (bits - 1)), most = ~least;
        return [.. Enumerable.Range(0, 4 * samples).Select(n => (sbyte)((n / 4 / dumpSamples) switch
        {
            >= 3 and < 6 => least,
            >= 6 and < 9 => n % 4 < 2 ? most : least,
            _ => random.Next(least, most + 1),
        }))];
    }
}
