namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>The Allan variance of code TEC less phase TEC, for one band of elevation and one length of block.</summary>
/// <param name="Weight">How many pairs of blocks were compared. Those with much white noise count for less.</param>
/// <param name="Observed">The weighted sum of their Allan variances.</param>
/// <param name="White">The same of what white noise explains.</param>
internal readonly record struct AllanSums(double Weight, double Observed, double White);

/// <summary>
/// Learns a station's multipath on one kind of signal, in bands of elevation, from how code TEC less phase TEC changes along its arcs.
/// </summary>
internal sealed class MultipathSurvey
{
    /// <summary>So many pairs of blocks have measured their Allan variance. With fewer, the usual multipath makes up the number.</summary>
    private const double EnoughPairs = 10;

    /// <summary>Slow reflections hide from shorter blocks than these (8 minutes), so only they can show that multipath is small.</summary>
    private const int ConvincingOctave = 4;

    /// <summary>Each band remembers this much of one satellite's time, so that a moved antenna is learnt anew within about a day.</summary>
    private const double MemorySeconds = 2 * 86_400;

    /// <summary>The fit has settled to a percent after this many steps.</summary>
    private const int FitSteps = 60;

    /// <summary>No part is taken to be smaller than this, in TECU², which keeps the fit's ratios finite on a noiseless arc.</summary>
    private const double LeastVariance = 1e-6;

    /// <summary>The elevations at which the bands meet.</summary>
    private static readonly double[] EdgeDegrees = [10, 20, 40, 60];

    /// <summary>The elevation that stands for each band.</summary>
    private static readonly double[] MiddleDegrees = [7, 15, Multipath.StatedDegrees, 50, 70];

    private readonly Multipath[] expected;
    private readonly Multipath?[] fitted = new Multipath?[MiddleDegrees.Length];
    private readonly AllanSums[] sums = new AllanSums[Size];
    private readonly bool learns;

    /// <summary>Starts a survey.</summary>
    /// <param name="statedTecu">The multipath at 30°, which is then kept; or null to learn it.</param>
    /// <param name="earlier">The <see cref="Sums"/> of an earlier survey to go on from.</param>
    public MultipathSurvey(double? statedTecu = null, IReadOnlyList<AllanSums>? earlier = null)
    {
        learns = statedTecu is null;
        expected = Array.ConvertAll(MiddleDegrees, degrees => Multipath.Typical(statedTecu ?? Multipath.UsualTecu, degrees));
        earlier?.ToArray().CopyTo(sums, 0);
    }

    /// <summary>The lengths of the blocks, an octave apart.</summary>
    public static IReadOnlyList<double> BlockSeconds { get; } = [30, 60, 120, 240, 480, 960, 1920];

    /// <summary>How many <see cref="Sums"/> there are.</summary>
    public static int Size => MiddleDegrees.Length * BlockSeconds.Count;

    /// <summary>All that was learnt so far, by band and then by length of block.</summary>
    public AllanSums[] Sums => [.. sums];

    /// <summary>The Allan variance of each part at unit variance, by length of block.</summary>
    private static double[][] Responses { get; } =
        [.. BlockSeconds.Select(block => Multipath.CorrelationSeconds.Select((_, part) => Multipath.AllanVariance(part, block)).ToArray())];

    /// <summary>The multipath at an elevation, which may be NaN for unknown.</summary>
    public Multipath At(double elevationDegrees)
    {
        int band = BandOf(elevationDegrees);
        return learns ? fitted[band] ??= Fit(band) : expected[band];
    }

    /// <summary>Takes the Allan variance of two adjacent blocks, and the part of it that their white noise explains.</summary>
    public void Add(double elevationDegrees, int octave, double observed, double white)
    {
        if (!learns)
        {
            return;
        }

        int band = BandOf(elevationDegrees);
        double usual = AllanVariance(expected[band].Variances, octave);
        double weight = Math.Pow(usual / (usual + white), 2);
        double kept = 1 - weight * BlockSeconds[octave] / MemorySeconds;
        ref AllanSums sum = ref sums[band * BlockSeconds.Count + octave];
        sum = new AllanSums(kept * sum.Weight + weight, kept * sum.Observed + weight * observed, kept * sum.White + weight * white);
        Array.Clear(fitted);
    }

    private static int BandOf(double elevationDegrees)
    {
        int found = Array.BinarySearch(EdgeDegrees, double.IsNaN(elevationDegrees) ? Multipath.StatedDegrees : elevationDegrees);
        return found < 0 ? ~found : found + 1;
    }

    private static double AllanVariance(IReadOnlyList<double> variances, int octave)
    {
        double total = 0;
        for (int part = 0; part < variances.Count; part++)
        {
            total += variances[part] * Responses[octave][part];
        }

        return total;
    }

    /// <summary>A roof that is bad in the directions and over the times seen so far is taken to be as bad in the others.</summary>
    private double Severity()
    {
        double most = 1;
        for (int octave = 0; octave < BlockSeconds.Count; octave++)
        {
            double weight = 0;
            double ratios = 0;
            for (int band = 0; band < expected.Length; band++)
            {
                AllanSums sum = sums[band * BlockSeconds.Count + octave];
                weight += sum.Weight;
                ratios += (sum.Observed - sum.White) / AllanVariance(expected[band].Variances, octave);
            }

            // One standard deviation is forgiven, so that chance alone seldom raises it.
            double missing = Math.Max(0, EnoughPairs - weight);
            double pairs = weight + missing;
            most = Math.Max(most, (ratios + missing) / (pairs + Math.Sqrt(2 * pairs)));
        }

        return most;
    }

    /// <summary>The parts' variances of greatest likelihood, by the multiplicative steps of Févotte, Bertin and Durrieu (2009).</summary>
    private Multipath Fit(int band)
    {
        double severity = Severity();
        double[] usual = [.. expected[band].Variances.Select(variance => severity * variance)];
        AllanSums[] measured = sums.AsSpan(band * BlockSeconds.Count, BlockSeconds.Count).ToArray();
        AllanSums[] filled = [.. measured.Select((sum, octave) => Filled(sum, AllanVariance(usual, octave)))];
        double[] variances = [.. usual];
        for (int step = 0; step < FitSteps; step++)
        {
            for (int part = 0; part < variances.Length; part++)
            {
                variances[part] = Math.Max(LeastVariance, variances[part] * ObservedOverModelled(filled, variances, part));
            }
        }

        double trust = Math.Min(1, measured[ConvincingOctave].Weight / EnoughPairs);
        return new Multipath([.. variances.Zip(usual, (own, prior) => double.Lerp(prior, own, trust))]) { Severity = severity };
    }

    private static AllanSums Filled(AllanSums sum, double usual)
    {
        double missing = Math.Max(0, EnoughPairs - sum.Weight);
        return sum with { Weight = sum.Weight + missing, Observed = sum.Observed + missing * usual };
    }

    /// <summary>The ratio of observed to modelled Allan variance, averaged over the blocks by what each says of one part.</summary>
    private static double ObservedOverModelled(AllanSums[] octaves, double[] variances, int part)
    {
        double observed = 0;
        double modelled = 0;
        for (int octave = 0; octave < octaves.Length; octave++)
        {
            AllanSums sum = octaves[octave];
            double model = AllanVariance(variances, octave) + sum.White / sum.Weight;
            double share = Responses[octave][part] / model;
            observed += share * sum.Observed / model;
            modelled += share * sum.Weight;
        }

        return observed / modelled;
    }
}
