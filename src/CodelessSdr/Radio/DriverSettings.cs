using CodelessSdr.Input;

namespace CodelessSdr.Radio;

/// <summary>
/// Writes a driver's own settings. Most drivers ignore a name that they do not know, so each is checked against their list.
/// </summary>
internal static class DriverSettings
{
    /// <summary>Settings of a whole radio.</summary>
    public static void Write(SoapyDevice device, IReadOnlyDictionary<string, string> settings, Action<ReceiverEvent> raise)
    {
        foreach ((string key, string value) in settings)
        {
            device.Write(Spelled(device, key, device.SettingNames, raise), value);
        }
    }

    /// <summary>
    /// Settings of one band. Each goes to the channel or to its radio, whichever lists it: a bias tee is usually the radio's.
    /// </summary>
    public static void Write(SoapyChannel channel, IReadOnlyDictionary<string, string> settings, bool ownRadio, Action<ReceiverEvent> raise)
    {
        foreach ((string key, string value) in settings)
        {
            (string[] ofChannel, string[] ofDevice) = (channel.SettingNames, channel.Device.SettingNames);
            string name = Spelled(channel.Device, key, [.. ofChannel.Union(ofDevice)], raise);
            bool unlisted = ofChannel.Length + ofDevice.Length == 0;
            if (ofChannel.Contains(name) || unlisted)
            {
                channel.Write(name, value);
            }

            if (unlisted ? ownRadio : !ofChannel.Contains(name))
            {
                channel.Device.Write(name, value);
            }
        }
    }

    private static string Spelled(SoapyDevice device, string key, string[] listed, Action<ReceiverEvent> raise)
    {
        if (listed.Length > 0)
        {
            return device.Offered("setting", key, listed);
        }

        raise(new SettingUnchecked(device.Name, key));
        return key;
    }
}
