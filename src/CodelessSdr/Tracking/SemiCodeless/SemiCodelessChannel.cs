using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.SemiCodeless;

/// <summary>
/// Tracks one satellite's P(Y) on both bands with soft decisions on the W bits (Woo, 2000). The bit is estimated from both bands as
/// w = I1 + ρ I2, where ρ is L2's amplitude over L1's. Then Σ w Q2 is the PLL discriminator, and Σ w D1 and Σ w D2 are the DLLs'.
/// </summary>
/// <remarks>
/// A wrong code does not give zero: each chip times itself leaves the codeless product, at about a twentieth of the amplitude. So a second
/// replica at a wrong time is correlated now and then as a reference. The code is verified only by what the true replica has beyond it.
/// Where another satellite has the same Doppler, its codeless product is in both alike, and the reference is subtracted.
/// </remarks>
internal sealed class SemiCodelessChannel(PairLoops loops, double frameSeconds)
{
    /// <summary>The reference replica is this much late. Any whole number of milliseconds gives unrelated chips.</summary>
    private const int ReferenceMilliseconds = 7919;

    /// <summary>Once the code is verified and the channel a second old, one frame in this many has the reference.</summary>
    private const int ReferenceEvery = 8;

    /// <summary>
    /// Wald's sequential test of the code, as a log likelihood ratio. A wrong code reaches the first figure less than once in a million
    /// tries. The sum is held under the second, so that a code that goes wrong is soon noticed, and the channel ends at the third.
    /// </summary>
    private const double VerifiedAt = 14, MostEvidence = 20, RejectedAt = -6, MostPerFrame = 8;

    /// <summary>
    /// The true replica is expected to exceed the reference by this share of its amplitude. A narrow band leaves no more.
    /// </summary>
    private const double ExpectedExcess = 0.7;

    /// <summary>The bands' powers are averaged over this long.</summary>
    private const double PowerSeconds = 30;

    /// <summary>What is assumed of 1/ρ − ρ, and of the gain of Σ I2 Q2, until they are measured: each value and its variance.</summary>
    private static readonly (double Value, double Variance) UsualImbalance = (0.5, 2), UsualSelfGain = (0.5, 0.25);

    private double product, l1Power, l2Power, l1Reference, l2Reference, evidence;
    private int frames, powerFrames, referenceFrames;
    private bool withReference, subtracting, verified;

    /// <summary>Moves on to the next frame, and asks for its replicas.</summary>
    public void Request(MasterMeasurement ca, bool neighbour, List<Replica> replicas)
    {
        Replica replica = loops.Steer(ca);
        replicas.Add(replica);
        subtracting = neighbour;
        withReference = neighbour || evidence < VerifiedAt || ++frames * frameSeconds < 1 || frames % ReferenceEvery == 0;
        if (withReference)
        {
            replicas.Add(replica with { Millisecond = replica.Millisecond - ReferenceMilliseconds });
        }
    }

    /// <summary>Takes the sums of the replicas asked for, and measures the frame.</summary>
    public PairMeasurement Update(ReadOnlySpan<PSums> sums)
    {
        PSums own = sums[0];
        IntervalSums reference = withReference ? sums[1].Means : default;
        AveragePowers(own.Means, reference);
        (double ratio, double selfGain) = Weights(own.Intervals);

        // The signal in each factor multiplies the other's noise.
        double noise = 1 + Math.Max(product, 0) * (ratio + 1 / ratio);
        if (withReference && !(verified && loops.Fading))
        {
            double expected = ExpectedExcess * loops.Amplitude, excess = (own.Means.I1I2 - reference.I1I2) * own.Scale;
            double step = Math.Clamp(expected * (excess - expected / 2) / noise, -MostPerFrame, MostPerFrame);
            evidence = Math.Min(evidence + step, MostEvidence);
            verified |= evidence >= VerifiedAt;
        }

        PairMeasurement measured = loops.Update(subtracting
            ? Combine(own with { Means = own.Means - reference }, ratio, ratio, noise + 1)
            : Combine(own, ratio, selfGain, noise));
        return measured with
        {
            Verified = verified,
            End = measured.End ?? (evidence < RejectedAt ? TrackEnd.WrongCode : null),
            SecondCn0Hz = Math.Max(loops.Amplitude / own.Scale * ratio, 0) * WIntervals.RateHz / 2,
        };
    }

    /// <summary>The discriminators, each scaled to the amplitude of Σ I1 I2.</summary>
    private static PairSums Combine(PSums sums, double ratio, double selfGain, double noise)
    {
        (IntervalSums m, double scale) = (sums.Means, sums.Scale);
        double prompt = m.I1I2 * scale, ofBit = scale / (1 + ratio * ratio), weight = Math.Clamp(selfGain, 0, ratio);
        return new PairSums(
            new Complex(prompt, (m.I1Q2 + weight * m.I2Q2) * scale / (1 + weight * selfGain)),
            new CodeSums(prompt, (m.I1D1 + ratio * m.I2D1) * ratio * ofBit, m.I2S1 * scale, sums.L1OffsetSeconds),
            new CodeSums(prompt, (m.I1D2 + ratio * m.I2D2) * ofBit, m.I1S2 * scale, sums.L2OffsetSeconds),
            noise);
    }

    private static double Estimate((double Value, double Variance) usual, double measured, double variance) =>
        double.Lerp(usual.Value, measured, usual.Variance / (usual.Variance + variance));

    private void AveragePowers(IntervalSums own, IntervalSums reference)
    {
        int most = (int)(PowerSeconds / frameSeconds);
        powerFrames = Math.Min(powerFrames + 1, most);
        product += (own.I1I2 - product) / powerFrames;
        l1Power += (own.I1I1 - l1Power) / powerFrames;
        l2Power += (own.I2I2 - l2Power) / powerFrames;
        if (withReference)
        {
            referenceFrames = Math.Min(referenceFrames + 1, most / 2);
            l1Reference += (reference.I1I1 - l1Reference) / referenceFrames;
            l2Reference += (reference.I2I2 - l2Reference) / referenceFrames;
        }
    }

    /// <summary>
    /// ρ, and the gain of Σ I2 Q2 against Σ I1 Q2. That is less than ρ, because the satellite's own open signal is noise in Q2 alone. For
    /// the same reason each band's signal is measured against the reference's I and not against Q.
    /// </summary>
    private (double Ratio, double SelfGain) Weights(int intervals)
    {
        // The ratio of two mean squares of n Gaussian values has a variance of 4/n.
        double cross = Math.Max(product, 1e-6), variance = 4 / (intervals * cross * cross);
        double imbalance = Estimate(
            UsualImbalance, (l1Power - l1Reference - (l2Power - l2Reference)) / cross,
            2 * variance * (1.0 / powerFrames + 1.0 / referenceFrames));
        return ((Math.Sqrt(imbalance * imbalance + 4) - imbalance) / 2,
            Estimate(UsualSelfGain, (l2Power - 1) / cross, variance / powerFrames));
    }
}
