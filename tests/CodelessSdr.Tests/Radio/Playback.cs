using System.Diagnostics;
using System.Runtime.InteropServices;
using CodelessSdr.Radio;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Radio;

/// <summary>The radio in tests/playback-radio, reached through the real SoapySDR library.</summary>
internal static partial class Playback
{
    private static readonly Lazy<string> Module = new(BuildAndLoad);
    private static int serials;

    /// <summary>The environment in which a child process finds this radio, and no real one.</summary>
    public static (string Name, string Value)[] Variables =>
        [.. new[] { "SOAPY_SDR_ROOT", "SOAPY_SDR_PLUGIN_PATH" }.Select(name => (name, Path.GetDirectoryName(Module.Value)!))];

    public static ProcessStartInfo PlugInto(ProcessStartInfo start)
    {
        Array.ForEach(Variables, variable => start.Environment[variable.Name] = variable.Value);
        return start;
    }

    public static Outcome Codeless(params string[] arguments) =>
        Command.Run(PlugInto(new ProcessStartInfo(Command.CodelessPath, arguments)));

    /// <summary>The arguments of a radio that no other test has, with some of those listed in playback.cpp.</summary>
    public static string Device(string arguments = "")
    {
        _ = Module.Value;
        return $"driver=playback,serial={Interlocked.Increment(ref serials)},{arguments}".TrimEnd(',');
    }

    public static RadioSettings OneRadio(string arguments = "", double rateHz = 2e6)
    {
        string device = Device(arguments);
        return new RadioSettings(rateHz, new BandSettings(device, 0, Signal.L1Hz), new BandSettings(device, 1, Signal.L2Hz));
    }

    public static RadioSettings TwoRadios(string l1 = "", string l2 = "", double rateHz = 2e6) =>
        new(rateHz, new BandSettings(Device(l1), 0, Signal.L1Hz), new BandSettings(Device(l2), 0, Signal.L2Hz))
        {
            ClockSource = "external",
            TimeSource = "external",
        };

    private static string BuildAndLoad()
    {
        Needs.Program("g++", "g++");
        if (!File.Exists("/usr/include/SoapySDR/Device.hpp"))
        {
            Needs.Missing("Install SoapySDR: apt-get install --no-install-recommends libsoapysdr-dev");
        }

        Outcome built = Command.Run(Path.Combine(Needs.Repository, "tests", "playback-radio", "build"));
        Assert.That(built.ExitCode, Is.Zero, built.Errors);

        // Loading one module by name also keeps the library from loading those of real radios.
        string module = Path.Combine(Needs.Repository, "artifacts", "playback-radio", "libplayback.so");
        Assert.That(SoapySDR_loadModule(module), Is.Empty);
        return module;
    }

    [LibraryImport("libSoapySDR.so.0.8", StringMarshalling = StringMarshalling.Utf8)]
    private static partial string SoapySDR_loadModule(string path);
}
