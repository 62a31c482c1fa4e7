namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>Predicts a smooth quantity's change over one stretch of time from its changes over others, by least squares.</summary>
internal static class ChangePredictor
{
    /// <summary>
    /// Gives the weights under which the changes add up to the last one's excess over its prediction. The last weight is 1.
    /// </summary>
    /// <param name="starts">When each stretch begins, on a scale on which all lie within about 1 of 0.</param>
    /// <param name="ends">When each ends.</param>
    /// <param name="degree">That of the polynomial which the quantity follows. There must be more stretches than this.</param>
    /// <param name="weights">One for each stretch.</param>
    public static void ExcessWeights(ReadOnlySpan<double> starts, ReadOnlySpan<double> ends, int degree, Span<double> weights)
    {
        int count = starts.Length;
        Span<double> basis = stackalloc double[degree * count];
        for (int i = 0; i < count; i++)
        {
            double startPower = 1;
            double endPower = 1;
            for (int term = 0; term < degree; term++)
            {
                startPower *= starts[i];
                endPower *= ends[i];
                basis[term * count + i] = endPower - startPower;
            }
        }

        // Gram-Schmidt over the known stretches, with the last one carried along.
        weights.Clear();
        Span<double> norms = stackalloc double[degree];
        for (int term = 0; term < degree; term++)
        {
            Span<double> column = basis.Slice(term * count, count);
            for (int earlier = 0; earlier < term; earlier++)
            {
                Span<double> other = basis.Slice(earlier * count, count);
                AddMultiple(other, -Dot(column[..^1], other) / norms[earlier], column);
            }

            norms[term] = Dot(column[..^1], column);
            AddMultiple(column, -column[^1] / norms[term], weights);
        }

        weights[^1] = 1;
    }

    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    private static void AddMultiple(ReadOnlySpan<double> source, double factor, Span<double> destination)
    {
        for (int i = 0; i < source.Length; i++)
        {
            destination[i] += factor * source[i];
        }
    }
}
