using System.Diagnostics;
using CodelessSdr.Input;

namespace CodelessSdr.Radio;

/// <summary>Locks radios to their reference, and sets two radios' clocks on one PPS edge.</summary>
internal static class RadioClocks
{
    private const long SecondNs = 1_000_000_000;

    /// <summary>One PPS period, and time for the driver to answer.</summary>
    private const double PulseWaitSeconds = 1.5;

    /// <summary>The tuners of most RTL-SDRs, as their driver names the hardware.</summary>
    private static readonly string[] DitheringTuners = ["R820T", "R828D"];

    /// <summary>Sets the reference and the PPS input, and gives the lock sensor to watch, if there is one.</summary>
    public static string? ChooseSources(SoapyDevice device, RadioSettings settings, Action<ReceiverEvent> raise)
    {
        string? sensor = null;
        if (settings.ClockSource is { } clock)
        {
            device.ChooseClockSource(clock);
            sensor = device.LockSensor;
            if (sensor is not null && !WaitForLock(() => device.IsLocked(sensor), settings.TimeoutSeconds))
            {
                throw Unlocked(device);
            }
        }

        if (sensor is null && (settings.ClockSource is not null || settings.IsTwoRadios))
        {
            raise(new ReferenceUnchecked(
                device.Name, device.LockSensor is null ? "the driver has no lock sensor" : "no clock_source is set"));
        }

        if (DitheringTuners.Contains(device.Hardware))
        {
            raise(new TunerDithers(device.Hardware));
        }

        if (settings.TimeSource is { } time)
        {
            device.ChooseTimeSource(time);
        }

        return sensor;
    }

    public static InputException Unlocked(SoapyDevice device) =>
        device.Lost("the radio is not locked to its frequency reference", "Check the reference's cable and level, and clock_source.");

    /// <summary>Makes two radios' timestamps comparable.</summary>
    public static void SetOnOnePulse(SoapyDevice first, SoapyDevice second)
    {
        // Just after an edge there is most of a second in which to tell both radios about the next one.
        long lastNs = first.LastPulseNs;
        AwaitPulse(first, () => first.LastPulseNs != lastNs);

        // A time ahead of both clocks, so that reading it back proves that an edge set it.
        long pulseNs = (Math.Max(first.TimeNs, second.TimeNs) / SecondNs + 100) * SecondNs;
        first.SetTimeAtNextPulse(pulseNs);
        second.SetTimeAtNextPulse(pulseNs);
        AwaitPulse(first, () => first.LastPulseNs >= pulseNs - SecondNs);
        AwaitPulse(second, () => second.LastPulseNs >= pulseNs - SecondNs);

        const long SlackNs = 100_000;
        (long beforeNs, long otherNs, long afterNs) = (first.TimeNs, second.TimeNs, first.TimeNs);
        if (otherNs < beforeNs - SlackNs || otherNs > afterNs + SlackNs)
        {
            throw second.Lost("its clock differs from the other radio's after both were set on a PPS",
                "Feed both radios the same PPS, and check time_source.");
        }
    }

    /// <summary>Waits for a lock sensor. Only a read that still fails at the end of the wait is an error.</summary>
    public static bool WaitForLock(Func<bool> locked, double seconds)
    {
        return WaitFor(Answers, seconds) || locked();

        bool Answers()
        {
            try
            {
                return locked();
            }
            catch (InputException)
            {
                return false;
            }
        }
    }

    private static bool WaitFor(Func<bool> condition, double seconds)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed.TotalSeconds < seconds; Thread.Sleep(10))
        {
            if (condition())
            {
                return true;
            }
        }

        return condition();
    }

    private static void AwaitPulse(SoapyDevice device, Func<bool> arrived)
    {
        if (!WaitFor(arrived, PulseWaitSeconds))
        {
            throw device.Lost("no PPS arrives at the radio", "Check the PPS cable and its level, and time_source.");
        }
    }
}
