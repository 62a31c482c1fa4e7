using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Biases;

/// <summary>A differential code bias (DCB): the first code's delay minus the second's. True TEC is code TEC plus the bias.</summary>
/// <param name="Ns">The bias.</param>
/// <param name="SigmaNs">Its standard deviation.</param>
/// <param name="Source">Where it came from: a file's name, an option, or the method that estimated it.</param>
internal sealed record Bias(double Ns, double SigmaNs, string Source)
{
    /// <summary>The biases of two codes on one band differ by about this much, in satellites and in receivers.</summary>
    public const double SameBandSpreadNs = 1.5;

    /// <summary>A receiver's biases on the GLONASS frequency channels scatter about their mean by this much.</summary>
    public const double GlonassChannelSpreadNs = 3;

    /// <summary>The standard deviation of a part that is missing, because the value is for other codes or for all channels, or 0.</summary>
    public double MissingNs { get; private init; }

    /// <summary>This bias standing in for one that differs from it by a standard deviation.</summary>
    public Bias Approximate(double spreadNs) =>
        this with { SigmaNs = double.Hypot(SigmaNs, spreadNs), MissingNs = double.Hypot(MissingNs, spreadNs) };
}

/// <summary>The biases of a run, as far as they are known. Those of a system's satellites have zero mean.</summary>
internal sealed record BiasSet(IReadOnlyDictionary<ReceiverPath, Bias> Receivers, IReadOnlyDictionary<SatelliteId, Bias> Satellites)
{
    /// <summary>Each design of receiver sees a satellite's bias a little differently, because the chips are not ideal.</summary>
    public const double ReceiverDependenceNs = 0.4;

    public static BiasSet Unknown { get; } = new(new Dictionary<ReceiverPath, Bias>(), new Dictionary<SatelliteId, Bias>());

    /// <summary>The standard deviations of the sums, where one fit gave them: a sum is better known than its split.</summary>
    public IReadOnlyDictionary<Link, double> TotalSigmasNs { get; init; } = new Dictionary<Link, double>();

    /// <summary>What the receiver's and the satellite's biases together add to a link's TEC. NaN unless both are known.</summary>
    public (double Tecu, double SigmaTecu) Total(Link link)
    {
        if (!Receivers.TryGetValue(link.Receiver, out Bias? receiver) || !Satellites.TryGetValue(link.Satellite, out Bias? satellite))
        {
            return (double.NaN, double.NaN);
        }

        double apart = double.Hypot(double.Hypot(receiver.SigmaNs, satellite.SigmaNs), ReceiverDependenceNs);
        return ((receiver.Ns + satellite.Ns) * link.Pair.TecuPerNs, TotalSigmasNs.GetValueOrDefault(link, apart) * link.Pair.TecuPerNs);
    }

    public bool Covers(Link link) => Receivers.ContainsKey(link.Receiver) && Satellites.ContainsKey(link.Satellite);
}
