using CodelessSdr.Signals;
using MathNet.Numerics;

namespace CodelessSdr.Receiver;

/// <summary>
/// An arc's real-valued estimates of its ambiguities, in seconds. With D − I′ = t1 + M1 T1 and D + I′ = t2 + M2 T2, GTR-2 measures
/// M2 T2 − M1 T1, and the chip clock measures (1 − β) M1 T1 + β M2 T2 modulo one chip.
/// </summary>
internal readonly record struct FloatAmbiguities(double Spread, double SpreadSigma, double Chip, double ChipSigma);

/// <summary>The nearest integers to some <see cref="FloatAmbiguities"/>, and how far they can be trusted.</summary>
/// <param name="M1">137 N1 + n1.</param>
/// <param name="M2">17 N2 + n2.</param>
/// <param name="FailureChance">The chance that rounding goes wrong at these sigmas.</param>
/// <param name="RivalChance">The chance of a neighbouring integer, given the residuals that were in fact seen.</param>
/// <param name="ChiSquare">The two residuals, squared and normalised.</param>
internal readonly record struct Integers(long M1, long M2, double FailureChance, double RivalChance, double ChiSquare)
{
    /// <summary>The residuals of right integers exceed this once in a thousand.</summary>
    private const double MostChiSquare = 13.8;

    public bool Trusted => FailureChance < IntegerResolver.MostRisk && RivalChance < IntegerResolver.MostRisk && ChiSquare < MostChiSquare;
}

/// <summary>Rounds the ambiguities one after the other: n2 from the chip clock, and then n1 from GTR-2.</summary>
internal static class IntegerResolver
{
    public const double MostRisk = 1e-3;
    public const double T1 = 1 / Signal.SumHz, T2 = 1 / Signal.DifferenceHz;

    /// <summary>β: the mean of the two group delays is (1 − β) t1 + β t2. It is 1.0156, so that mean is nearly t2.</summary>
    public const double Beta = 0.5 + (Signal.L1SecondsPerTecu + Signal.L2SecondsPerTecu) / (2 * Signal.ToneSecondsPerTecu);

    /// <summary>The largest sigma, as a fraction of an integer's period, at which rounding it alone is safe enough.</summary>
    public static readonly double MostSigmaPerPeriod = 1 / (2 * Math.Sqrt(2) * SpecialFunctions.ErfcInv(MostRisk));

    public static Integers Resolve(FloatAmbiguities floats)
    {
        Rounding second = Round(
            (floats.Chip + (1 - Beta) * floats.Spread) / T2, double.Hypot(floats.ChipSigma, (1 - Beta) * floats.SpreadSigma) / T2);
        Rounding first = Round((second.Integer * T2 - floats.Spread) / T1, floats.SpreadSigma / T1);
        return new Integers(
            first.Integer,
            second.Integer,
            1 - (1 - first.FailureChance) * (1 - second.FailureChance),
            1 - (1 - first.RivalChance) * (1 - second.RivalChance),
            first.ChiSquare + second.ChiSquare);
    }

    /// <summary>A value modulo a period, from zero up.</summary>
    public static double Wrap(double value, double period) => value - period * Math.Floor(value / period);

    private static Rounding Round(double value, double sigma)
    {
        double integer = Math.Round(value), residual = Math.Abs(value - integer), twice = 2 * sigma * sigma;
        double rivals = Math.Exp((2 * residual - 1) / twice) + Math.Exp((-2 * residual - 1) / twice);
        return new Rounding(
            (long)integer, SpecialFunctions.Erfc(0.5 / Math.Sqrt(twice)), rivals / (1 + rivals), 2 * residual * residual / twice);
    }

    private readonly record struct Rounding(long Integer, double FailureChance, double RivalChance, double ChiSquare);
}
