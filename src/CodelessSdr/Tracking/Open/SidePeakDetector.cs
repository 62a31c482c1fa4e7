using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Tells whether a BOC channel sits on a side peak, from correlators half a chip to each side of the prompt. On the main peak both are
/// weaker than the prompt, and on a side peak one is stronger (Fine and Wilson's bump jumping).
/// </summary>
internal struct SidePeakDetector
{
    /// <summary>One millisecond in so many is looked at.</summary>
    public const int Every = 16;

    /// <summary>
    /// The evidence, in units of the signal's power, that raises the alarm. A side peak gives that in a third of a second.
    /// </summary>
    private const double Alarm = 12;

    private Cusum earlier;
    private Cusum later;

    /// <summary>Takes the three powers, each over the prompt's usual one, and says whether the main peak lies to one side.</summary>
    public bool Add(double veryEarly, double prompt, double veryLate) =>
        Math.Max(earlier.Add(veryEarly - prompt), later.Add(veryLate - prompt)) > Alarm;
}
