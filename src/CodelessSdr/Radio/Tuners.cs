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

        foreach ((string key, string value) in band.Settings)
        {
            channel.Write(key, value);
        }
    }

    public static void RefuseSharedLo(SoapyChannel l1, SoapyChannel l2)
    {
        if (Math.Min(Math.Abs(l1.LoHz - l2.LoHz), Math.Abs(l1.SynthesizerHz - l2.SynthesizerHz)) < Signal.DifferenceHz / 2)
        {
            throw new InputException(l1.Device.Name,
                $"channels {l1.Index} and {l2.Index} share one LO: tuned to L1 and L2, which are 347.82 MHz apart, their synthesizers "
                + $"read {l1.SynthesizerHz / 1e6:F2} and {l2.SynthesizerHz / 1e6:F2} MHz, so the radio cannot hear both bands at once",
                "Use channels with separate tuners (0 and 2 on an N310), or two radios on one reference and PPS. See docs/radios.md.");
        }
    }

    /// <summary>The sample rate that both channels really have.</summary>
    public static double CommonRateHz(SoapyChannel l1, SoapyChannel l2, double wantedHz, Action<string> warn)
    {
        (double first, double second) = (l1.RateHz, l2.RateHz);
        if (first != second || !(Math.Abs(first / wantedHz - 1) < 0.5))
        {
            throw new InputException(l1.Device.Name, $"asked for {wantedHz} samples a second, L1 runs at {first} and L2 at {second}",
                "Choose a rate_hz that both channels can make exactly.");
        }

        if (Math.Abs(first - wantedHz) >= 1)
        {
            warn($"{l1.Device.Name} cannot make {wantedHz} samples a second, and runs at {first}.");
        }

        return first;
    }

    public static BandTuning ReadBack(
        SoapyChannel channel, BandSettings band, StreamFormat format, double timeoutSeconds, Action<string> warn)
    {
        (SoapyDevice device, double loHz, double gainDb) = (channel.Device, channel.LoHz, channel.GainDb);
        if (!(Math.Abs(loHz - band.LoHz) <= LargestLoErrorHz))
        {
            throw new InputException(device.Name, $"channel {channel.Index} went to {loHz} Hz when it was tuned to {band.LoHz} Hz",
                "Check that its tuner covers that frequency.");
        }

        if (!RadioClocks.WaitFor(() => channel.LoLocked, timeoutSeconds))
        {
            throw device.Lost($"the LO of channel {channel.Index} does not lock");
        }

        if (band is { GainDb: { } wanted, StageGainsDb.Count: 0 } && Math.Abs(gainDb - wanted) > 3)
        {
            warn($"{device.Name} set the gain of channel {channel.Index} to {gainDb} dB, not {wanted} dB.");
        }

        (string native, double fullScale) = channel.NativeFormat;
        return new BandTuning(
            device.Hardware, band.ActualLoHz ?? loHz, gainDb, native == format.Name && fullScale > 0 ? fullScale : format.FullScale);
    }
}
