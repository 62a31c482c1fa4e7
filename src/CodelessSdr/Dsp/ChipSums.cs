using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>Sums of <see cref="ChipRows"/> times a code, at three consecutive rows, as pairs of 16-bit integers.</summary>
/// <remarks>
/// A chip of −1 inverts a row's bits, which every processor does faster than it multiplies. That gives −x − 1, so the caller counts
/// such chips and adds the count at the end.
/// </remarks>
internal unsafe struct ChipSums<T>
    where T : unmanaged, ILanes<T>
{
    public T Early;
    public T Prompt;
    public T Late;

    /// <summary>Adds one chip, whose mask is all ones in the lanes where the code is −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T* early, T mask)
    {
        Early = T.PairAdd(Early, T.Xor(mask, early));
        Prompt = T.PairAdd(Prompt, T.Xor(mask, early + 1));
        Late = T.PairAdd(Late, T.Xor(mask, early + 2));
    }

    /// <summary>The true sums, given the count of the chips that were inverted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ChipSums<T> With(T inverted) =>
        new() { Early = T.PairAdd(Early, inverted), Prompt = T.PairAdd(Prompt, inverted), Late = T.PairAdd(Late, inverted) };
}
