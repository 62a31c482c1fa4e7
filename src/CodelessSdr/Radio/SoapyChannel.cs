using CodelessSdr.Input;
using static CodelessSdr.Radio.Soapy;

namespace CodelessSdr.Radio;

/// <summary>One receive channel of an open radio.</summary>
internal sealed unsafe class SoapyChannel
{
    public SoapyChannel(SoapyDevice device, int index)
    {
        if (index >= device.Channels)
        {
            throw new InputException(device.Name, $"the radio has {device.Channels} receive channel(s), so there is no channel {index}",
                "Each band needs a tuner of its own: choose other channels, or give [radio.l1] and [radio.l2] a device each.");
        }

        (Device, Index) = (device, (nuint)index);
    }

    public SoapyDevice Device { get; }

    public nuint Index { get; }

    public double RateHz
    {
        get => Device.Checked(SoapySDRDevice_getSampleRate(Device.Handle, Receive, Index), "read the sample rate");
        set => Device.Accepted(SoapySDRDevice_setSampleRate(Device.Handle, Receive, Index, value), "rate_hz");
    }

    public double GainDb
    {
        get => Device.Checked(SoapySDRDevice_getGain(Device.Handle, Receive, Index), "read the gain");
        set => Device.Accepted(SoapySDRDevice_setGain(Device.Handle, Receive, Index, value), "gain_db");
    }

    /// <summary>The radio frequency that lies at zero in the samples: the synthesizer and the digital mixer together.</summary>
    public double LoHz => Device.Checked(SoapySDRDevice_getFrequency(Device.Handle, Receive, Index), "read the frequency");

    /// <summary>The analogue synthesizer alone, where the driver tells it apart.</summary>
    public double SynthesizerHz =>
        Device.Texts(SoapySDRDevice_listFrequencies(Device.Handle, Receive, Index, out nuint count), count, "list the mixers")
            .Contains("RF")
            ? Device.Checked(SoapySDRDevice_getFrequencyComponent(Device.Handle, Receive, Index, "RF"), "read the synthesizer")
            : LoHz;

    /// <summary>Whether the synthesizer is locked. True where it has no such sensor.</summary>
    public bool LoLocked =>
        !Device.Texts(SoapySDRDevice_listChannelSensors(Device.Handle, Receive, Index, out nuint count), count, "list the sensors")
            .Contains("lo_locked")
        || Device.Text(SoapySDRDevice_readChannelSensor(Device.Handle, Receive, Index, "lo_locked"), "read lo_locked") != "false";

    /// <summary>The format that the driver gives without converting, and the value at which its converter clips.</summary>
    public (string Name, double FullScale) NativeFormat =>
        (Device.Text(SoapySDRDevice_getNativeStreamFormat(Device.Handle, Receive, Index, out double scale), "name its format"), scale);

    /// <summary>The settings that the driver lists for this channel.</summary>
    public string[] SettingNames =>
        Device.Keys(SoapySDRDevice_getChannelSettingInfo(Device.Handle, Receive, Index, out nuint count), count);

    public void Tune(double hz, IReadOnlyDictionary<string, string> options)
    {
        using var arguments = Kwargs.From(options);
        Device.Accepted(SoapySDRDevice_setFrequency(Device.Handle, Receive, Index, hz, arguments), "the frequency or its tuning arguments");
    }

    public void SetBandwidth(double hz) =>
        Device.Accepted(SoapySDRDevice_setBandwidth(Device.Handle, Receive, Index, hz), "bandwidth_hz");

    public void Write(string key, string value) =>
        Device.Accepted(SoapySDRDevice_writeChannelSetting(Device.Handle, Receive, Index, key, value), $"the setting {key}");

    public void ChooseAntenna(string antenna) => Device.Choose("antenna", antenna,
        Device.Texts(SoapySDRDevice_listAntennas(Device.Handle, Receive, Index, out nuint count), count, "list the antennas"),
        name => SoapySDRDevice_setAntenna(Device.Handle, Receive, Index, name),
        () => SoapySDRDevice_getAntenna(Device.Handle, Receive, Index));

    /// <summary>Switches automatic gain off, because each of its steps moves the phase, and so phase TEC.</summary>
    public void HoldGain()
    {
        if (Device.Checked(SoapySDRDevice_hasGainMode(Device.Handle, Receive, Index), "ask for automatic gain") != 0)
        {
            Device.Checked(SoapySDRDevice_setGainMode(Device.Handle, Receive, Index, 0), "switch automatic gain off");
        }
    }

    public void SetGain(string stage, double db)
    {
        string[] stages = Device.Texts(SoapySDRDevice_listGains(Device.Handle, Receive, Index, out nuint count), count, "list the gains");
        string name = Device.Offered("gain stage", stage, stages);
        Device.Accepted(SoapySDRDevice_setGainElement(Device.Handle, Receive, Index, name, db), $"the {name} gain");
    }
}
