using System.Runtime.InteropServices;
using CodelessSdr.Input;
using static CodelessSdr.Radio.Soapy;

namespace CodelessSdr.Radio;

/// <summary>One open radio. Every failure of its driver becomes an <see cref="InputException"/> that names it.</summary>
internal sealed unsafe class SoapyDevice : IDisposable
{
    private const string CheckRadio = "Check the radio's power and cables, and its settings in the station file.";

    private nint handle;

    public SoapyDevice(string arguments)
    {
        // Without a driver the library asks every installed module, and some of those search the network.
        if (!NamesDriver(arguments))
        {
            throw new InputException(arguments, "the device names no driver", "Begin it with driver=, as in \"driver=uhd,type=x300\".");
        }

        Load();
        Name = arguments;
        handle = SoapySDRDevice_makeStrArgs(arguments);
        if (handle == 0)
        {
            throw Lost($"the radio could not be opened ({LastError()})",
                "Check that it is connected and not in use, and that its SoapySDR module is installed: `SoapySDRUtil --info` lists them.");
        }
    }

    /// <summary>The arguments that opened it.</summary>
    public string Name { get; }

    public nint Handle => handle != 0 ? handle : throw new ObjectDisposedException(Name);

    public string Hardware => Text(SoapySDRDevice_getHardwareKey(Handle), "name the hardware");

    public int Channels => (int)Checked(SoapySDRDevice_getNumChannels(Handle, Receive), "count the channels");

    public bool HasClock => Checked(SoapySDRDevice_hasHardwareTime(Handle, ""), "ask for a clock") != 0;

    public long TimeNs => Checked(SoapySDRDevice_getHardwareTime(Handle, ""), "read the clock");

    /// <summary>The clock's reading at the latest PPS edge.</summary>
    public long LastPulseNs => Checked(SoapySDRDevice_getHardwareTime(Handle, "PPS"), "read the time of the last PPS");

    /// <summary>Whether the radio is locked to its frequency reference. True where it has no such sensor.</summary>
    public bool ReferenceLocked =>
        !Texts(SoapySDRDevice_listSensors(Handle, out nuint count), count, "list the sensors").Contains("ref_locked")
        || Text(SoapySDRDevice_readSensor(Handle, "ref_locked"), "read ref_locked") != "false";

    public static bool NamesDriver(string arguments) =>
        arguments.Split(',').Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries))
            .LastOrDefault(pair => pair[0] == "driver") is [_, { Length: > 0 }];

    public void SetTimeAtNextPulse(long timeNs) => Checked(SoapySDRDevice_setHardwareTime(Handle, timeNs, "PPS"), "set the clock on a PPS");

    public void Write(string key, string value) => Checked(SoapySDRDevice_writeSetting(Handle, key, value), $"set {key}");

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
        Checked(set(name), $"set the {what}");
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
