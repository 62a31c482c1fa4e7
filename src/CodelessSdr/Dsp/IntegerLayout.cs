namespace CodelessSdr.Dsp;

/// <summary>
/// Complex samples as most radios store them: I and then Q, each a little-endian integer of 8 or 16 bits. A component's value is its
/// signed integer × scale + bias.
/// </summary>
/// <param name="Bits">The size of a component.</param>
/// <param name="IsOffsetBinary">Whether a component's top bit must be flipped to give the signed integer.</param>
/// <param name="I">The scale and the bias of I.</param>
/// <param name="Q">Those of Q, which are negated for a mirrored band.</param>
internal sealed record IntegerLayout(int Bits, bool IsOffsetBinary, (float Scale, float Bias) I, (float Scale, float Bias) Q)
{
    public int SampleBytes => Bits / 4;
}
