using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Radio;

/// <summary>How a band's tuner really stands.</summary>
/// <param name="Hardware">The driver's name for the radio.</param>
/// <param name="LoHz">The LO as read back, or as the user corrected it.</param>
/// <param name="GainDb">The gain as read back.</param>
/// <param name="FullScale">The sample value at which the converter clips.</param>
internal sealed record BandTuning(string Hardware, double LoHz, double GainDb, double FullScale);

/// <summary>Sets up the two tuners, and believes only what it reads back once both are set.</summary>
internal static class Tuners
{
    /// <summary>Far more than a synthesizer rounds by, and far less than the band's width.</summary>
    public const double LargestLoErrorHz = 100e3;

    /// <summary>More than any radio's gain step.</summary>
    private const double LargestGainErrorDb = 3;

    public static void Configure(SoapyChannel channel, BandSettings band, double rateHz)
    {
        if (band.Antenna is { } antenna)
        {
            channel.ChooseAntenna(antenna);
        }

        channel.RateHz = rateHz;
        if (band.BandwidthHz is { } bandwidth)
        {
            channel.SetBandwidth(bandwidth);
        }

        // The gain comes after the frequency, because its range and its split between stages depend on that.
        channel.Tune(band.LoHz, band.TuneOptions);
        channel.HoldGain();
        if (band.GainDb is { } gain)
        {
            channel.GainDb = gain;
        }

        foreach ((string stage, double db) in band.StageGainsDb)
        {
            channel.SetGain(stage, db);
        }
    }

    /// <summary>Some drivers answer from a cache for the synthesizer, and others for the whole tuning, so both are compared.</summary>
    public static void RefuseSharedLo(SoapyChannel l1, SoapyChannel l2, FrequencyBand band)
    {
        double apartHz = Signal.L1Hz - band.Hz;
        foreach ((double first, double second) in new[] { (l1.LoHz, l2.LoHz), (l1.SynthesizerHz, l2.SynthesizerHz) })
        {
            if (Math.Abs(first - second) >= apartHz / 2)
            {
                continue;
            }

            string seen = FormattableString.Invariant($"tuned to L1 and {band}, which are {apartHz / 1e6:F2} MHz apart, ")
                + FormattableString.Invariant($"they read back {first / 1e6:F2} and {second / 1e6:F2} MHz");
            throw l1.Device.Hardware.Contains("duo", StringComparison.OrdinalIgnoreCase)
                ? new InputException(l1.Device.Name, $"an RSPduo has two tuners, but its driver does not tune them separately: {seen}",
                    "Use another radio, or two radios on one reference. See docs/radios.md.")
                : new InputException(l1.Device.Name, $"channels {l1.Index} and {l2.Index} share one LO: {seen}",
                    "Use channels with separate tuners (0 and 2 on an N310), or two radios on one reference. See docs/radios.md.");
        }
    }

    /// <summary>The sample rate that both channels really have.</summary>
    public static double CommonRateHz(SoapyChannel l1, SoapyChannel l2, RadioSettings settings, Action<ReceiverEvent> raise)
    {
        double wantedHz = settings.RateHz;
        (double first, double second) = (l1.RateHz, l2.RateHz);
        if (first != second || !(Math.Abs(first / wantedHz - 1) < 0.5))
        {
            throw new InputException(
                l1.Device.Name,
                $"asked for {wantedHz} samples a second, L1 runs at {first} and {settings.Plan.Second} at {second}",
                "Choose a rate_hz that both channels can make exactly.");
        }

        if (Math.Abs(first - wantedHz) >= 1)
        {
            raise(new SettingAdjusted($"{l1.Device.Name} cannot make {wantedHz} samples a second, and runs at {first}."));
        }

        return first;
    }

    public static BandTuning ReadBack(
        SoapyChannel channel, BandSettings band, StreamFormat format, double timeoutSeconds, Action<ReceiverEvent> raise)
    {
        (SoapyDevice device, double loHz, double gainDb) = (channel.Device, channel.LoHz, channel.GainDb);
        if (!(Math.Abs(loHz - band.LoHz) <= LargestLoErrorHz))
        {
            throw new InputException(device.Name, $"channel {channel.Index} went to {loHz} Hz when it was tuned to {band.LoHz} Hz",
                "Check that its tuner covers that frequency.");
        }

        if (!RadioClocks.WaitForLock(() => channel.LoLocked, timeoutSeconds))
        {
            throw device.Lost($"the LO of channel {channel.Index} does not lock");
        }

        if (band is { GainDb: { } wanted, StageGainsDb.Count: 0 } && Math.Abs(gainDb - wanted) > LargestGainErrorDb)
        {
            raise(new SettingAdjusted($"{device.Name} set the gain of channel {channel.Index} to {gainDb} dB, not {wanted} dB."));
        }

        (string native, double fullScale) = channel.NativeFormat;
        return new BandTuning(
            device.Hardware, band.ActualLoHz ?? loHz, gainDb, native == format.Name && fullScale > 0 ? fullScale : format.FullScale);
    }
}
