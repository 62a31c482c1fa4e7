using System.Diagnostics;
using CodelessSdr.Input;

namespace CodelessSdr.Radio;

/// <summary>Locks radios to their reference, and sets two radios' clocks on one PPS edge.</summary>
internal static class RadioClocks
{
    private const long SecondNs = 1_000_000_000;

    public static void ChooseSources(SoapyDevice device, RadioSettings settings)
    {
        if (settings.ClockSource is { } clock)
        {
            device.ChooseClockSource(clock);
            if (!WaitFor(() => device.ReferenceLocked, settings.TimeoutSeconds))
            {
                throw Unlocked(device);
            }
        }

        if (settings.TimeSource is { } time)
        {
            device.ChooseTimeSource(time);
        }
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

    public static bool WaitFor(Func<bool> condition, double seconds)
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
        if (!WaitFor(arrived, 1.5))
        {
            throw device.Lost("no PPS arrives at the radio", "Check the PPS cable and its level, and time_source.");
        }
    }
}
