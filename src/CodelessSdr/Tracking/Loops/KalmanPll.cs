using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Loops;

/// <summary>A third-order PLL as a Kalman filter of phase in cycles, frequency and its rate, at one level of phase noise.</summary>
internal struct KalmanPll
{
    /// <summary>White frequency noise, and the random walk of the frequency's rate, in proportion to the frequency's random walk.</summary>
    private const double WhiteShareSeconds2 = 0.1, RateSharePerSecond2 = 0.03;

    private double p00, p01, p02, p11, p12, p22;

    /// <param name="start">The first estimate.</param>
    /// <param name="sigma">Its errors.</param>
    /// <param name="walk">The random walk of frequency, in Hz² per second.</param>
    public KalmanPll(Chirp start, Chirp sigma, double walk)
    {
        (State, Walk) = (start, walk);
        (p00, p11, p22) = (sigma.Cycles * sigma.Cycles, sigma.Hz * sigma.Hz, sigma.HzPerSecond * sigma.HzPerSecond);
    }

    public Chirp State { get; set; }

    public double Walk { get; }

    /// <summary>The variance of the phase, in cycles².</summary>
    public readonly double Variance => p00;

    /// <summary>The noise bandwidth that it settles to, when measurements have a noise density in cycles² × seconds.</summary>
    public readonly double BandwidthHz(double density) =>
        Math.Sqrt(2 * Math.Sqrt(Walk / density) + WhiteShareSeconds2 * Walk / density) / 2;

    /// <summary>The phase variance that it then has.</summary>
    public readonly double SettledVariance(double density) => 2 * BandwidthHz(density) * density;

    /// <summary>How far it expects the phase to wander in a short time, as a variance.</summary>
    public readonly double StepVariance(double seconds) => WhiteShareSeconds2 * Walk * seconds;

    public void Predict(double dt)
    {
        State = State.After(dt);
        double half = dt * dt / 2, rate = RateSharePerSecond2 * Walk;
        double a0 = p00 + dt * p01 + half * p02, a1 = p01 + dt * p11 + half * p12, a2 = p02 + dt * p12 + half * p22;
        double b1 = p11 + dt * p12, b2 = p12 + dt * p22;
        p00 = a0 + dt * a1 + half * a2 + dt * (WhiteShareSeconds2 * Walk + Walk * dt * dt / 3 + rate * half * half / 5);
        p01 = a1 + dt * a2 + half * (Walk + rate * half / 2);
        p02 = a2 + rate * half * dt / 3;
        p11 = b1 + dt * b2 + dt * (Walk + rate * dt * dt / 3);
        p12 = b2 + rate * half;
        p22 += rate * dt;
    }

    /// <summary>Takes a measured phase, and gives the log likelihood that this filter gave it, up to a constant.</summary>
    public double Update(double cycles, double variance)
    {
        double innovation = cycles - State.Cycles, inverse = 1 / (p00 + variance);
        double k0 = p00 * inverse, k1 = p01 * inverse, k2 = p02 * inverse;
        State = new Chirp(State.Cycles + k0 * innovation, State.Hz + k1 * innovation, State.HzPerSecond + k2 * innovation);
        (p11, p12, p22) = (p11 - k1 * p01, p12 - k1 * p02, p22 - k2 * p02);
        (p00, p01, p02) = (p00 * (1 - k0), p01 * (1 - k0), p02 * (1 - k0));
        return (Math.Log(inverse) - innovation * innovation * inverse) / 2;
    }
}
