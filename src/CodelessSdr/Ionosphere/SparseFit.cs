namespace CodelessSdr.Ionosphere;

/// <summary>An unknown of a <see cref="SparseFit"/>, times a coefficient.</summary>
internal readonly record struct Term(int Unknown, double Coefficient = 1)
{
    public static Term[] Times(Term[] terms, double factor) =>
        Array.ConvertAll(terms, term => new Term(term.Unknown, term.Coefficient * factor));
}

/// <summary>
/// Robust linear least squares for unknowns that each matter for a short time only. Sorted by that time, the normal matrix has a
/// narrow envelope, and a Cholesky factor within it makes the cost grow with the days rather than with their cube.
/// </summary>
internal sealed class SparseFit
{
    /// <summary>The prior sigma of an unknown about which nothing is known.</summary>
    public const double Free = 1e4;

    private const int Passes = 5;

    /// <summary>Huber's threshold, in sigmas, beyond which a residual counts linearly.</summary>
    private const double HuberThreshold = 1.5;

    /// <summary>A model's misfit lasts over an hour, about sixteen of the five-minute points, so they count for a sixteenth each.</summary>
    private const double CorrelationFactor = 4;

    /// <summary>No model of the real ionosphere is better than this, however well it fits a few points.</summary>
    private const double LeastMisfitTecu = 0.15;

    private readonly List<(double Order, double Sigma)> unknowns = [];
    private readonly List<(Term[] Terms, double Value, double Weight)> observations = [], constraints = [];
    private int[] place = [], first = [];
    private double[][] factor = [];
    private double[] solution = [];

    /// <summary>Adds an unknown that is zero within a sigma.</summary>
    /// <param name="order">The last time at which it matters.</param>
    /// <param name="sigma">Its prior sigma.</param>
    public int Unknown(double order, double sigma = Free)
    {
        unknowns.Add((order, sigma));
        return unknowns.Count - 1;
    }

    /// <summary>Says that a sum is zero within a sigma.</summary>
    public void Constrain(Term[] terms, double sigma) => constraints.Add((terms, 0, 1 / (sigma * sigma)));

    /// <summary>Adds a measurement of a sum. Weights are relative, since the residuals give the scale.</summary>
    public void Observe(Term[] terms, double value, double weight) => observations.Add((terms, value, weight));

    public void Solve()
    {
        Arrange();
        double[] robustWeights = new double[observations.Count];
        Array.Fill(robustWeights, 1 / (CorrelationFactor * CorrelationFactor));
        for (int pass = 1; ; pass++)
        {
            SolveOnce(robustWeights);
            if (pass == Passes || observations.Count == 0)
            {
                return;
            }

            double[] residuals = Residuals();
            double misfit = Math.Max(LeastMisfitTecu, Robust.Sigma(residuals)), sigma = CorrelationFactor * misfit;
            for (int i = 0; i < residuals.Length; i++)
            {
                robustWeights[i] = Math.Min(1, HuberThreshold * misfit / Math.Abs(residuals[i])) / (sigma * sigma);
            }
        }
    }

    /// <summary>Each measurement less its solved value, times the root of its weight.</summary>
    public double[] Residuals()
    {
        double[] residuals = new double[observations.Count];
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] = (observations[i].Value - Value(observations[i].Terms)) * Math.Sqrt(observations[i].Weight);
        }

        return residuals;
    }

    public double Value(params ReadOnlySpan<Term> terms)
    {
        double sum = 0;
        foreach (Term term in terms)
        {
            sum += term.Coefficient * solution[place[term.Unknown]];
        }

        return sum;
    }

    /// <summary>The formal error of a sum: the length of L⁻¹ times its coefficients.</summary>
    public double Sigma(params ReadOnlySpan<Term> terms)
    {
        double[] vector = new double[place.Length];
        int start = place.Length;
        foreach (Term term in terms)
        {
            vector[place[term.Unknown]] += term.Coefficient;
            start = Math.Min(start, place[term.Unknown]);
        }

        Forward(vector, start);
        return Math.Sqrt(Dot(vector, vector));
    }

    /// <summary>The rows are too short for vector code to repay its compilation.</summary>
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>Sorts the unknowns, and finds the first column of each row of the normal matrix.</summary>
    private void Arrange()
    {
        (place, first) = (new int[unknowns.Count], [.. Enumerable.Range(0, unknowns.Count)]);
        int[] sorted = [.. first];
        Array.Sort(unknowns.ConvertAll(unknown => unknown.Order).ToArray(), sorted);
        for (int i = 0; i < sorted.Length; i++)
        {
            place[sorted[i]] = i;
        }

        foreach ((Term[] terms, _, _) in observations.Concat(constraints))
        {
            int least = int.MaxValue;
            foreach (Term term in terms)
            {
                least = Math.Min(least, place[term.Unknown]);
            }

            foreach (Term term in terms)
            {
                first[place[term.Unknown]] = Math.Min(first[place[term.Unknown]], least);
            }
        }

        factor = [.. first.Select((column, row) => new double[row - column + 1])];
    }

    private void SolveOnce(double[] robustWeights)
    {
        solution = new double[place.Length];
        Array.ForEach(factor, row => Array.Clear(row));
        for (int i = 0; i < place.Length; i++)
        {
            factor[place[i]][^1] = 1 / (unknowns[i].Sigma * unknowns[i].Sigma);
        }

        constraints.ForEach(constraint => Accumulate(constraint.Terms, 0, constraint.Weight));
        for (int i = 0; i < robustWeights.Length; i++)
        {
            Accumulate(observations[i].Terms, observations[i].Value, observations[i].Weight * robustWeights[i]);
        }

        Factorise();
        Forward(solution, 0);
        for (int row = place.Length - 1; row >= 0; row--)
        {
            solution[row] /= factor[row][^1];
            for (int column = first[row]; column < row; column++)
            {
                solution[column] -= factor[row][column - first[row]] * solution[row];
            }
        }
    }

    private void Accumulate(Term[] terms, double value, double weight)
    {
        foreach (Term one in terms)
        {
            int row = place[one.Unknown];
            (double[] cells, int start, double scaled) = (factor[row], first[row], weight * one.Coefficient);
            solution[row] += scaled * value;
            foreach (Term other in terms)
            {
                if (place[other.Unknown] is var column && column <= row)
                {
                    cells[column - start] += scaled * other.Coefficient;
                }
            }
        }
    }

    private void Factorise()
    {
        for (int row = 0; row < factor.Length; row++)
        {
            double[] cells = factor[row];
            for (int column = first[row]; column <= row; column++)
            {
                int from = Math.Max(first[row], first[column]), at = column - first[row];
                double rest = cells[at] - Dot(cells.AsSpan(from - first[row], column - from), factor[column].AsSpan(from - first[column]));

                // The priors keep each pivot above 1/Free², but rounding may not.
                cells[at] = column < row ? rest / factor[column][^1] : Math.Sqrt(Math.Max(rest, 1 / (Free * Free)));
            }
        }
    }

    /// <summary>Multiplies by L⁻¹ a vector that is zero before some index.</summary>
    private void Forward(double[] vector, int start)
    {
        for (int row = start; row < vector.Length; row++)
        {
            int from = Math.Max(start, first[row]);
            vector[row] = (vector[row] - Dot(vector.AsSpan(from, row - from), factor[row].AsSpan(from - first[row]))) / factor[row][^1];
        }
    }
}
