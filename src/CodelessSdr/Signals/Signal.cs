namespace CodelessSdr.Signals;

/// <summary>
/// The GPS signal plan and the ionosphere's effect on it. Signs: positive Doppler is approaching, positive delay means that L2 is
/// later, and a carrier's phase in cycles is minus its frequency times its phase delay.
/// </summary>
internal static class Signal
{
    public const double SpeedOfLight = 299_792_458.0;

    /// <summary>Every open code lasts whole milliseconds, so satellite time is counted in them.</summary>
    public const double Millisecond = 1e-3;

    /// <summary>The P(Y) chip rate, from which every other frequency is synthesized.</summary>
    public const double ChipHz = 10.23e6;
    public const double L1Hz = 154 * ChipHz;
    public const double L2Hz = 120 * ChipHz;

    /// <summary>F0, the highest frequency that divides both tones.</summary>
    public const double CommonHz = 2 * ChipHz;

    /// <summary>Cycles of the sum tone, and of the difference tone, in one period of F0.</summary>
    public const int SumHarmonic = 137, DifferenceHarmonic = 17;

    /// <summary>F1 = f1 + f2.</summary>
    public const double SumHz = SumHarmonic * CommonHz;

    /// <summary>F2 = f1 − f2.</summary>
    public const double DifferenceHz = DifferenceHarmonic * CommonHz;

    /// <summary>The ionosphere delays the code, and advances the carrier, by this × TECU / f² seconds.</summary>
    public const double IonosphereSecondsHz2PerTecu = 40.308e16 / SpeedOfLight;

    /// <summary>I1, the group delay on L1.</summary>
    public const double L1SecondsPerTecu = IonosphereSecondsHz2PerTecu / (L1Hz * L1Hz);

    /// <summary>I2, the group delay on L2.</summary>
    public const double L2SecondsPerTecu = IonosphereSecondsHz2PerTecu / (L2Hz * L2Hz);

    /// <summary>γ = (f1/f2)², the ionosphere's delay on L2 over that on L1. The broadcast TGD scales in the same way.</summary>
    public const double L2OverL1Delay = L2SecondsPerTecu / L1SecondsPerTecu;

    /// <summary>I2 − I1, the differential group delay that GTR-2 measures: 0.350465 ns.</summary>
    public const double DelaySecondsPerTecu = L2SecondsPerTecu - L1SecondsPerTecu;

    /// <summary>t2 − t1 = 2 I′, the difference of the tones' zero-crossing times that GTR-3 measures: 1.390424 ns.</summary>
    public const double ToneSecondsPerTecu = 2 * IonosphereSecondsHz2PerTecu / (L1Hz * L2Hz);
}
