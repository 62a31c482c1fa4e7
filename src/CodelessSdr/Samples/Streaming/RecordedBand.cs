using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Samples.Streaming;

/// <summary>A channel that has been taken as the first or the second band, with the user's options applied.</summary>
/// <param name="Number">1 or 2.</param>
/// <param name="Plan">Says which band the second is.</param>
/// <param name="Channel">The stored samples, whose rate is known.</param>
/// <param name="IfHz">The carrier's offset in the stored samples, once they are upright.</param>
/// <param name="Inverted">Whether the user asked for it to be mirrored.</param>
internal sealed record RecordedBand(int Number, BandPlan Plan, RecordedChannel Channel, double IfHz, bool Inverted)
{
    public string Label => BandOf(Number, Plan).Name;

    public double StoredRateHz => Channel.RateHz!.Value;

    /// <summary>Complex samples per second.</summary>
    public double RateHz => StoredRateHz / RealFactor;

    /// <summary>Stored samples per complex sample.</summary>
    public int RealFactor => Channel.Unpacker.IsComplex ? 1 : 2;

    /// <summary>The carrier's offset in the complex samples.</summary>
    public double OffsetHz => Channel.Unpacker.IsComplex ? AliasHz : AliasHz - Math.CopySign(StoredRateHz / 4, AliasHz);

    /// <summary>Where the upright copy of the carrier lies. Real samples hold a mirrored copy at minus this.</summary>
    private double AliasHz => Math.IEEERemainder(Inverted && !Channel.Unpacker.IsComplex ? -IfHz : IfHz, StoredRateHz);

    public static FrequencyBand BandOf(int number, BandPlan plan) => number == 1 ? FrequencyBand.L1 : plan.Second;

    /// <summary>The setting that gives a band's IF.</summary>
    public static Setting IfSetting(int number) => number == 1 ? Setting.If1Hz : Setting.If2Hz;

    /// <summary>The band as upright complex samples, from one of its stored samples on.</summary>
    public IBandReader Open(ByteWindow window, long firstSample = 0)
    {
        var stored = new ChannelReader(Channel, window, firstSample, Inverted);
        return Channel.Unpacker.IsComplex ? stored : Decimator.FromReal(stored, upperHalf: AliasHz > 0);
    }
}
