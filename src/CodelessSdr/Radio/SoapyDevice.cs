using System.Runtime.InteropServices;
using CodelessSdr.Input;
using static CodelessSdr.Radio.Soapy;

namespace CodelessSdr.Radio;

/// <summary>One open radio. Every failure of its driver becomes an <see cref="InputException"/> that names it.</summary>
internal sealed unsafe class SoapyDevice : IDisposable
{
    private const string CheckRadio = "Check the radio's power and cables, and its settings in the station file.";

    /// <summary>The time source of SoapyRTLSDR, and of the drivers that were copied from it.</summary>
    private const string SoftwareTicks = "sw_ticks";

    /// <summary>UHD has the first of these sensors, and LimeSuite the second. Most drivers have none.</summary>
    private static readonly string[] LockSensors = ["ref_locked", "clock_locked"];

    private nint handle;

    public SoapyDevice(string arguments)
    {
        // Without a driver the library asks every installed module, and some of those search the network.
        if (!NamesDriver(arguments))
        {
            throw new InputException(arguments, "the device names no driver", "Begin it with driver=, as in \"driver=uhd,type=x300\".");
        }

        string library = Load();
        Name = arguments;
        handle = SoapySDRDevice_makeStrArgs(arguments);
        if (handle == 0)
        {
            // SoapySDR says "no match" only if no module has the driver's name. A missing radio gets the driver's own message.
            string reason = LastError();
            throw reason.Contains("make() no match", StringComparison.Ordinal)
                ? new InputException(Name, $"the SoapySDR that was loaded ({library}) has no module for this driver",
                    $"Install the module: `SoapySDRUtil --info` lists them. If it belongs to another SoapySDR, set {LibraryVariable}.")
                : Lost($"the radio could not be opened ({reason})", $"Check that it is connected and not in use. SoapySDR is {library}.");
        }
    }

    /// <summary>The arguments that opened it.</summary>
    public string Name { get; }

    public nint Handle => handle != 0 ? handle : throw new ObjectDisposedException(Name);

    public string Hardware => Text(SoapySDRDevice_getHardwareKey(Handle), "name the hardware");

    public int Channels => (int)Checked(SoapySDRDevice_getNumChannels(Handle, Receive), "count the channels");

    public bool HasClock => Checked(SoapySDRDevice_hasHardwareTime(Handle, ""), "ask for a clock") != 0 && !CountsInSoftware;

    /// <summary>
    /// Whether its timestamps only count what reached the computer. Those say nothing of losses, and SoapyRTLSDR 0.3.3 even counts bytes.
    /// </summary>
    public bool CountsInSoftware => Text(SoapySDRDevice_getTimeSource(Handle), "read the time source") == SoftwareTicks;

    public long TimeNs => Checked(SoapySDRDevice_getHardwareTime(Handle, ""), "read the clock");

    /// <summary>The clock's reading at the latest PPS edge.</summary>
    public long LastPulseNs => Checked(SoapySDRDevice_getHardwareTime(Handle, "PPS"), "read the time of the last PPS");

    /// <summary>The name of the sensor that tells whether the radio is locked to its frequency reference, if it has one.</summary>
    public string? LockSensor =>
        LockSensors.Intersect(Texts(SoapySDRDevice_listSensors(Handle, out nuint count), count, "list the sensors")).FirstOrDefault();

    /// <summary>The settings that the driver lists for the whole radio.</summary>
    public string[] SettingNames => Keys(SoapySDRDevice_getSettingInfo(Handle, out nuint count), count);

    public static bool NamesDriver(string arguments) =>
        arguments.Split(',').Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries))
            .LastOrDefault(pair => pair[0] == "driver") is [_, { Length: > 0 }];

    public bool IsLocked(string sensor) => Text(SoapySDRDevice_readSensor(Handle, sensor), $"read {sensor}") != "false";

    public void SetTimeAtNextPulse(long timeNs) => Checked(SoapySDRDevice_setHardwareTime(Handle, timeNs, "PPS"), "set the clock on a PPS");

    public void Write(string key, string value) => Accepted(SoapySDRDevice_writeSetting(Handle, key, value), $"the setting {key}");

    public void ChooseClockSource(string source) => Choose("clock_source", source,
        Texts(SoapySDRDevice_listClockSources(Handle, out nuint count), count, "list the clock sources"),
        name => SoapySDRDevice_setClockSource(Handle, name), () => SoapySDRDevice_getClockSource(Handle));

    public void ChooseTimeSource(string source) => Choose("time_source", source,
        Texts(SoapySDRDevice_listTimeSources(Handle, out nuint count), count, "list the time sources"),
        name => SoapySDRDevice_setTimeSource(Handle, name), () => SoapySDRDevice_getTimeSource(Handle));

    /// <summary>Drivers accept nonsense and report success, so a named choice is looked up, set, and read back.</summary>
    public void Choose(string what, string wanted, string[] offered, Func<string, int> set, Func<nint> get)
    {
        string name = Offered(what, wanted, offered);
        Accepted(set(name), $"the {what} \"{name}\"");
        string actual = Text(get(), $"read the {what}");
        if (actual != name)
        {
            throw new InputException(Name, $"the {what} stayed \"{actual}\" when it was set to \"{name}\"", CheckRadio);
        }
    }

    /// <summary>The driver's own spelling of a name.</summary>
    public string Offered(string what, string wanted, string[] offered) =>
        offered.FirstOrDefault(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(Name, $"the radio has no {what} \"{wanted}\"",
            offered.Length == 0 ? "It offers no choice, so leave the setting out." : $"Choose from {string.Join(", ", offered)}.");

    /// <summary>Passes on the result of the call just made. The status is per thread and the next call wipes it.</summary>
    public T Checked<T>(T result, string action) => SoapySDRDevice_lastStatus() == 0 ? result : throw Failure(action);

    /// <summary>Checks a call that passed one of the user's settings on.</summary>
    public void Accepted(int status, string setting)
    {
        if (status != 0)
        {
            throw Refusal(setting);
        }
    }

    /// <summary>The failure of such a call.</summary>
    public InputException Refusal(string setting)
    {
        string cause = $"the driver refused {setting} ({LastError()})";
        return new InputException(Name, cause, "Correct that in the station file.", new ArgumentException(cause));
    }

    /// <summary>The failure of the call just made, which may have returned an error code.</summary>
    public InputException Failure(string action, int code = 0)
    {
        string reason = code != 0 && SoapySDRDevice_lastStatus() == 0 ? Marshal.PtrToStringUTF8(SoapySDR_errToStr(code))! : LastError();
        return Lost($"the driver failed to {action} ({reason})");
    }

    /// <summary>A fault of the hardware or its cables, as against one of the settings.</summary>
    public InputException Lost(string cause, string remedy = CheckRadio) => new(Name, cause, remedy, new IOException(cause));

    /// <summary>Whether a fault may pass without anyone changing the settings.</summary>
    public static bool MayPass(InputException error) => error.InnerException is IOException;

    /// <summary>Whether a driver refused a setting. A glitch on the link looks the same once, but does not repeat.</summary>
    public static bool WasRefused(InputException error) => error.InnerException is ArgumentException;

    /// <summary>Takes over a list of settings that the call just made returned, and gives their names.</summary>
    public string[] Keys(ArgInfo* infos, nuint count)
    {
        string[] keys = new string[Checked(count, "list its settings")];
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = Marshal.PtrToStringUTF8(infos[i].Key) ?? "";
        }

        SoapySDRArgInfoList_clear(infos, count);
        return keys;
    }

    /// <summary>Takes over a string that the call just made returned.</summary>
    public string Text(nint text, string action)
    {
        string result = Marshal.PtrToStringUTF8(Checked(text, action)) ?? "";
        SoapySDR_free(text);
        return result;
    }

    /// <summary>Takes over a list of strings that the call just made returned.</summary>
    public string[] Texts(nint* texts, nuint count, string action)
    {
        string[] result = new string[Checked(count, action)];
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Marshal.PtrToStringUTF8(texts[i]) ?? "";
        }

        SoapySDRStrings_clear(ref texts, count);
        return result;
    }

    public void Dispose()
    {
        if (handle != 0)
        {
            _ = SoapySDRDevice_unmake(handle);
            handle = 0;
        }
    }

    private static string LastError() =>
        Marshal.PtrToStringUTF8(SoapySDRDevice_lastError()) is { Length: > 0 } text ? text.Trim() : "it gave no reason";
}
