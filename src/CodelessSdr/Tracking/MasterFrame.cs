using CodelessSdr.Dsp;
using CodelessSdr.Ephemerides;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking;

/// <summary>What the master channels, which track each satellite's open signal on L1, measured in one frame.</summary>
/// <param name="Measurements">The satellites in lock through the frame.</param>
/// <param name="Bits">The navigation bits that end in the frame.</param>
internal sealed record MasterFrame(MasterMeasurement[] Measurements, NavigationBit[] Bits)
{
    public static MasterFrame Empty { get; } = new([], []);

    /// <summary>Every signal jumped at once, as it does when samples are lost without notice.</summary>
    public bool Jumped { get; init; }

    /// <summary>How long before this frame that jump may have been, where it took a while to show.</summary>
    public double JumpAgeSeconds { get; init; }

    /// <summary>The codes drift against their carriers, as they do when L1 is mirrored.</summary>
    public bool Mirrored { get; init; }

    /// <summary>The measurement under a lock, if that lock holds in this frame.</summary>
    public MasterMeasurement? Find(int lockNumber)
    {
        foreach (MasterMeasurement measurement in Measurements)
        {
            if (measurement.Lock == lockNumber)
            {
                return measurement;
            }
        }

        return null;
    }
}

/// <summary>One satellite's open signal on L1 at a frame's middle.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Lock">A number that changes whenever the count of cycles or of code periods may have.</param>
/// <param name="Carrier">The carrier, whose phase is good to a whole number of half cycles.</param>
/// <param name="Milliseconds">Milliseconds of satellite time since some code start before the lock began.</param>
/// <param name="Cn0Hz">The carrier-to-noise density.</param>
/// <param name="Pair">The signals that the satellite sends.</param>
internal readonly record struct MasterMeasurement(
    SatelliteId Satellite, int Lock, NcoState Carrier, double Milliseconds, double Cn0Hz, OpenPair Pair)
{
    /// <summary>It scintillates deeply. The lock and the count of milliseconds hold, but the phase may turn by any amount.</summary>
    public bool Fading { get; init; }

    /// <summary>What this frame's signal is worth: 1, but less in a fade.</summary>
    public double Weight { get; init; } = 1;
}

/// <summary>One symbol: a navigation bit, or a chip of a pilot's secondary code.</summary>
/// <param name="Lock">The lock that it was received under.</param>
/// <param name="EndPeriod">The count of milliseconds at its end.</param>
/// <param name="Value">True when the signal was opposite to the measured carrier.</param>
/// <param name="Intensity">The signal's power over the bit: narrow-band minus wide-band power, on any steady scale.</param>
/// <param name="Words">The words of the navigation message that it completes, if any.</param>
internal readonly record struct NavigationBit(int Lock, long EndPeriod, bool Value, double Intensity, LnavWords? Words);
