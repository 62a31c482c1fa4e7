using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Exchange;

/// <summary>Opens a radio, or two on one frequency reference, through SoapySDR 0.8. The settings are explained in docs/radios.md.</summary>
public static class LiveRadio
{
    /// <summary>
    /// Tunes and starts the radio, and waits for its first samples. Give the result to a <see cref="CodelessReceiver"/>, which
    /// finds the skew of two radios, and dispose it to close the radio.
    /// </summary>
    /// <param name="settings">How to set it up.</param>
    /// <param name="options">The settings of that receiver. Its <see cref="ReceiverOptions.Warn"/> gets the radio's warnings too.</param>
    /// <param name="stop">Stops the radio. The source ends once all that it had delivered has been read.</param>
    /// <exception cref="InputException">A setting is wrong, or the radio is missing, faulty or unable to receive both bands.</exception>
    public static ISampleSource Open(RadioSettings settings, ReceiverOptions? options = null, CancellationToken stop = default)
    {
        options ??= new ReceiverOptions();
        if (settings is not { RateHz: > 0, BufferSeconds: > 0 and <= 60, TimeoutSeconds: > 0 and <= 60 }
            || Math.Min(settings.L1.Channel, settings.L2.Channel) < 0)
        {
            throw new InputException(nameof(RadioSettings), "a number is out of range",
                "Give a rate above 0, channels from 0, and a buffer and a timeout of up to 60 s.");
        }

        return new RadioSource(settings, null, options.Raise, stop);
    }
}
