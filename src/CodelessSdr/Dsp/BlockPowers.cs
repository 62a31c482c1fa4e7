using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// The mean power of each block of each dump. It is summed as the dumps are loaded, so finding pulses needs no pass of its own.
/// </summary>
/// <param name="laneLength">The samples of a dump with its overhang. Its last block takes those that are left over too.</param>
/// <param name="dumps">The count of dumps.</param>
internal sealed unsafe class BlockPowers(int laneLength, int dumps)
{
    private readonly float[] powers = GC.AllocateArray<float>(Math.Max(1, laneLength / PulseBlanker.Block) * dumps, pinned: true);

    public int Blocks { get; } = Math.Max(1, laneLength / PulseBlanker.Block);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Length(int block) => block < Blocks - 1 ? PulseBlanker.Block : laneLength - block * PulseBlanker.Block;

    /// <summary>Records a block's energy in a vector of dumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set<T>(int block, int firstDump, T energy)
        where T : unmanaged, ILanes<T> =>
        T.Store(energy * T.All(1f / Length(block)), (float*)Unsafe.AsPointer(ref powers[block * dumps + firstDump]));

    /// <summary>Whether every block's power lies in a range. NaN does not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AreWithin(double least, double most)
    {
        Vector<float> low = new((float)least), high = new((float)most);
        Vector<int> inside = Vector<int>.AllBitsSet;
        foreach (Vector<float> power in MemoryMarshal.Cast<float, Vector<float>>(powers))
        {
            inside &= Vector.GreaterThanOrEqual(power, low) & Vector.LessThanOrEqual(power, high);
        }

        return Vector.AllWhereAllBitsSet(inside);
    }
}
