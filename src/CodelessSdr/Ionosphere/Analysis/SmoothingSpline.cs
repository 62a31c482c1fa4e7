namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>
/// A zero-phase low-pass for samples at any times: cubic B-splines, fitted with a penalty on their coefficients' fourth differences.
/// Away from the ends its gain is close to 1 / (1 + (cutoff / period)⁸), as for a fourth-order Butterworth filter run both ways.
/// Unlike that, it needs no padding and no filling of gaps, and it passes a cubic unchanged up to the last sample.
/// </summary>
internal static class SmoothingSpline
{
    /// <summary>With this many knots in the cutoff period, the penalty rather than the knots sets the gain.</summary>
    private const int KnotsPerPeriod = 8;

    /// <summary>A cubic B-spline covers four knot intervals, so four are not zero at any time.</summary>
    private const int Splines = 4;

    /// <summary>The diagonals of the normal matrix on one side, with the main one: those of a fourth difference.</summary>
    private const int Band = 5;

    /// <summary>Keeps the matrix positive definite across gaps of many periods. A knot interval's samples weigh 1.</summary>
    private const double Ridge = 1e-10;

    private static readonly double[] FourthDifference = [1, -4, 6, -4, 1];

    /// <summary>At the cutoff the penalty equals the data's weight: the squared gain of a B-spline over that of the difference.</summary>
    private static readonly double Penalty = Math.Pow(KnotsPerPeriod / Math.Tau, 8);

    /// <param name="seconds">Two or more times, rising from 0.</param>
    /// <param name="values">The value at each.</param>
    /// <param name="cutoffSeconds">The period of which half the amplitude passes.</param>
    public static double[] LowPass(double[] seconds, double[] values, double cutoffSeconds)
    {
        double knotSeconds = cutoffSeconds / KnotsPerPeriod;
        int count = (int)(seconds[^1] / knotSeconds) + Splines;
        double[] normal = PenaltyMatrix(count);
        double[] coefficients = new double[count];
        Span<double> basis = stackalloc double[Splines];
        for (int i = 0; i < seconds.Length; i++)
        {
            int first = Basis(seconds[i] / knotSeconds, basis);
            double weight = SecondsCovered(seconds, i) / knotSeconds;
            AddOuterProduct(basis, weight, first, normal);
            for (int k = 0; k < Splines; k++)
            {
                coefficients[first + k] += weight * basis[k] * values[i];
            }
        }

        Solve(normal, coefficients);
        double[] smooth = new double[seconds.Length];
        for (int i = 0; i < seconds.Length; i++)
        {
            int first = Basis(seconds[i] / knotSeconds, basis);
            for (int k = 0; k < Splines; k++)
            {
                smooth[i] += basis[k] * coefficients[first + k];
            }
        }

        return smooth;
    }

    /// <summary>The time to the nearer neighbour, so that the cutoff holds where the interval changes and a gap weighs nothing.</summary>
    private static double SecondsCovered(double[] seconds, int index) => Math.Min(
        index > 0 ? seconds[index] - seconds[index - 1] : double.PositiveInfinity,
        index < seconds.Length - 1 ? seconds[index + 1] - seconds[index] : double.PositiveInfinity);

    /// <summary>Gives the number of the first spline that is not zero at a position in knots, and the values of all four.</summary>
    private static int Basis(double knots, Span<double> basis)
    {
        int first = (int)knots;
        double past = knots - first;
        double left = 1 - past;
        basis[0] = left * left * left / 6;
        basis[1] = 2.0 / 3 - past * past * (1 - past / 2);
        basis[2] = 2.0 / 3 - left * left * (1 - left / 2);
        basis[3] = past * past * past / 6;
        return first;
    }

    /// <summary>Element (row, row + k) of a symmetric band matrix is at row × <see cref="Band"/> + k.</summary>
    private static double[] PenaltyMatrix(int count)
    {
        double[] matrix = new double[count * Band];
        for (int row = 0; row < count; row++)
        {
            matrix[row * Band] += Ridge;
            if (row + FourthDifference.Length <= count)
            {
                AddOuterProduct(FourthDifference, Penalty, row, matrix);
            }
        }

        return matrix;
    }

    private static void AddOuterProduct(ReadOnlySpan<double> vector, double weight, int firstRow, double[] matrix)
    {
        for (int row = 0; row < vector.Length; row++)
        {
            for (int column = row; column < vector.Length; column++)
            {
                matrix[(firstRow + row) * Band + column - row] += weight * vector[row] * vector[column];
            }
        }
    }

    /// <summary>Gaussian elimination in place, which needs no pivoting for a positive definite matrix.</summary>
    private static void Solve(double[] matrix, double[] right)
    {
        for (int row = 0; row < right.Length; row++)
        {
            for (int below = 1; below < Band && row + below < right.Length; below++)
            {
                double factor = matrix[row * Band + below] / matrix[row * Band];
                right[row + below] -= factor * right[row];
                for (int k = below; k < Band; k++)
                {
                    matrix[(row + below) * Band + k - below] -= factor * matrix[row * Band + k];
                }
            }
        }

        for (int row = right.Length - 1; row >= 0; row--)
        {
            for (int k = 1; k < Band && row + k < right.Length; k++)
            {
                right[row] -= matrix[row * Band + k] * right[row + k];
            }

            right[row] /= matrix[row * Band];
        }
    }
}
