namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// One band's coherent early-minus-late DLL. The discriminator's slope depends on the front end's bandwidth, so it is measured, from how
/// far early and late lie under prompt.
/// </summary>
internal sealed class CodeLoop(CorrelatorShape shape, double frameSeconds)
{
    /// <summary>The peak's shape is averaged over this long.</summary>
    private const double ShapeSeconds = 60;

    /// <summary>The nominal shape counts as a measurement whose standard deviation is this share of its drop.</summary>
    private const double NominalSigma = 0.4;

    /// <summary>The limits of the drop: a filter far narrower than the sample rate, and a triangle with no filter at all.</summary>
    private const double LeastOfNominal = 0.02;
    private const double MostDrop = 0.5;

    /// <summary>The discriminator is linear to about this many spacings, so the loop takes no more.</summary>
    private const double LinearSpacings = 2;

    private readonly NoiseEstimator dropNoise = new((int)(ShapeSeconds / frameSeconds), 0, 0);
    private double amplitude;
    private double meanPrompt;
    private double meanDrop;
    private int frames;
    private int shapeFrames;

    /// <summary>The slope of late less early against delay, per second. An error's noise is inversely proportional to it.</summary>
    public double Slope { get; private set; }

    /// <summary>How much later the code lies than its replica was asked to, by this frame alone.</summary>
    /// <param name="sums">The frame.</param>
    /// <param name="amplitudeGain">The weight of this frame in the running amplitude.</param>
    /// <param name="settled">Whether the replica is on the peak, so that the frame shows its shape.</param>
    public double Discriminate(CodeSums sums, double amplitudeGain, bool settled)
    {
        amplitude += Math.Max(amplitudeGain, 1.0 / ++frames) * (sums.Prompt - amplitude);
        if (settled)
        {
            double drop = sums.Prompt - sums.EarlyPlusLate / 2;
            shapeFrames = Math.Min(shapeFrames + 1, (int)(ShapeSeconds / frameSeconds));
            meanPrompt += (sums.Prompt - meanPrompt) / shapeFrames;
            meanDrop += (drop - meanDrop) / shapeFrames;
            dropNoise.Add(0, drop);
        }

        // Behind a narrower filter than the nominal one, the top of the peak is nearer to a Gaussian's.
        double share = double.Lerp(1, shape.SlopeShare, Math.Min(1, Drop() / shape.NominalDrop));
        Slope = share * shape.GaussianSlope(1 - Drop()) * Math.Max(amplitude, 1 / Math.Sqrt(frames));
        return sums.OffsetSeconds + sums.LateLessEarly / Slope;
    }

    /// <summary>An error cut to the discriminator's linear range.</summary>
    public double Limit(double errorSeconds, double frameSnr)
    {
        // Noise alone may go far beyond that range in a weak frame, and cutting it would only lower the loop's gain.
        double most = LinearSpacings * shape.SpacingSeconds * Math.Max(1, 2 / Math.Sqrt(frameSnr));
        return Math.Clamp(errorSeconds, -most, most);
    }

    private double Drop()
    {
        const int LeastFrames = 4;
        double nominal = shape.NominalDrop, prior = Math.Pow(NominalSigma * nominal, 2);
        double measured = shapeFrames < LeastFrames || meanPrompt <= 0 ? nominal
            : double.Lerp(nominal, meanDrop / meanPrompt, prior / (prior + dropNoise.Variance / (shapeFrames * meanPrompt * meanPrompt)));
        return Math.Clamp(measured, LeastOfNominal * nominal, Math.Max(MostDrop, nominal));
    }
}
