using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>One satellite's run of a <see cref="Scintillation"/>.</summary>
internal sealed class ScintillationProcess(Scintillation model, FrequencyBand second, CounterRng random)
{
    /// <summary>A log-normal intensity whose logarithm has variance σ² has S4² = exp(σ²) − 1.</summary>
    private readonly double l1Sigma = Math.Sqrt(double.LogP1(model.S4 * model.S4));
    private readonly double l2Sigma = Math.Sqrt(double.LogP1(model.S4 * model.S4 * Math.Pow(Signal.L1Hz / second.Hz, 3)));
    private readonly double tecuSigma = model.SigmaPhiRadians / (Math.Tau * Signal.L1Hz * Signal.L1SecondsPerTecu);

    public SatelliteState Apply(SatelliteState state, double seconds)
    {
        double since = (seconds - model.StartSeconds) / model.CorrelationSeconds;
        double strength = Ease.Step(since) * Ease.Step(model.Seconds / model.CorrelationSeconds - since);
        if (strength == 0)
        {
            return state;
        }

        // Turning from one normal number to the next by a quarter circle keeps the variance at one all the way.
        (double nextShare, double share) = double.SinCosPi(Ease.Step(since % 1) / 2);
        ((double fade, double phase), (double nextFade, double nextPhase)) = (random.Normals((long)since), random.Normals((long)since + 1));
        fade = share * fade + nextShare * nextFade;
        return state with
        {
            Tecu = state.Tecu + strength * tecuSigma * (share * phase + nextShare * nextPhase),
            L1 = state.L1.Scaled(Intensity(strength * l1Sigma, fade)),
            L2 = state.L2.Scaled(Intensity(strength * l2Sigma, fade)),
        };
    }

    private static double Intensity(double sigma, double normal) => Math.Exp(sigma * (normal - sigma / 2));
}
