using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tests.Dsp;

internal static class TestSignals
{
    /// <summary>Uniform noise from −1 to 1 in both planes.</summary>
    public static PlaneBuffer Noise(int length, int seed)
    {
        var random = new Random(seed);
        var buffer = new PlaneBuffer(length);
        for (int n = 0; n < length; n++)
        {
            (buffer.All.Re[n], buffer.All.Im[n]) = (2 * random.NextSingle() - 1, 2 * random.NextSingle() - 1);
        }

        return buffer;
    }

    public static Complex[] Values(this PlaneBuffer buffer, int row = 0) =>
        [.. Enumerable.Range(0, buffer.Length).Select(n => new Complex(buffer[row].Re[n], buffer[row].Im[n]))];

    public static double Distance(IEnumerable<Complex> a, IEnumerable<Complex> b) => a.Zip(b, (x, y) => (x - y).Magnitude).Max();

    public static Complex Total(this IEnumerable<Complex> values) => values.Aggregate(Complex.Zero, Complex.Add);
}
