namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// Tells whether a signal scintillates deeply. In a fade its phase can turn by any amount, so a step is then no sign of a fault, and its
/// loops are worth keeping until it returns. A blockage or a jump in the samples takes a signal away at once, and is no fade.
/// </summary>
/// <param name="snr">The signal-to-noise ratio of one step at the start.</param>
/// <param name="stepSeconds">The time between two measurements.</param>
internal struct FadeDetector(double snr, double stepSeconds)
{
    /// <summary>A fade begins at this share of the usual power, which is 7 dB down. An S4 of 0.4 seldom reaches it.</summary>
    private const double FadeShare = 0.2;

    /// <summary>Fades come in series, and the phase is unsafe between them too.</summary>
    private const double HoldSeconds = 3;

    /// <summary>A signal that is usually under this C/N0 takes longer to measure than a fade lasts.</summary>
    private const double LeastCn0Hz = 300;

    /// <summary>The usual power is the mean over this long.</summary>
    private const double UsualSeconds = 5;

    /// <summary>The present power is averaged to this signal-to-noise ratio, at which noise alone makes no fade.</summary>
    private const double AveragedSnr = 150;

    /// <summary>It is averaged over at least this long, so that a signal that has gone at once raises its own alarm first.</summary>
    private const double LeastPresentSeconds = 0.01;

    /// <summary>A signal under this share of its usual power is as good as gone.</summary>
    private const double GoneShare = 0.05;

    /// <summary>No fade keeps it so for this long.</summary>
    private const double LongestGoneSeconds = 1.5;

    private double usual = snr;
    private double present = snr;
    private double ageSeconds;
    private double holdSeconds;
    private double goneSeconds;

    public readonly bool Fading => holdSeconds > 0;

    /// <summary>Whether it has been away for too long to be in a fade.</summary>
    public readonly bool Gone => goneSeconds > LongestGoneSeconds;

    public readonly double PresentSnr => Math.Max(present, 0);

    /// <summary>What a measurement is now worth: 1, but less in a fade.</summary>
    public readonly double Weight => Fading ? Math.Clamp(present / usual, 0, 1) : 1;

    /// <summary>Takes other evidence of a fade.</summary>
    public void Hold() => holdSeconds = HoldSeconds;

    /// <summary>Takes a step's power less noise, over the noise, and whether the lock has so far been in no doubt.</summary>
    public void Add(double stepSnr, bool locked)
    {
        ageSeconds += stepSeconds;
        usual += (stepSnr - usual) * stepSeconds / Math.Min(ageSeconds + stepSeconds, UsualSeconds);
        double fastest = Math.Min(1, stepSeconds / LeastPresentSeconds);
        present += (stepSnr - present) * Math.Clamp(usual / AveragedSnr, stepSeconds / UsualSeconds, fastest);
        holdSeconds -= stepSeconds;
        goneSeconds = present < GoneShare * usual ? goneSeconds + stepSeconds : 0;
        if (present < FadeShare * usual && (locked || Fading) && usual > LeastCn0Hz * stepSeconds)
        {
            Hold();
        }
    }
}
