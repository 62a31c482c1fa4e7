using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Biases;

/// <summary>The data do not give the biases.</summary>
internal sealed record BiasesNotEstimated(Message Reason) : ReceiverEvent
{
    public override Message Message => $"There is too little data {Reason}";
}

/// <summary>The data do not give the biases of some satellites, or the receiver's in some alignments.</summary>
internal sealed record SomeBiasesNotEstimated(string Whose) : ReceiverEvent
{
    public override Message Message =>
        $"There is too little data for the whole bias of {Whose}. Such rows have tec_levelled, but no tec or vtec.";
}

/// <summary>Biases that were not given count as zero, as the user asked.</summary>
internal sealed record BiasesTakenAsZero(double TecuPerNs) : ReceiverEvent
{
    public override Message Message => $"Biases that were not given are taken as zero. Whatever they really are is still in tec and vtec, "
        + $"at {TecuPerNs:F2} TECU for each nanosecond.";
}

/// <summary>A product's biases are for other days.</summary>
internal sealed record BiasesOutOfDate(string Source, DateTime? Date) : ReceiverEvent
{
    public override Message Message => $"{Source} holds biases for {Date:yyyy-MM-dd}, not for these observations. "
        + $"Receivers change, and a PRN may have passed to another satellite.";
}

/// <summary>The products give no satellite's bias for a system's codes.</summary>
internal sealed record BiasesNotPublished(GnssSystem System, string Pair) : ReceiverEvent
{
    public override Message Message => $"No {Carriers.Name(System)} satellite's {Pair} bias follows from {Setting.Biases}.";
}

/// <summary>A published bias is for the right bands, but for other codes on them.</summary>
internal sealed record BiasOfOtherCodes(bool OfReceiver, string Pair) : ReceiverEvent
{
    public override Message Message =>
        $"{(OfReceiver ? "The receiver's bias is" : "Some satellites' biases are")} published for other codes than {Pair}. The difference, "
        + $"up to 3 ns, is estimated where the data allow. A second {Setting.Biases} file, such as CODE's P1C1 or P2C2, may supply it.";
}

/// <summary>The observations' header says that satellite biases have been taken out of the codes already.</summary>
internal sealed record BiasesAlreadyApplied(GnssSystem System, string By, bool OnlyP1C1) : ReceiverEvent
{
    public override Message Message => $"The header says that {Carriers.Name(System)} code biases were applied already ({By}). "
        + $"{(OnlyP1C1 ? "C1 therefore takes the satellite biases of P1." : "Published satellite biases are not applied again.")}";
}

/// <summary>One stated receiver bias cannot serve all of a run's alignments.</summary>
internal sealed record BiasOfOneAlignment(int Alignment) : ReceiverEvent
{
    public override Message Message =>
        $"{Setting.ReceiverBiasNs} is used in alignment {Alignment} only, because the skew between the bands may change after it.";
}
