using CodelessSdr.Input;

namespace CodelessSdr.Radio;

/// <summary>The radio or pair of radios of a station: opened, locked, tuned and streaming.</summary>
internal sealed class RadioRig : IDisposable
{
    /// <summary>Long enough for the start command to reach every radio before its time.</summary>
    private const long StartLeadNs = 500_000_000;

    private readonly List<SoapyDevice> devices = [];
    private readonly List<StreamPump> pumps = [];
    private readonly List<(SoapyDevice Device, string Name)> lockSensors = [];

    public RadioRig(RadioSettings settings, Action<ReceiverEvent> raise)
    {
        try
        {
            foreach (string arguments in new[] { settings.L1.Device, settings.L2.Device }.Distinct())
            {
                Open(arguments, settings, raise);
            }

            var (l1, l2) = (new SoapyChannel(devices[0], settings.L1.Channel), new SoapyChannel(devices[^1], settings.L2.Channel));
            Tuners.Configure(l1, settings.L1, settings.RateHz);
            Tuners.Configure(l2, settings.L2, settings.RateHz);
            DriverSettings.Write(l1, settings.L1.Settings, settings.IsTwoRadios, raise);
            DriverSettings.Write(l2, settings.L2.Settings, settings.IsTwoRadios, raise);
            if (!settings.IsTwoRadios)
            {
                Tuners.RefuseSharedLo(l1, l2, settings.Plan.Second);
            }

            RateHz = Tuners.CommonRateHz(l1, l2, settings, raise);
            Format = StreamFormat.ToStream(settings.Format, l1.NativeFormat.Name, l2.NativeFormat.Name);
            L1 = Tuners.ReadBack(l1, settings.L1, Format, settings.TimeoutSeconds, raise);
            L2 = Tuners.ReadBack(l2, settings.L2, Format, settings.TimeoutSeconds, raise);
            foreach (SoapyChannel[] channels in settings.IsTwoRadios ? [[l1], [l2]] : new SoapyChannel[][] { [l1, l2] })
            {
                var stream = new SoapyStream(channels, Format.Name, settings.StreamOptions);
                pumps.Add(new StreamPump(stream, Format.Samples.SampleBytes, settings.BufferSeconds * RateHz));
            }

            SharesClock = !settings.IsTwoRadios || ShareClock(settings);
            Start();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name => string.Join(" and ", devices.Select(device => device.Name));

    public double RateHz { get; }

    /// <summary>The format that the drivers deliver.</summary>
    public StreamFormat Format { get; }

    public BandTuning L1 { get; }

    public BandTuning L2 { get; }

    /// <summary>Whether equal timestamps on the two bands mean the same instant.</summary>
    public bool SharesClock { get; }

    public IReadOnlyList<SoapyDevice> Devices => devices;

    /// <summary>One for each radio. L1 is the first channel of the first, and the second band the last of the last.</summary>
    public IReadOnlyList<StreamPump> Pumps => pumps;

    /// <summary>Timestamps count the radio's own clock, so only a sensor can show that it has drifted off its reference.</summary>
    public void CheckLock(Action<ReceiverEvent> raise)
    {
        foreach ((SoapyDevice device, string sensor) in lockSensors)
        {
            bool locked = true;
            try
            {
                locked = device.IsLocked(sensor);
            }
            catch (InputException error)
            {
                // A radio that has really gone stops sending samples too.
                raise(new SensorReadFailed($"{device.Name}: {error.InnerException?.Message}."));
            }

            if (!locked)
            {
                throw RadioClocks.Unlocked(device);
            }
        }
    }

    public void Stop() => pumps.ForEach(pump => pump.Stop());

    public void Dispose()
    {
        Stop();
        pumps.ForEach(pump => pump.Dispose());
        foreach (SoapyDevice device in devices.Where((_, index) => pumps.ElementAtOrDefault(index) is not { IsStuck: true }))
        {
            device.Dispose();
        }
    }

    private void Open(string arguments, RadioSettings settings, Action<ReceiverEvent> raise)
    {
        var device = new SoapyDevice(arguments);
        devices.Add(device);
        if (devices is [var first, _] && first.Handle == device.Handle)
        {
            throw new InputException(arguments, $"this is the same radio as {first.Name}",
                "Give two radios their own serial= or addr=, or give one radio's device once, in [radio].");
        }

        DriverSettings.Write(device, settings.Settings, raise);
        if (RadioClocks.ChooseSources(device, settings, raise) is { } sensor)
        {
            lockSensors.Add((device, sensor));
        }
    }

    private bool ShareClock(RadioSettings settings)
    {
        if (settings.TimeSource is null || !devices.TrueForAll(device => device.HasClock))
        {
            return false;
        }

        RadioClocks.SetOnOnePulse(devices[0], devices[1]);
        return true;
    }

    private void Start()
    {
        long?[] timesNs = [.. devices.Select(device => device.HasClock ? device.TimeNs + StartLeadNs : (long?)null)];
        for (int i = 0; i < pumps.Count; i++)
        {
            pumps[i].Start(timesNs[SharesClock ? 0 : i], RateHz, countFromStart: SharesClock);
        }
    }
}
