using CodelessSdr.Samples.Unpacking;
using CsCheck;

namespace CodelessSdr.Tests.Samples.Unpacking;

public class UnpackingTests
{
    [TestCase("ci8", "80 7F", -128, 127)]
    [TestCase("cu8", "00 FF", -127.5, 127.5)]
    [TestCase("ci16_le", "34 12 FE FF", 0x1234, -2)]
    [TestCase("CI16_BE", "12 34 FF FE", 0x1234, -2)]
    [TestCase("cu16_le", "00 80 00 00", 0.5, -32767.5)]
    [TestCase("cu16_be", "80 01 7F FF", 1.5, -0.5)]
    [TestCase("ci32_le", "01 00 01 00 FF FF FF FF", 65537, -1)]
    [TestCase("ci32_be", "00 01 00 01 FF FF FF FF", 65537, -1)]
    [TestCase("cu32_le", "02 00 00 80 FF FF FF 7F", 2.5, -0.5)]
    [TestCase("cf32_le", "00 00 C0 3F 00 00 00 C0", 1.5, -2)]
    [TestCase("cf32_be", "3F C0 00 00 C0 00 00 00", 1.5, -2)]
    [TestCase("cf64_le", "00 00 00 00 00 00 F8 3F 00 00 00 00 00 00 00 C0", 1.5, -2)]
    [TestCase("cf64_be", "3F F8 00 00 00 00 00 00 C0 00 00 00 00 00 00 00", 1.5, -2)]
    public void Data_types_unpack_to_their_values_as_complex_and_as_real(string name, string hex, double first, double second)
    {
        byte[] bytes = Convert.FromHexString(string.Concat(Enumerable.Repeat(hex.Replace(" ", ""), 101)));
        float[] i = new float[101], q = new float[101], real = new float[202];
        Assert.That(SampleFormat.Parse(name).Unpack(bytes, i, q), Is.EqualTo(101));
        Assert.That(i, Is.All.EqualTo(first));
        Assert.That(q, Is.All.EqualTo(second));
        SampleFormat.Parse("r" + name[1..]).Unpack(bytes, real, []);
        Assert.That(real, Is.EqualTo(i.Zip(q, (a, b) => new[] { a, b }).SelectMany(pair => pair)));
    }

    [Test]
    public void Every_vector_width_agrees_with_the_scalar_twin_on_any_layout([Values(4, 8, 16)] int lanes) =>
        Gen.Int.Check(
            seed =>
            {
                var random = new Random(seed);
                int frameBytes = random.Next(1, 10);
                int bits = Math.Min(8 * frameBytes, random.GetItems([1, 2, 3, 4, 8, 12, 16, 24, 32], 1)[0]);
                int[] order = BitField.Word(0, frameBytes, bigEndian: random.Next(2) == 0);
                BitField[] fields = [.. Enumerable.Range(0, random.Next(1, 6))
                    .Select(_ => BitField.At(order, random.Next((8 * frameBytes) - bits + 1), bits))];
                Coding coding = bits <= 4 && random.Next(2) == 0
                    ? Coding.Table([.. Enumerable.Range(0, 1 << bits).Select(_ => random.Next(-15, 16))]).Negated()
                    : new Coding(random.Next(2) == 0 ? CodingKind.OffsetBinary : CodingKind.TwosComplement, bits, 2, 1);
                var bytes = new byte[frameBytes * random.Next(200)];
                random.NextBytes(bytes);
                float[] expected = new float[bytes.Length / frameBytes * fields.Length], actual = new float[expected.Length];
                new FieldGather(frameBytes, fields, coding, 1).Unpack(bytes, expected);
                new FieldGather(frameBytes, fields, coding, lanes).Unpack(bytes, actual);
                return actual.SequenceEqual(expected);
            },
            count: 1000);
}
