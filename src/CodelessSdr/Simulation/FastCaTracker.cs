using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Ephemerides;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Simulation;

/// <summary>What a C/A tracker would report of a sky, with thermal noise and the real message.</summary>
internal sealed class FastCaTracker(Sky sky, FastModel model)
{
    /// <summary>The tracker holds a signal down to 33 dB-Hz, and finds one again from 36.</summary>
    private const double LoseCn0Hz = 2000, FindCn0Hz = 4000;

    /// <summary>The code loop's noise, in seconds times the square root of C/N0: 0.8 m at 45 dB-Hz.</summary>
    private const double CodeNoise = 0.47e-6;
    private const double BitSeconds = CaCode.PeriodsPerBit * CaCode.PeriodSeconds;
    private const long TicksPerBit = CaCode.PeriodsPerBit * TimeSpan.TicksPerMillisecond;

    /// <summary>Code periods are counted from the last bit edge before the scenario's start.</summary>
    private readonly long firstBit = sky.Scenario.Start.Ticks / TicksPerBit;
    private readonly double startSeconds = sky.Scenario.Start.Ticks % TicksPerBit / (double)TimeSpan.TicksPerSecond;
    private readonly Held[] held = new Held[CaCode.Satellites.Count];
    private readonly List<MasterMeasurement> measurements = [];
    private readonly List<NavigationBit> bits = [];
    private int locks;

    /// <summary>Ends every lock, and says whether there were enough for a tracker to call that a jump.</summary>
    public bool LoseAll()
    {
        double latest = held.Max(one => one.Seconds);
        bool several = held.Count(one => one.Lock != 0 && one.Seconds == latest) >= 2;
        Array.Clear(held);
        return several;
    }

    /// <summary>The frame's result, from the satellites added since the last one.</summary>
    public MasterFrame Take()
    {
        var frame = new MasterFrame([.. measurements], [.. bits]);
        measurements.Clear();
        bits.Clear();
        return frame;
    }

    /// <summary>Adds a satellite to a frame, given its time in the signal (from the scenario's start) and its P carrier on L1.</summary>
    public void Add(double seconds, SatelliteId satellite, double sentSeconds, NcoState carrier, double cn0Hz)
    {
        ref Held one = ref held[CaCode.IndexOf(satellite)];
        bool holding = one.Lock != 0 && seconds - one.Seconds < 1.5 * model.FrameSeconds;
        if (cn0Hz < (holding ? LoseCn0Hz : FindCn0Hz))
        {
            return;
        }

        sentSeconds += startSeconds;
        long bit = (long)Math.Floor(sentSeconds / BitSeconds);
        one = holding ? one with { Seconds = seconds } : new Held(++locks, bit, seconds, new LnavFramer());
        ReadOnlySpan<Complex> noise = model.Noise(8);
        NcoState error = new(noise[0].Real / Math.Sqrt(cn0Hz * model.FrameSeconds) / Math.Tau - 0.25, 0);
        double periods = (sentSeconds + noise[0].Imaginary * Math.Sqrt(2 / cn0Hz) * CodeNoise) / CaCode.PeriodSeconds;
        measurements.Add(new MasterMeasurement(satellite, one.Lock, carrier + error, periods, cn0Hz, BandPlan.L2.Pairs[0]));
        for (; one.Bit < bit; one.Bit++)
        {
            double intensity = Sums.Power(Math.Sqrt(cn0Hz * BitSeconds) + noise[(int)(bit - one.Bit)]) - 1;
            bool value = sky.Bit(satellite, firstBit + one.Bit);
            bits.Add(new NavigationBit(one.Lock, (one.Bit + 1) * CaCode.PeriodsPerBit, value, intensity, one.Message.Push(value)));
        }
    }

    private record struct Held(int Lock, long Bit, double Seconds, LnavFramer Message);
}
