using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Simulation;

/// <summary>An analogue-to-digital converter. Up to 4 bits give odd numbers, as ±1 and ±3; 8 and 16 give any whole number.</summary>
internal sealed class Quantiser(int bits)
{
    /// <summary>
    /// The input's RMS in output units. Up to 4 bits it makes the steps that lose least on Gaussian noise (Max, 1960): 0.996 and 0.335 of
    /// the RMS. Above, it leaves room for peaks of five and eight times the RMS.
    /// </summary>
    public double Rms { get; } = bits switch
    {
        1 or FrontEnd.FloatBits => 1,
        2 => 2 / 0.9957,
        4 => 2 / 0.3352,
        8 => 24,
        16 => 4096,
        _ => throw new ArgumentOutOfRangeException(nameof(bits)),
    };

    /// <summary>Converts samples in place, after adding DC. Their length is a multiple of 16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Convert(Span<float> samples, float dc)
    {
        Vector<float> offset = new(dc), most = new(bits <= 4 ? (1 << bits) - 1 : (1 << bits - 1) - 1);
        for (int n = 0; n < samples.Length; n += Vector<float>.Count)
        {
            Vector<float> x = new Vector<float>(samples[n..]) + offset;
            if (bits != FrontEnd.FloatBits)
            {
                x = Vector.ClampNative(bits <= 4 ? Vector.Floor(x * 0.5f) * 2 + Vector<float>.One : Vector.Round(x), -most, most);
            }

            x.CopyTo(samples[n..]);
        }
    }
}
