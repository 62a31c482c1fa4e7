using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>The drift of code TEC from phase TEC that levelling allows for.</summary>
/// <param name="TecuPerSecond">The drift that is taken out: zero until it is certain.</param>
/// <param name="SigmaTecuPerSecond">The standard deviation of what is left.</param>
internal readonly record struct Drift(double TecuPerSecond, double SigmaTecuPerSecond);

/// <summary>Looks for an LO error, which makes phase TEC run away from code TEC at one rate for all satellites.</summary>
internal sealed class DriftMonitor(double correctedHz, Action<ReceiverEvent> warn)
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

    /// <summary>While it runs, the monitor reports a drift again when it is known this many times better.</summary>
    private const double ReportImprovement = 30;

    private double endedSquares, endedProducts, slope, sigma = double.PositiveInfinity, warnedSigma = double.PositiveInfinity;

    public Drift Current { get; private set; }

    /// <summary>The drift of finished arcs. They are levelled twice, so that the drift itself is not taken for multipath.</summary>
    /// <param name="level">Levels the arcs on the assumption of a drift.</param>
    public static Drift OfWholeArcs(Func<Drift, IEnumerable<Leveller>> level)
    {
        DriftMonitor rough = new(0, _ => { }), final = new(0, _ => { });
        rough.Update(level(default), 0);
        final.Update(level(new Drift(rough.slope, 0)), 0);
        return final.Current;
    }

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
        Report(ReportImprovement);
    }

    /// <summary>Tells the user of a drift: when it is first certain, and again when it is known that many times better.</summary>
    public void Report(double improvement)
    {
        if (Current.TecuPerSecond != 0 && sigma * improvement < warnedSigma)
        {
            warnedSigma = sigma;
            warn(new LoDrift(slope / TecuPerSecondPerHz, sigma / TecuPerSecondPerHz, correctedHz));
        }
    }
}

/// <summary>Phase TEC drifts from code TEC on all satellites alike.</summary>
/// <param name="ErrorHz">The LO error on L1 that would make it so.</param>
/// <param name="SigmaHz">Its standard deviation.</param>
/// <param name="CorrectedHz">The LO error that the receiver corrects already.</param>
internal sealed record LoDrift(double ErrorHz, double SigmaHz, double CorrectedHz) : ReceiverEvent
{
    public override Message Message =>
        $"Phase TEC drifts from code TEC by {-ErrorHz * DriftMonitor.TecuPerSecondPerHz * 3600:G4} TECU per hour, "
        + $"as an LO error of {ErrorHz:G4} ± {SigmaHz:G2} Hz on L1 would make it. "
        + $"`tec` allows for that and `tec_phase` does not. Pass {Setting.LoErrorHz} {CorrectedHz + ErrorHz:G6} to correct it.";
}
