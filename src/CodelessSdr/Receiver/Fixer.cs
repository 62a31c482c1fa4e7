using CodelessSdr.Signals;
using static System.FormattableString;
using static CodelessSdr.Receiver.IntegerResolver;

namespace CodelessSdr.Receiver;

/// <summary>Decides, epoch by epoch, whether one arc is fixed, and knows what holds it at float.</summary>
internal sealed class Fixer
{
    /// <summary>Residuals beyond this (once in a million for right integers) mean that the calibration's phases no longer hold.</summary>
    private const double StaleChiSquare = 27.6;

    /// <summary>What no averaging removes: the bias of each measurement between lags.</summary>
    private const double DelayFloorSeconds = 3e-12, ChipFloorSeconds = 20e-12;

    private Integers? held;
    private Func<string>? reason;

    /// <summary>Why the arc is not fixed and what a fix would need; null when it is fixed.</summary>
    public string? HeldAtFloat => reason?.Invoke();

    /// <summary>The chance that rounding would go wrong at the arc's present sigmas, once there are integers to round.</summary>
    public double? FailureChance { get; private set; }

    /// <summary>The residuals rule out the calibration's phases.</summary>
    public bool FoundStale { get; private set; }

    /// <summary>The arc's integers now, or null while it floats.</summary>
    /// <param name="arc">The arc so far. Its integers are the same in every technique, so the surest of them may give the fix.</param>
    /// <param name="present">The technique that measures it now.</param>
    /// <param name="terms">The calibration, whose phases may be used unless there is an obstacle.</param>
    public Integers? Update(TechniqueAverages arc, Observable present, EpochTerms terms)
    {
        if (terms.Obstacle is not null || terms.Calibration?.Phases is null)
        {
            return Float(() => terms.Obstacle ?? "The calibration has no phases. Calibrate on a stronger signal of steady TEC.");
        }

        Rounding[] all = [.. arc.Parts.Select(part => Round(part.Key, part.Value, terms.DelayOf(part.Key))).OfType<Rounding>()];
        if (all.MinBy(one => one.Found.FailureChance) is not { Found: var found } surest)
        {
            return Float(
                () => "The chip clock's lines at ±10.23 MHz do not stand out yet. They need more time, or a band over 10.23 MHz wide.");
        }

        (FoundStale, FailureChance) = (found.ChiSquare > StaleChiSquare, found.FailureChance);
        bool same = held is Integers before && found.M2 - before.M2 is var steps && steps % Signal.DifferenceHarmonic == 0
            && (found.M1 - before.M1) * Signal.DifferenceHarmonic == steps * Signal.SumHarmonic;
        if (found.Trusted || (same && !FoundStale && found.RivalChance < 10 * MostRisk))
        {
            (held, reason) = (same ? held : found, null);
            return held;
        }

        // Only the present technique gains from more time.
        (Observable observable, _, Budget spread, Budget clock) = Array.Find(all, one => one.Observable == present) ?? surest;
        if (terms.DelayOf(observable).Borrowed && double.IsInfinity(spread.TimeFactor))
        {
            return Float(() => "The calibration's delay is borrowed from another technique, and is too uncertain for this one. "
                + "Calibrate on a signal that is tracked in the same way.");
        }

        double age = arc.Parts[observable].SpanSeconds + terms.IntervalSeconds;
        return Float(() => found.FailureChance < MostRisk
            ? Invariant($"The residuals (χ² = {found.ChiSquare:F1} for 2 degrees of freedom) are too large for any integers to stand out.")
            : Shortfall(found, spread.TimeFactor >= clock.TimeFactor ? ("n1", "GTR-2 delay", spread) : ("n2", "chip clock", clock), age));
    }

    /// <summary>The integers that one technique's epochs give, or null until its chip clock stands out.</summary>
    private static Rounding? Round(Observable observable, ArcAverages arc, AppliedDelay calibration)
    {
        if (arc.Chip is not var (chip, chipSigma) || calibration.Phases is not PhaseOffsets phases)
        {
            return null;
        }

        const double TonePerDelay = Signal.ToneSecondsPerTecu / Signal.DelaySecondsPerTecu;
        (double level, double levelVariance) = arc.Leveller.At(0, default);
        double delay = calibration.Ns * 1e-9;
        double t1 = phases.T1Ns * 1e-9;
        double t2 = phases.T2Ns * 1e-9;
        double delaySigma = double.Hypot(calibration.SigmaNs * 1e-9, DelayFloorSeconds);
        var spread = new Budget(
            Math.Sqrt(levelVariance) * Signal.ToneSecondsPerTecu,
            double.Hypot(delaySigma * TonePerDelay, phases.TecSigma * Signal.ToneSecondsPerTecu),
            T1);
        var clock = new Budget(chipSigma, double.Hypot(phases.CommonSigmaNs * 1e-9, ChipFloorSeconds), T2);
        Integers found = Resolve(new FloatAmbiguities(
            level * Signal.ToneSecondsPerTecu - delay * TonePerDelay + (t2 - t1),
            spread.Sigma,
            chip - delay / 2 + (1 - Beta) * t1 + Beta * t2,
            clock.Sigma));
        return new Rounding(observable, found, spread, clock);
    }

    private static string Shortfall(Integers found, (string Integer, string Observable, Budget Budget) worst, double ageSeconds)
    {
        string chance = Invariant(
            $"The chance of a wrong integer is {100 * found.FailureChance:G2}%, and a fix needs under {100 * MostRisk}%.");
        double factor = Math.Max(worst.Budget.TimeFactor, 1.1), seconds = ageSeconds * (factor - 1);
        string wait = seconds switch
        {
            < 120 => Invariant($"{Math.Ceiling(seconds)} s"),
            < 7200 => Invariant($"{seconds / 60:F0} min"),
            _ => Invariant($"{seconds / 3600:F0} h"),
        };
        return double.IsInfinity(factor)
            ? $"{chance} The calibration's own {worst.Observable} is too uncertain for {worst.Integer}: "
            + "calibrate for longer or on a stronger signal."
            : Invariant($"{chance} The {worst.Observable} holds back {worst.Integer}: it needs about {wait} more, ")
            + Invariant($"or {10 * Math.Log10(factor):F1} dB more product C/N0.");
    }

    private Integers? Float(Func<string> why)
    {
        (held, reason) = (null, why);
        return null;
    }

    private sealed record Rounding(Observable Observable, Integers Found, Budget Spread, Budget Clock);

    /// <summary>The error of one float ambiguity: the part that averages down, the part that does not, and its integer's period.</summary>
    private readonly record struct Budget(double Noise, double Floor, double Period)
    {
        public double Sigma => double.Hypot(Noise, Floor);

        /// <summary>How many times longer the arc must be for safe rounding.</summary>
        public double TimeFactor => Noise * Noise / Math.Max(0, Math.Pow(MostSigmaPerPeriod * Period, 2) - Floor * Floor);
    }
}
