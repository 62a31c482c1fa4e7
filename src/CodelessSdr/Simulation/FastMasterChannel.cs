using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Ephemerides;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Simulation;

/// <summary>What a master channel would report of one lock, with thermal noise, the symbols that are sent, and slips in fades.</summary>
internal sealed class FastMasterChannel
{
    /// <summary>Outside a fade, a signal is held down to 33 dB-Hz.</summary>
    private const double LoseCn0Hz = 2000;

    /// <summary>The code loop's noise, in seconds times the square root of C/N0: 0.8 m at 45 dB-Hz.</summary>
    private const double CodeNoise = 0.47e-6;

    /// <summary>The C/N0 that a channel reports is the mean over this long.</summary>
    private const double PowerSeconds = 0.2;

    /// <summary>Every signal on L1 begins a symbol at the multiples of this.</summary>
    private const int CommonMilliseconds = 20;

    private readonly FastModel model;
    private readonly OpenPair pair;
    private readonly ComponentChips sent;
    private readonly LnavFramer? message;
    private readonly int lockNumber;
    private readonly int symbolMilliseconds;
    private readonly int periodMilliseconds;

    /// <summary>A deep fade takes many milliseconds, so the channel sees it coming however much it falls within a frame.</summary>
    private readonly bool fallsSlowly;

    /// <summary>The count of milliseconds begins at the last common edge before the scenario's start.</summary>
    private readonly long originMilliseconds;
    private readonly double startSeconds;
    private FadeDetector fades;
    private double meanCn0Hz;
    private double suddenCycles;
    private long slippedHalves;
    private long symbol;

    public FastMasterChannel(Sky sky, FastModel model, in FastSignal signal, int lockNumber)
    {
        this.model = model;
        this.lockNumber = lockNumber;
        pair = sky.Pair(signal.Satellite);
        sent = new ComponentChips(sky, signal.Satellite, pair.First, pair.First.Acquired);
        message = pair.HasMessage ? new LnavFramer() : null;
        symbolMilliseconds = pair.First.SymbolMilliseconds;
        periodMilliseconds = pair.First.ShortMilliseconds;
        fallsSlowly = sky.FadesDeeply(signal.Satellite);
        (long edge, long ticks) = Math.DivRem(sky.Scenario.Start.Ticks, CommonMilliseconds * TimeSpan.TicksPerMillisecond);
        originMilliseconds = edge * CommonMilliseconds;
        startSeconds = (double)ticks / TimeSpan.TicksPerSecond;
        meanCn0Hz = signal.First.Cn0Hz;
        fades = new FadeDetector(meanCn0Hz * model.FrameSeconds, model.FrameSeconds);
        suddenCycles = signal.SuddenCycles;
        symbol = SymbolAt(SentSeconds(signal));
    }

    /// <summary>The middle of the last frame in which the lock held.</summary>
    public double HeldSeconds { get; private set; }

    public void ExpectFades() => fades.Hold();

    /// <summary>Measures a frame, and adds the symbols that end in it. Gives null if the lock is lost.</summary>
    public MasterMeasurement? Track(double seconds, in FastSignal signal, List<NavigationBit> bits)
    {
        FastCode code = signal.First;
        double snr = code.Cn0Hz * model.FrameSeconds;
        bool strong = code.Cn0Hz >= LoseCn0Hz;
        fades.Add(snr, strong || (fallsSlowly && snr > 0));
        if (fades.Gone || !(strong || fades.Fading))
        {
            return null;
        }

        HeldSeconds = seconds;
        meanCn0Hz += (code.Cn0Hz - meanCn0Hz) * model.FrameSeconds / PowerSeconds;

        // A Costas loop takes a sudden turn the shortest way to a whole number of half cycles.
        slippedHalves -= (long)Math.Round(2 * (signal.SuddenCycles - suddenCycles));
        suddenCycles = signal.SuddenCycles;

        double sentSeconds = SentSeconds(signal);
        AddSymbols(SymbolAt(sentSeconds), code.Cn0Hz, bits);
        Complex noise = model.Noise(1)[0];
        double phaseError = noise.Real / Math.Sqrt(Math.Max(snr, 1)) / Math.Tau;
        double codeError = noise.Imaginary * Math.Sqrt(2 / Math.Max(meanCn0Hz, LoseCn0Hz)) * CodeNoise;
        NcoState carrier = code.Carrier + new NcoState(slippedHalves / 2.0 + phaseError, 0);
        return new MasterMeasurement(signal.Satellite, lockNumber, carrier, (sentSeconds + codeError) / Signal.Millisecond, meanCn0Hz, pair)
        {
            Fading = fades.Fading,
            Weight = fades.Weight,
        };
    }

    private double SentSeconds(in FastSignal signal) => signal.Seconds - signal.First.DelaySeconds + startSeconds;

    private long SymbolAt(double sentSeconds) => (long)Math.Floor(sentSeconds / (symbolMilliseconds * Signal.Millisecond));

    private void AddSymbols(long until, double cn0Hz, List<NavigationBit> bits)
    {
        double amplitude = Math.Sqrt(cn0Hz * symbolMilliseconds * Signal.Millisecond);
        foreach (Complex noise in model.Noise((int)Math.Max(until - symbol, 0)))
        {
            Complex prompt = amplitude + noise;
            long sign = sent.Sign((originMilliseconds + symbol * symbolMilliseconds) / periodMilliseconds) + slippedHalves;
            bool value = long.IsOddInteger(sign) != prompt.Real < 0;
            symbol++;
            bits.Add(new NavigationBit(lockNumber, symbol * symbolMilliseconds, value, prompt.Power() - 1, message?.Push(value)));
        }
    }
}
