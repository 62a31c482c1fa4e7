using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Alignment;

/// <summary>The signals have given the skew between the bands, and it is removed from here on.</summary>
internal sealed record SkewFound(FrequencyBand Band, double Seconds, double Samples, string Method) : ReceiverEvent
{
    public override Message Message =>
        $"{Band} lies {Math.Abs(Samples):0.##} samples ({Math.Abs(Seconds) * 1e3:0.####} ms) "
        + $"{(Samples < 0 ? "before" : "after")} L1, by {Method}. That is removed, and what remains is a receiver bias, which "
        + "`codeless tec` estimates.";
}

/// <summary>Searches have failed for some time, and still no satellite is measured.</summary>
/// <param name="HearsL1">Satellites are tracked on L1 and have given the time, so the fault lies with the other band or the skew.</param>
internal sealed record SkewNotFound(bool HearsL1) : ReceiverEvent
{
    public override Message Message => HearsL1
        ? "Satellites are tracked on L1, but the second band's signals were not found within half a second of them. Check that the "
            + "antenna covers that band, that its radio is connected and upright, and that both radios run on one clock."
        : "The skew between the bands has not been found. That takes a satellite whose C/A code has given the time, or a bench signal of "
            + "63 dB-Hz. The search goes on.";
}
