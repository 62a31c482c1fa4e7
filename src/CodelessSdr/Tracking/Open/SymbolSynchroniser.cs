using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Ephemerides;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Adds milliseconds up into symbols. Where a symbol is longer than the code, its edges are found from where the prompt changes sign.
/// </summary>
internal sealed class SymbolSynchroniser(OpenSignal signal, int lockNumber)
{
    /// <summary>The sign changes at one place that make it the edge.</summary>
    private const int LeastChanges = 8;

    /// <summary>The sign changes that show that the edge has moved to another place.</summary>
    private const int MovedChanges = 5;

    private readonly int[] changes = new int[signal.SymbolMilliseconds];
    private readonly bool edgeIsTheCodes = signal.SymbolMilliseconds == signal.ShortMilliseconds;
    private readonly LnavFramer? message = signal == CaCode.Description ? new() : null;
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

    /// <summary>
    /// Takes the prompt of the millisecond that ends at a count, and adds any symbol that it completes. In a fade its sign says nothing.
    /// </summary>
    public void Add(Complex prompt, long endPeriod, bool faded, List<NavigationBit> bits)
    {
        if (edgeIsTheCodes)
        {
            edge = 0;
        }
        else if (endPeriod > 1 && !faded && prompt.Real < 0 != negative)
        {
            NoteChange(endPeriod - 1);
        }

        negative = prompt.Real < 0;
        if (edge is not null)
        {
            total += prompt;
            energy += prompt.Power();
            if (endPeriod % changes.Length == edge)
            {
                bits.Add(new NavigationBit(lockNumber, endPeriod, total.Real < 0, total.Power() - energy, message?.Push(total.Real < 0)));
                total = 0;
                energy = 0;
            }
        }
    }

    private void NoteChange(long period)
    {
        int place = (int)(period % changes.Length);
        int seen = ++changes[place];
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
