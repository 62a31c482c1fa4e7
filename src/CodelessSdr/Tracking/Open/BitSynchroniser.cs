using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>Finds the edges of the navigation bits from where the prompt changes sign, and then adds code periods up into bits.</summary>
internal sealed class BitSynchroniser(int lockNumber)
{
    /// <summary>The sign changes at one place that make it the edge, and that show that the edge has moved there.</summary>
    private const int LeastChanges = 8, MovedChanges = 5;
    private readonly int[] changes = new int[CaCode.PeriodsPerBit];
    private int? edge;
    private long confirmedPeriod;
    private bool negative;
    private Complex total;
    private double energy;

    /// <summary>
    /// The period at which the edge was last seen in its place, once it has clearly moved. Then whole code periods have been lost, which
    /// neither the code loop nor, often, the carrier loop can see.
    /// </summary>
    public long? MovedSincePeriod { get; private set; }

    /// <summary>Takes the prompt of the code period that ends at a count, and adds any bit that it completes.</summary>
    public void Add(Complex prompt, long endPeriod, List<NavigationBit> bits)
    {
        if (endPeriod > 1 && prompt.Real < 0 != negative)
        {
            NoteChange(endPeriod - 1);
        }

        negative = prompt.Real < 0;
        if (edge is not null)
        {
            total += prompt;
            energy += prompt.Power();
            if (endPeriod % CaCode.PeriodsPerBit == edge)
            {
                bits.Add(new NavigationBit(lockNumber, endPeriod, total.Real < 0, total.Power() - energy));
                (total, energy) = (0, 0);
            }
        }
    }

    private void NoteChange(long period)
    {
        int place = (int)(period % CaCode.PeriodsPerBit), seen = ++changes[place];
        if (edge is null && seen >= LeastChanges && changes.Count(count => 3 * count > seen) == 1)
        {
            edge = place;
        }

        if (place == edge)
        {
            Array.Clear(changes);
            confirmedPeriod = period;
        }
        else if (edge is not null && seen >= MovedChanges && changes.Count(count => 2 * count > seen) == 1)
        {
            MovedSincePeriod ??= confirmedPeriod;
        }
    }
}
