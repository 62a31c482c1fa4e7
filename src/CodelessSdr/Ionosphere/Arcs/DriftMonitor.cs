using CodelessSdr.Signals;
using static System.FormattableString;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>The drift of code TEC from phase TEC that levelling allows for.</summary>
/// <param name="TecuPerSecond">The drift that is taken out: zero until it is certain.</param>
/// <param name="DoubtTecuPerSecond">What may be left of it.</param>
internal readonly record struct Drift(double TecuPerSecond, double DoubtTecuPerSecond);

/// <summary>Looks for an LO error, which makes phase TEC run away from code TEC at one rate for all satellites.</summary>
internal sealed class DriftMonitor(double correctedHz, Action<string> warn)
{
    /// <summary>
    /// How fast code TEC gains on phase TEC when the L1 carrier lies 1 Hz above its stated offset: 6.5 TECU per hour per mHz.
    /// </summary>
    public const double TecuPerSecondPerHz = (1 / Signal.DifferenceHz - 1 / Signal.SumHz) / Signal.ToneSecondsPerTecu;

    /// <summary>A drift widens the sigmas from the first of these significances, and is taken out from the second.</summary>
    private const double Suspected = 3, Certain = 5;

    /// <summary>Slower drifts than 1 TECU per hour are as likely to be multipath or temperature.</summary>
    private const double LeastTecuPerSecond = 1.0 / 3600;

    /// <summary>Ended arcs are forgotten over this time.</summary>
    private const double MemorySeconds = 6 * 3600;

    private double endedSquares, endedProducts, slope, sigma = double.PositiveInfinity, warnedSigma = double.PositiveInfinity;

    public Drift Current { get; private set; }

    public void Retire(Leveller arc)
    {
        endedSquares += arc.DriftEvidence.Squares;
        endedProducts += arc.DriftEvidence.Products;
    }

    public void Update(IEnumerable<Leveller> arcs, double elapsedSeconds)
    {
        double kept = Math.Exp(-elapsedSeconds / MemorySeconds), squares = endedSquares *= kept, products = endedProducts *= kept;
        foreach (Leveller arc in arcs)
        {
            squares += arc.DriftEvidence.Squares;
            products += arc.DriftEvidence.Products;
        }

        if (squares <= 0)
        {
            return;
        }

        (slope, sigma) = (products / squares, 1 / Math.Sqrt(squares));
        double significance = Math.Abs(slope) < LeastTecuPerSecond ? 0 : Math.Abs(slope) / sigma;
        Current = significance > (Current.TecuPerSecond == 0 ? Certain : Suspected) ? new Drift(slope, sigma)
            : significance > Suspected ? new Drift(0, Math.Abs(slope)) : default;
        Report(improvement: 30);
    }

    /// <summary>Tells the user of a drift: when it is first certain, and again when it is known that many times better.</summary>
    public void Report(double improvement)
    {
        if (Current.TecuPerSecond != 0 && sigma * improvement < warnedSigma)
        {
            warnedSigma = sigma;
            double hz = slope / TecuPerSecondPerHz;
            warn(Invariant($"Phase TEC drifts from code TEC by {-slope * 3600:G4} TECU per hour, ")
                + Invariant($"as an LO error of {hz:G4} ± {sigma / TecuPerSecondPerHz:G2} Hz on L1 would make it. ")
                + Invariant($"`tec` allows for that and `tec_phase` does not. Pass --lo-error {correctedHz + hz:G6} to correct it."));
        }
    }
}
