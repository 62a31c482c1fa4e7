using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Tones;

namespace CodelessSdr.Receiver;

/// <summary>Finds the edges of the navigation bits from where the prompt changes sign, and then adds code periods up into bits.</summary>
internal sealed class BitCollector(int lockNumber)
{
    private const int LeastChanges = 8;
    private readonly int[] changes = new int[CivilCode.PeriodsPerBit];
    private int? edge;
    private bool negative;
    private Complex total;
    private double energy;

    /// <summary>Takes the prompt of the code period that ends at a count, and adds any bit that it completes.</summary>
    public void Add(Complex prompt, long endPeriod, List<CivilBit> bits)
    {
        if (edge is null)
        {
            int place = (int)((endPeriod - 1) % CivilCode.PeriodsPerBit);
            if (endPeriod > 1 && prompt.Real < 0 != negative && ++changes[place] >= LeastChanges
                && changes.Count(count => 3 * count > changes[place]) == 1)
            {
                edge = place;
            }

            negative = prompt.Real < 0;
        }

        if (edge is not null)
        {
            total += prompt;
            energy += prompt.Power();
            if (endPeriod % CivilCode.PeriodsPerBit == edge)
            {
                bits.Add(new CivilBit(lockNumber, endPeriod, total.Real < 0, total.Power() - energy));
                (total, energy) = (0, 0);
            }
        }
    }
}
