namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>The normal equation of the slope of code TEC less phase TEC. Those of independent arcs add.</summary>
/// <param name="Squares">Σ w (t − t̄)², or its like for correlated errors.</param>
/// <param name="Products">Σ w (t − t̄)(y − ȳ), likewise.</param>
internal readonly record struct DriftEvidence(double Squares, double Products)
{
    /// <summary>In TECU per second.</summary>
    public double Slope => Products / Squares;

    public double Sigma => 1 / Math.Sqrt(Squares);

    public double Significance => Squares > 0 ? Math.Abs(Products) / Math.Sqrt(Squares) : 0;

    public static DriftEvidence operator +(DriftEvidence one, DriftEvidence other) =>
        new(one.Squares + other.Squares, one.Products + other.Products);

    public static DriftEvidence Sum(IEnumerable<DriftEvidence> all) => all.Aggregate(default(DriftEvidence), (sum, one) => sum + one);

    public DriftEvidence Weighted(double weight) => new(weight * Squares, weight * Products);
}
