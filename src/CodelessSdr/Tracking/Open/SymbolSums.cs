using System.Numerics;
using System.Runtime.CompilerServices;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Open;

/// <summary>A code's correlations over one frame, kept apart for each symbol, since their signs are not known.</summary>
internal struct SymbolSums
{
    /// <summary>More than the milliseconds that any frame touches.</summary>
    private const int MostSymbols = 20;

    private Parts parts;
    private long firstSymbol;
    private int count;

    /// <summary>Adds to a symbol, which is numbered in time from any origin and is no earlier than the first one added to.</summary>
    public void Add(long symbol, in EarlyPromptLate sums)
    {
        firstSymbol = count == 0 ? symbol : firstSymbol;
        int index = (int)Math.Clamp(symbol - firstSymbol, 0, MostSymbols - 1);
        count = Math.Max(count, index + 1);
        parts[index] += sums;
    }

    public readonly EarlyPromptLate Total() => Wiped(0);

    /// <summary>The total with each symbol taken off, by a hard decision against a carrier.</summary>
    public readonly EarlyPromptLate Wiped(Complex carrier)
    {
        EarlyPromptLate total = default;
        foreach (EarlyPromptLate part in parts[..count])
        {
            total += (part.Prompt * Complex.Conjugate(carrier)).Real < 0 ? part.Turned(-1) : part;
        }

        return total;
    }

    public readonly CodePower Power()
    {
        double power = 0;
        foreach (EarlyPromptLate part in parts[..count])
        {
            power += part.Energy > 0 ? part.Prompt.Power() / part.Energy : 0;
        }

        return new CodePower(power, count);
    }

    [InlineArray(MostSymbols)]
    private struct Parts
    {
        private EarlyPromptLate first;
    }
}
