using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;

namespace CodelessSdr.Samples.Formats;

/// <summary>
/// Restores a Pocket SDR's exact LO from its tag, which rounds to 10 Hz (to 10 kHz before March 2025), where 1 Hz fakes 1.8 TECU a
/// second. The LO is 24 MHz / RDIV × (NDIV + FDIV / 2²⁰). The stock configurations use either FDIV = 0, or RDIV = 1.
/// </summary>
/// <param name="printed">The tag's frequencies as they are written, in MHz.</param>
/// <param name="startSeconds">The tag's time.</param>
/// <param name="hasBits">Whether the tag has the BITS line, which old ones lack.</param>
internal sealed class PocketSynthesizer(string[] printed, decimal? startSeconds, bool hasBits)
{
    private const double StepHz = 24e6 / (1 << 20);
    private const double RoundingHz = 5;

    /// <summary>The stock configurations reach this one exactly with eight channels, and by a fraction with fewer.</summary>
    private const double EitherWayHz = 1568e6;

    /// <summary>The stock configurations reach the carriers exactly, and 6 MHz under L1, which they sample as real beside L5.</summary>
    private static readonly double[] ExactHz = [Signal.L1Hz, 1569.42e6, .. BandPlan.All.Select(plan => plan.Second.Hz)];
    private static readonly double[] FractionalHz = [1573.42e6, 1225.6e6, 1588e6, 1237e6];
    private static readonly decimal NineDigitsSince = Timestamp.Parse("2025-03-01 00:00")!.Value;

    /// <summary>The LO, and a warning if it may still be off.</summary>
    public (double LoHz, Message? Warning) Restore(double printedHz)
    {
        double fractionalHz = Math.Round(printedHz / StepHz) * StepHz;
        bool nineDigits = printed.Any(text => text.Count(char.IsAsciiDigit) > 6);
        if (ExactHz.Contains(printedHz) || (printedHz == EitherWayHz && (nineDigits || printed.Length > 4)))
        {
            return (printedHz, null);
        }

        // A frequency that is not round can only have come from a fraction.
        if (FractionalHz.Contains(printedHz) || (printedHz % 1000 != 0 && Math.Abs(fractionalHz - printedHz) <= RoundingHz))
        {
            return (fractionalHz, null);
        }

        bool old = startSeconds is { } start ? start < NineDigitsSince : !hasBits;
        double loHz = printedHz == EitherWayHz && old ? fractionalHz : printedHz;
        return (loHz, (Message)($"its tag is too coarse to give the exact LO, which is taken as {loHz:0.0000} Hz. "
            + $"If phase TEC drifts from code TEC, work the LO out from the configuration and pass {Setting.If1Hz} and {Setting.If2Hz}."));
    }
}
