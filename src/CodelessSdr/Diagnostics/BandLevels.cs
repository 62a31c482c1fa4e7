using System.Numerics.Tensors;

namespace CodelessSdr.Diagnostics;

/// <summary>The levels of a band's samples as they are stored, in the format's own units.</summary>
internal sealed class BandLevels
{
    /// <summary>Up to this many levels are a coarse quantiser, whose outer levels are meant to be in use.</summary>
    private const int FewLevels = 16;

    private const int HistogramBins = 32;

    /// <summary>Measures some samples. Real ones have no Q.</summary>
    public BandLevels(float[] i, float[] q)
    {
        float[] values = [.. i, .. q];
        (DcI, DcQ) = (i.Average(value => (double)value), q.Length > 0 ? q.Average(value => (double)value) : null);
        double powerI = Covariance(i, DcI, i, DcI), powerQ = DcQ is { } dc ? Covariance(q, dc, q, dc) : powerI;
        Rms = Math.Sqrt((powerI + powerQ) / 2);
        if (DcQ is { } dcQ && powerI > 0 && powerQ > 0)
        {
            double correlation = Math.Clamp(Covariance(i, DcI, q, dcQ) / Math.Sqrt(powerI * powerQ), -1, 1);
            Imbalance = (10 * Math.Log10(powerQ / powerI), double.RadiansToDegrees(Math.Asin(correlation)));
        }

        (Least, Most) = (TensorPrimitives.Min(values), TensorPrimitives.Max(values));
        float[] levels = [.. values.Distinct().Take(FewLevels + 1).Order()];
        IsCoarse = levels.Length <= FewLevels;
        double width = (Most - (double)Least) / HistogramBins;

        // Bins of whole numbers must all hold equally many of them, or the histogram is a comb.
        width = width > 0 && values.Take(1000).All(value => float.IsInteger(value - Least)) ? Math.Floor(width) + 1 : width;
        var counts = new int[IsCoarse ? levels.Length : Math.Min(HistogramBins, (int)((Most - (double)Least) / width) + 1)];
        int extremes = 0;
        foreach (float value in values)
        {
            counts[IsCoarse ? Array.IndexOf(levels, value) : Math.Min(counts.Length - 1, (int)((value - (double)Least) / width))]++;
            extremes += value == Least || value == Most ? 1 : 0;
        }

        Histogram = [.. counts.Select((count, n) => (IsCoarse ? levels[n] : Least + (n * width), (double)count / values.Length))];
        ExtremeShare = (double)extremes / values.Length;
    }

    /// <summary>The standard deviation of one component.</summary>
    public double Rms { get; }

    public double DcI { get; }

    public double? DcQ { get; }

    /// <summary>Q's gain over I's, and how far the two are from a right angle.</summary>
    public (double GainDb, double PhaseDegrees)? Imbalance { get; }

    public float Least { get; }

    public float Most { get; }

    /// <summary>Whether there are so few levels that the histogram has a bin for each.</summary>
    public bool IsCoarse { get; }

    /// <summary>The share of values at the least or the most. Clipping piles them up there, whatever the converter's range.</summary>
    public double ExtremeShare { get; }

    /// <summary>Each bin's lowest value and its share.</summary>
    public IReadOnlyList<(double Value, double Share)> Histogram { get; }

    private static double Covariance(float[] a, double meanA, float[] b, double meanB)
    {
        double sum = 0;
        for (int n = 0; n < a.Length; n++)
        {
            sum += (a[n] - meanA) * (b[n] - meanB);
        }

        return sum / a.Length;
    }
}
