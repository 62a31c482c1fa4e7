namespace CodelessSdr.Ionosphere;

/// <summary>A differential code bias: the first code's delay minus the second's. True TEC is code TEC plus <see cref="Tecu"/>.</summary>
/// <param name="Ns">The bias.</param>
/// <param name="SigmaNs">Its one-sigma error.</param>
/// <param name="Source">Where it came from: a file's name, an option, or the method that estimated it.</param>
internal sealed record Bias(double Ns, double SigmaNs, string Source)
{
    /// <summary>It is for the P(Y) codes while the observations have a civil one, whose own bias is missing.</summary>
    public bool Incomplete { get; init; }

    public double Tecu => Ns * Sample.TecuPerNs;

    public double SigmaTecu => SigmaNs * Sample.TecuPerNs;
}

/// <summary>The biases of a run, as far as they are known. Those of the satellites have zero mean.</summary>
internal sealed record Biases(Bias? Receiver, IReadOnlyDictionary<int, Bias> Satellites)
{
    /// <summary>Each design of receiver sees a satellite's bias a little differently, because the chips are not ideal.</summary>
    public const double ReceiverDependenceNs = 0.4;

    public static Biases Unknown { get; } = new(null, new Dictionary<int, Bias>());

    /// <summary>The errors of the sums, where one fit gave both parts: a sum is better known than its split.</summary>
    public IReadOnlyDictionary<int, double> TotalSigmasNs { get; init; } = new Dictionary<int, double>();

    /// <summary>The receiver's and a satellite's together, or null unless both are known.</summary>
    public Bias? Total(int prn)
    {
        if (Receiver is null || !Satellites.TryGetValue(prn, out Bias? satellite))
        {
            return null;
        }

        double apart = double.Hypot(double.Hypot(Receiver.SigmaNs, satellite.SigmaNs), ReceiverDependenceNs);
        return new Bias(Receiver.Ns + satellite.Ns, TotalSigmasNs.GetValueOrDefault(prn, apart), satellite.Source);
    }
}
