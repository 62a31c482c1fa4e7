using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Makes floats of the samples in a vector of stored words. Each component goes to the top of its word, and is then scaled.
/// </summary>
internal readonly unsafe struct IntegerConverter<T, TComponent>
    where T : unmanaged, ILanes<T>
    where TComponent : unmanaged
{
    private readonly T signs, scaleI, scaleQ, biasI, biasQ;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IntegerConverter(IntegerLayout layout)
    {
        signs = T.All(BitConverter.Int32BitsToSingle(layout.SignBits));
        (scaleI, scaleQ) = (T.All(layout.I.Scale / (1 << (32 - Bits))), T.All(layout.Q.Scale / (1 << (32 - Bits))));
        (biasI, biasQ) = (T.All(layout.I.Bias), T.All(layout.Q.Bias));
    }

    private static int Bits => 8 * sizeof(TComponent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T I(T word, int sample) => T.MultiplyAdd(Top(word, 2 * sample), scaleI, biasI);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Q(T word, int sample) => T.MultiplyAdd(Top(word, 2 * sample + 1), scaleQ, biasQ);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Top(T word, int component) =>
        T.BitField(word, signs, 32 - Bits * (component + 1), component == 0 ? -1 : -1 << (32 - Bits));
}
