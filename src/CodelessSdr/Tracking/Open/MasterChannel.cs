using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.Open;

/// <summary>Tracks one C/A signal for one lock, with a Costas PLL and a carrier-aided DLL that are stepped each code period.</summary>
internal sealed class MasterChannel(AcquiredSignal signal, int lockNumber)
{
    private const double Period = CaCode.PeriodSeconds;

    /// <summary>The code periods over which the signal's and the noise's power are averaged.</summary>
    private const int PowerPeriods = 200, NoisePeriods = 1000;

    /// <summary>The DLL's discriminator is linear only within about a chip, so larger errors are cut to this.</summary>
    private const double MostCodeErrorSamples = 2;

    /// <summary>The lock detector's cumulative sum at which the lock ends: five periods without a strong signal.</summary>
    private const double LossAlarm = 14;

    /// <summary>
    /// Each period must show this share of the usual signal-to-noise ratio. The limits keep a weak signal's test from being slow, and
    /// let a strong one fade without alarm.
    /// </summary>
    private const double ExpectedShare = 0.3, LeastExpected = 0.6, MostExpected = 3;

    /// <summary>No one period counts for more than this against the lock, since a clock can turn one by a quarter cycle.</summary>
    private const double MostAgainst = 5;

    /// <summary>A prompt this far below the noise comes from blanked samples. The loops coast over up to so many of them.</summary>
    private const double BlankedPower = 1e-4;
    private const int MostBlankedPeriods = 5;

    /// <summary>Once the carrier has moved the code this far, the DLL's corrections show whether it went the right way.</summary>
    private const double LeastDriftChips = 0.4;

    /// <summary>In a mirrored band the DLL undoes twice the carrier's aiding. More than this share of the aiding counts as that.</summary>
    private const double MirroredShare = 0.8;

    private static readonly Dll CodeLoop = new(WidestHz: 25.0 / 6, NarrowestHz: 0.125, MemoryShare: 0.25);

    private readonly BitSynchroniser bits = new(lockNumber);
    private CostasPll carrier = new(signal.Cycles, signal.Hz, Period);
    private double start = signal.Start, noisePower = signal.NoisePower, lastMagnitude = double.NaN, cusum;
    private double codeByCarrier, codeByLoop;
    private long periods;
    private int blankedPeriods;

    public SatelliteId Satellite => signal.Replica.Satellite;

    public double Hz => carrier.Hz;

    public double Power { get; private set; } = signal.Power;

    public bool Lost { get; private set; }

    public double AgeSeconds => periods * Period;

    /// <summary>How long ago whole code periods may have been lost, once the bit edges show that they were.</summary>
    public double? PeriodsLostSecondsAgo => (periods - bits.MovedSincePeriod) * Period;

    /// <summary>
    /// Whether the code has run with the carrier (1) or against it, as in a mirrored band (−1); 0 until it has run far enough to tell.
    /// </summary>
    public int Sense => Math.Abs(codeByCarrier * CaCode.ChipHz / signal.Replica.RateHz) < LeastDriftChips ? 0
        : codeByLoop / codeByCarrier < -MirroredShare ? -1 : 1;

    private double Cn0Hz => Power / noisePower / Period;

    /// <summary>Whether it has only just been found, and could be the cross-correlation of a signal found after it.</summary>
    public bool IsCrossCorrelationOf(AcquiredSignal other) => periods == 0 && signal.IsCrossCorrelationOf(other.Power, other.Hz);

    /// <summary>Tracks the code periods whose middles lie in a frame. Gives null if the lock is lost.</summary>
    /// <param name="samples">The frame's samples, with some before and after it.</param>
    /// <param name="first">Where in them the frame starts.</param>
    /// <param name="length">The frame's length.</param>
    /// <param name="middle">The frame's middle, from its start.</param>
    /// <param name="completed">Takes the navigation bits that end in the frame.</param>
    public MasterMeasurement? Track(Planes samples, int first, int length, double middle, List<NavigationBit> completed)
    {
        MasterReplica replica = signal.Replica;
        double origin = carrier.Cycles, phases = 0, positions = 0;
        int count = 0;
        while (!Lost && start + replica.PeriodSamples / 2 < length && first + start + replica.PeriodSamples + 1 < samples.Length)
        {
            CodePeriod period = replica.Correlate(samples, first + start, carrier.Cycles, Hz);
            bool blanked = period.Prompt.Power() <= BlankedPower * noisePower;
            blankedPeriods = blanked ? blankedPeriods + 1 : 0;
            Lost = blanked ? blankedPeriods > MostBlankedPeriods : !HoldsLock(period.Prompt);
            if (Lost)
            {
                return null;
            }

            double error = blanked ? 0 : CostasPll.Discriminator(period.Prompt);
            phases += carrier.Cycles - origin + error;
            positions += start + replica.PeriodSamples / 2;
            count++;
            bits.Add(period.Prompt, ++periods, completed);
            StepLoops(error, period.CodeError / Math.Max(Power, noisePower));
        }

        MasterMeasurement? measurement = count == 0 ? null : new MasterMeasurement(
            Satellite,
            lockNumber,
            new NcoState(origin + phases / count + Hz * (middle - positions / count) / replica.RateHz, Hz),
            periods + (middle - start) / replica.PeriodAt(Hz),
            Cn0Hz,
            L2cCode.Pair);
        start -= length;
        return measurement;
    }

    /// <summary>
    /// The phase lock detector. I² − Q² is the signal's power while the carrier is held, zero without a signal, and negative on the way
    /// into a slip. Page's cumulative test on it ends the lock within a few periods of either.
    /// </summary>
    private bool HoldsLock(Complex prompt)
    {
        double held = (prompt.Real * prompt.Real - prompt.Imaginary * prompt.Imaginary) / noisePower;
        double expected = Math.Clamp(ExpectedShare * Power / noisePower, LeastExpected, MostExpected);
        cusum = Math.Max(0, cusum + expected - Math.Max(held, -MostAgainst));

        // The magnitude's steps hold the noise and nothing of the clock or the bits.
        double magnitude = Math.Sqrt(prompt.Power()), step = magnitude - lastMagnitude;
        noisePower += double.IsNaN(step) ? 0 : (step * step - noisePower) / Math.Min(periods + PowerPeriods, NoisePeriods);
        Power += (prompt.Power() - noisePower - Power) / PowerPeriods;
        lastMagnitude = magnitude;
        return cusum < LossAlarm && prompt.Real != 0;
    }

    private void StepLoops(double phaseErrorCycles, double codeErrorSamples)
    {
        MasterReplica replica = signal.Replica;
        double bandwidthHz = CostasPll.BandwidthHz(Cn0Hz), length = replica.PeriodAt(carrier.SteeredHz(phaseErrorCycles, bandwidthHz));
        double correction = CodeLoop.Correction(
            Math.Clamp(codeErrorSamples, -MostCodeErrorSamples, MostCodeErrorSamples), (periods & ~3) * Period, Period);
        carrier.Step(phaseErrorCycles, bandwidthHz, (length + correction) / replica.RateHz);
        start += length + correction;
        codeByCarrier += length - replica.PeriodSamples;
        codeByLoop += correction;
    }
}
