using System.Runtime.InteropServices;
using CodelessSdr.Input;

namespace CodelessSdr.Radio;

/// <summary>The C interface of SoapySDR 0.8, as far as a receiver needs it. Call <see cref="Load"/> first.</summary>
internal static unsafe partial class Soapy
{
    /// <summary>The environment variable that names the library's file, where it is not in the usual place.</summary>
    public const string LibraryVariable = "CODELESS_SOAPYSDR";

    public const int Receive = 1;
    public const int Timeout = -1, Corruption = -3, Overflow = -4, NotSupported = -5;
    public const int HasTime = 4, EndAbrupt = 8;

    private const string Library = "SoapySDR";
    private const string Install = "Install SoapySDR 0.8 and your radio's module (on Debian: apt-get install --no-install-recommends " +
        $"libsoapysdr0.8 soapysdr0.8-module-uhd), or set {LibraryVariable} to the library's path.";

    private static readonly Lazy<string> Loaded = new(LoadOnce);

    /// <summary>The names to try. A build of SoapySDR's master branch has the ABI version 0.8-3 in its file name.</summary>
    private static string[] UsualNames =>
        OperatingSystem.IsWindows() ? ["SoapySDR.dll"]
        : OperatingSystem.IsMacOS() ? ["libSoapySDR.0.8.dylib", "libSoapySDR.0.8-3.dylib", "libSoapySDR.dylib"]
        : ["libSoapySDR.so.0.8", "libSoapySDR.so.0.8-3", "libSoapySDR.so.0.8-2", "libSoapySDR.so"];

    /// <summary>Loads the library, which nothing else in the program needs, and gives its name and version.</summary>
    public static string Load() => Loaded.Value;

    /// <summary>Later 0.8-N versions only add functions; 0.7 has another setupStream, which would corrupt memory.</summary>
    public static bool IsSupported(string abi) => abi == "0.8" || abi.StartsWith("0.8-", StringComparison.Ordinal);

    private static string LoadOnce()
    {
        string[] names = Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } chosen ? [chosen] : UsualNames;
        nint library = 0, get = 0;
        string name = names.FirstOrDefault(
                name => NativeLibrary.TryLoad(name, out library) && NativeLibrary.TryGetExport(library, "SoapySDR_getABIVersion", out get))
            ?? throw new InputException(
                string.Join(", ", names), "a radio needs the SoapySDR library, and it could not be loaded", Install);

        string abi = Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)get)()) ?? "";
        if (!IsSupported(abi))
        {
            throw new InputException(name, $"this SoapySDR has interface version {abi}, not 0.8", Install);
        }

        NativeLibrary.SetDllImportResolver(typeof(Soapy).Assembly, (wanted, _, _) => wanted == Library ? library : 0);
        return $"{name}, interface {abi}";
    }

    [LibraryImport(Library)]
    public static partial void SoapySDRArgInfoList_clear(ArgInfo* infos, nuint length);

    [LibraryImport(Library)]
    public static partial ArgInfo* SoapySDRDevice_getSettingInfo(nint device, out nuint length);

    [LibraryImport(Library)]
    public static partial ArgInfo* SoapySDRDevice_getChannelSettingInfo(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library)]
    public static partial void SoapySDR_free(nint memory);

    [LibraryImport(Library)]
    public static partial void SoapySDRStrings_clear(ref nint* strings, nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SoapySDRKwargs_set(ref Kwargs arguments, string key, string value);

    [LibraryImport(Library)]
    public static partial void SoapySDRKwargs_clear(ref Kwargs arguments);

    [LibraryImport(Library)]
    public static partial nint SoapySDR_errToStr(int code);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_lastStatus();

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_lastError();

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint SoapySDRDevice_makeStrArgs(string arguments);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_unmake(nint device);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_getHardwareKey(nint device);

    [LibraryImport(Library)]
    public static partial nuint SoapySDRDevice_getNumChannels(nint device, int direction);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SoapySDRDevice_writeSetting(nint device, string key, string value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SoapySDRDevice_writeChannelSetting(nint device, int direction, nuint channel, string key, string value);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listClockSources(nint device, out nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SoapySDRDevice_setClockSource(nint device, string source);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_getClockSource(nint device);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listTimeSources(nint device, out nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SoapySDRDevice_setTimeSource(nint device, string source);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_getTimeSource(nint device);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial byte SoapySDRDevice_hasHardwareTime(nint device, string what);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial long SoapySDRDevice_getHardwareTime(nint device, string what);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SoapySDRDevice_setHardwareTime(nint device, long timeNs, string what);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listSensors(nint device, out nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint SoapySDRDevice_readSensor(nint device, string key);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listChannelSensors(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint SoapySDRDevice_readChannelSensor(nint device, int direction, nuint channel, string key);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listAntennas(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SoapySDRDevice_setAntenna(nint device, int direction, nuint channel, string name);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_getAntenna(nint device, int direction, nuint channel);

    [LibraryImport(Library)]
    public static partial byte SoapySDRDevice_hasGainMode(nint device, int direction, nuint channel);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setGainMode(nint device, int direction, nuint channel, byte automatic);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setGain(nint device, int direction, nuint channel, double db);

    [LibraryImport(Library)]
    public static partial double SoapySDRDevice_getGain(nint device, int direction, nuint channel);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listGains(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SoapySDRDevice_setGainElement(nint device, int direction, nuint channel, string name, double db);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setSampleRate(nint device, int direction, nuint channel, double rateHz);

    [LibraryImport(Library)]
    public static partial double SoapySDRDevice_getSampleRate(nint device, int direction, nuint channel);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setBandwidth(nint device, int direction, nuint channel, double hz);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setFrequency(nint device, int direction, nuint channel, double hz, in Kwargs arguments);

    [LibraryImport(Library)]
    public static partial double SoapySDRDevice_getFrequency(nint device, int direction, nuint channel);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listFrequencies(nint device, int direction, nuint channel, out nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial double SoapySDRDevice_getFrequencyComponent(nint device, int direction, nuint channel, string name);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_getNativeStreamFormat(nint device, int direction, nuint channel, out double fullScale);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint SoapySDRDevice_setupStream(
        nint device, int direction, string format, ReadOnlySpan<nuint> channels, nuint channelCount, in Kwargs arguments);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_activateStream(nint device, nint stream, int flags, long timeNs, nuint count);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_readStream(
        nint device, nint stream, ReadOnlySpan<nint> buffers, nuint count, ref int flags, out long timeNs, CLong timeoutUs);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_deactivateStream(nint device, nint stream, int flags, long timeNs);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_closeStream(nint device, nint stream);

    /// <summary>The description of a setting.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct ArgInfo
    {
        public nint Key, Value, Name, Description, Units;
        public int Type;
        public double Minimum, Maximum, Step;
        public nuint OptionCount;
        public nint Options, OptionNames;
    }

    /// <summary>A list of keys and values in the library's memory.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Kwargs : IDisposable
    {
        public nuint Count;
        public nint Keys, Values;

        public static Kwargs From(IReadOnlyDictionary<string, string> pairs)
        {
            Kwargs arguments = default;
            foreach ((string key, string value) in pairs)
            {
                _ = SoapySDRKwargs_set(ref arguments, key, value);
            }

            return arguments;
        }

        public void Dispose() => SoapySDRKwargs_clear(ref this);
    }
}
