using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.Open;

/// <summary>Tracks one open signal on L1 for one lock, with a Costas PLL and a carrier-aided DLL that step each millisecond.</summary>
internal sealed class MasterChannel(AcquiredSignal signal, int lockNumber)
{
    private const double Period = Signal.Millisecond;

    /// <summary>The milliseconds over which the signal's power is averaged.</summary>
    private const int PowerPeriods = 200;

    /// <summary>The same for the noise.</summary>
    private const int NoisePeriods = 1000;

    /// <summary>The DLL's discriminator is linear only within about a chip, so larger errors are cut to this.</summary>
    private const double MostCodeErrorSamples = 2;

    /// <summary>The lock detector's cumulative sum at which the lock ends: five periods without a strong signal.</summary>
    private const double LossAlarm = 14;

    /// <summary>Each period must show this share of the usual signal-to-noise ratio.</summary>
    private const double ExpectedShare = 0.3;

    /// <summary>It must show at least this, or a weak signal's test would be slow.</summary>
    private const double LeastExpected = 0.6;

    /// <summary>It need never show more than this, so that a strong signal may fade without alarm.</summary>
    private const double MostExpected = 3;

    /// <summary>No one period counts for more than this against the lock, since a clock can turn one by a quarter cycle.</summary>
    private const double MostAgainst = 5;

    /// <summary>A prompt this far below the noise comes from blanked samples. The loops coast over up to so many of them.</summary>
    private const double BlankedPower = 1e-4;
    private const int MostBlankedPeriods = 5;

    /// <summary>Once the carrier has moved the code this far, the DLL's corrections show whether it went the right way.</summary>
    private const double LeastDriftChips = 0.4;

    /// <summary>In a mirrored band the DLL undoes twice the carrier's aiding. More than this share of the aiding counts as that.</summary>
    private const double MirroredShare = 0.8;

    /// <summary>Reflections and the ionosphere move the code by less than this against the carrier in a lock's first minutes.</summary>
    private const double MostWanderChips = 0.1;

    /// <summary>A signal that is worth less than this is at the bottom of a fade.</summary>
    private const double FadedWeight = 0.3;

    private static readonly Dll CodeLoop = new(WidestHz: 25.0 / 6, NarrowestHz: 0.125, MemoryShare: 0.25);

    private readonly SymbolSynchroniser symbols = new(signal.Replica.Pair.First, lockNumber);
    private CostasPll carrier = new(signal.Cycles, signal.Hz, Period);
    private Cusum loss;
    private SidePeakDetector sidePeaks;
    private FadeDetector fades = new(signal.Power / signal.NoisePower, Period);
    private CodeDrift drift = new(MostWanderChips * signal.Replica.RateHz / CaCode.ChipHz);
    private double start = signal.Start;
    private double noisePower = signal.NoisePower;
    private double lastMagnitude = double.NaN;
    private double codeByCarrier;
    private double codeByLoop;
    private long periods;
    private int blankedPeriods;

    public SatelliteId Satellite => signal.Replica.Satellite;

    public OpenPair Pair => signal.Replica.Pair;

    public double Hz => carrier.Hz;

    public double Power { get; private set; } = signal.Power;

    public bool Lost { get; private set; }

    /// <inheritdoc cref="MasterMeasurement.Fading"/>
    public bool Fading => fades.Fading;

    public double AgeSeconds => periods * Period;

    /// <summary>How long ago whole code periods may have been lost, once the bit edges show that they were.</summary>
    public double? PeriodsLostSecondsAgo => (Count - symbols.MovedSincePeriod) * Period;

    /// <summary>
    /// Whether the code has run with the carrier (1) or against it, as in a mirrored band (−1); 0 until it has run far enough to tell.
    /// </summary>
    public int Sense => Math.Abs(codeByCarrier * CaCode.ChipHz / signal.Replica.RateHz) < LeastDriftChips ? 0
        : codeByLoop / codeByCarrier < -MirroredShare ? -1 : 1;

    /// <summary>The milliseconds since a start of the code.</summary>
    private long Count => signal.Millisecond + periods;

    /// <summary>At the bottom of a fade the phase is noise, and the loop coasts.</summary>
    private double Trust => Fading ? Math.Min(1, fades.PresentSnr) : 1;

    private double Cn0Hz => Power / noisePower / Period;

    /// <summary>Takes it that the satellite scintillates, since its last lock was lost so short a time ago.</summary>
    public void ExpectFades() => fades.Hold();

    /// <summary>Whether it has only just been found, and could be the cross-correlation of a signal found after it.</summary>
    public bool IsCrossCorrelationOf(AcquiredSignal other) => periods == 0 && signal.IsCrossCorrelationOf(other.Power, other.Hz);

    /// <summary>Tracks the milliseconds whose middles lie in a frame. Gives null if the lock is lost.</summary>
    /// <param name="samples">The frame's samples, with some before and after it.</param>
    /// <param name="first">Where in them the frame starts.</param>
    /// <param name="length">The frame's length.</param>
    /// <param name="middle">The frame's middle, from its start.</param>
    /// <param name="completed">Takes the symbols that end in the frame.</param>
    public MasterMeasurement? Track(Planes samples, int first, int length, double middle, List<NavigationBit> completed)
    {
        MasterReplica replica = signal.Replica;
        double origin = carrier.Cycles;
        double phases = 0;
        double positions = 0;
        int count = 0;
        while (start + replica.MillisecondSamples / 2 < length
            && first + start + replica.MillisecondSamples + 1 + (replica.SidePeakSamples ?? 0) < samples.Length)
        {
            Correlation period = replica.Correlate(samples, first + start, Count, new NcoState(carrier.Cycles, Hz));
            bool blanked = period.Prompt.Power() <= BlankedPower * noisePower;
            blankedPeriods = blanked ? blankedPeriods + 1 : 0;
            Lost = blanked ? blankedPeriods > MostBlankedPeriods : !HoldsLock(period.Prompt) || IsOnSidePeak(samples, first, period.Prompt);
            if (Lost)
            {
                return null;
            }

            double error = blanked ? 0 : Trust * CostasPll.Discriminator(period.Prompt);
            phases += carrier.Cycles - origin + error;
            positions += start + replica.MillisecondSamples / 2;
            count++;
            periods++;
            symbols.Add(period.Prompt, Count, fades.Weight < FadedWeight, completed);
            StepLoops(error, fades.Weight * period.CodeError / Math.Max(Power, noisePower));
        }

        MasterMeasurement? measurement = count == 0 ? null : new MasterMeasurement(
            Satellite,
            lockNumber,
            new NcoState(origin + phases / count + Hz * (middle - positions / count) / replica.RateHz, Hz),
            Count + (middle - start) / replica.SamplesAt(Hz),
            Cn0Hz,
            Pair)
        {
            Fading = Fading,
            Weight = fades.Weight,
        };
        start -= length;
        return measurement;
    }

    /// <summary>
    /// The phase lock detector. I² − Q² is the signal's power while the carrier is held, zero without a signal, and negative on the way
    /// into a slip. Page's cumulative test on it ends the lock within a few periods of either, unless in a fade.
    /// </summary>
    private bool HoldsLock(Complex prompt)
    {
        double held = (prompt.Real * prompt.Real - prompt.Imaginary * prompt.Imaginary) / noisePower;
        double expected = Math.Clamp(ExpectedShare * Power / noisePower, LeastExpected, MostExpected);
        fades.Add(prompt.Power() / noisePower - 1, loss.Sum < LossAlarm / 2);
        loss.Add(Fading ? -LossAlarm : expected - Math.Max(held, -MostAgainst));

        // The magnitude's steps hold the noise and nothing of the clock or the bits.
        double magnitude = Math.Sqrt(prompt.Power());
        double step = magnitude - lastMagnitude;
        noisePower += double.IsNaN(step) ? 0 : (step * step - noisePower) / Math.Min(periods + PowerPeriods, NoisePeriods);
        Power += (prompt.Power() - noisePower - Power) / PowerPeriods;
        lastMagnitude = magnitude;
        return loss.Sum < LossAlarm && !fades.Gone && prompt.Real != 0;
    }

    /// <summary>Such a lock ends, and the signal is acquired again, because its ranges so far were half a chip off.</summary>
    private bool IsOnSidePeak(Planes samples, int first, Complex prompt)
    {
        if (signal.Replica.SidePeakSamples is not double side || periods % SidePeakDetector.Every != 0)
        {
            return false;
        }

        double usual = Power + noisePower;
        double veryEarly = signal.Replica.Correlate(samples, first + start - side, Count, new NcoState(0, Hz)).Prompt.Power();
        double veryLate = signal.Replica.Correlate(samples, first + start + side, Count, new NcoState(0, Hz)).Prompt.Power();
        return sidePeaks.Add(veryEarly / usual, prompt.Power() / usual, veryLate / usual);
    }

    private void StepLoops(double phaseErrorCycles, double codeErrorSamples)
    {
        MasterReplica replica = signal.Replica;
        double bandwidthHz = CostasPll.BandwidthHz(Cn0Hz);
        double length = replica.SamplesAt(carrier.SteeredHz(phaseErrorCycles, bandwidthHz));
        double error = Math.Clamp(codeErrorSamples, -MostCodeErrorSamples, MostCodeErrorSamples);
        double correction = drift.Aid(CodeLoop.Correction(error, (periods & ~3) * Period, Period), Period);
        carrier.Step(phaseErrorCycles, bandwidthHz, (length + correction) / replica.RateHz);
        start += length + correction;
        codeByCarrier += length - replica.MillisecondSamples;
        codeByLoop += correction;
    }
}
