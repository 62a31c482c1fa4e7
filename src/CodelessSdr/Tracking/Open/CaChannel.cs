using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tracking.Open;

/// <summary>Tracks one C/A signal for one lock: a Costas loop on the carrier, which also carries the code loop.</summary>
internal sealed class CaChannel(CaSignal signal, int lockNumber)
{
    private const double Period = CaCode.PeriodSeconds;

    /// <summary>A TCXO's phase wanders by about this on L1, in rad² per second. It sets how wide the carrier loop is.</summary>
    private const double ClockWander = 2;
    private const double NarrowestGain = 0.06, WidestGain = 0.35, FrequencyGainHz = 2.5;

    /// <summary>The code loop starts fast, and narrows to a two-second memory.</summary>
    private const int FirstCodePeriods = 60, MostCodePeriods = 2000;
    private const int PowerPeriods = 200, NoisePeriods = 1000;
    private const double LossAlarm = 14;

    private readonly BitSynchroniser bits = new(lockNumber);
    private double start = signal.Start, cycles = signal.Cycles, noisePower = signal.NoisePower, lastMagnitude = double.NaN, doubt;
    private double codeByCarrier, codeByLoop;
    private long periods;

    public int Prn => signal.Replica.Prn;

    public double Hz { get; private set; } = signal.Hz;

    public double Power { get; private set; } = signal.Power;

    public bool Lost { get; private set; }

    /// <summary>Whether it has only just been found, and a signal found after it could have made it.</summary>
    public bool IsGhostOf(CaSignal other) => periods == 0 && signal.IsGhostOf(other.Power, other.Hz);

    /// <summary>How long ago whole code periods may have been lost, once the bit edges show that they were.</summary>
    public double? PeriodsLostSecondsAgo => (periods - bits.MovedSincePeriod) * Period;

    /// <summary>
    /// Whether the code has run with the carrier (1) or against it, as in a mirrored band (−1); 0 until it has run far enough to tell.
    /// </summary>
    public int Sense
    {
        get
        {
            double chips = codeByCarrier * CaCode.ChipHz / signal.Replica.RateHz;
            return Math.Abs(chips) < 0.4 ? 0 : codeByLoop / codeByCarrier < -0.8 ? -1 : 1;
        }
    }

    /// <summary>
    /// Tracks the code periods whose middles lie in a frame, and adds what it measured to the frame. The samples begin with the frame's.
    /// </summary>
    /// <param name="samples">The frame's samples, and those after it.</param>
    /// <param name="first">Where in them the frame starts.</param>
    /// <param name="length">The frame's length.</param>
    /// <param name="middle">The frame's middle, from its start.</param>
    /// <param name="frame">The frame.</param>
    public void Track(Planes samples, int first, int length, double middle, ToneFrame frame)
    {
        Replica replica = signal.Replica;
        double origin = cycles, phases = 0, positions = 0;
        int count = 0;
        while (!Lost && start + replica.PeriodSamples / 2 < length && first + start + replica.PeriodSamples + 1 < samples.Length)
        {
            CodePeriod period = replica.Correlate(samples, first + start, cycles, Hz);
            Complex prompt = period.Prompt;
            double error = Math.Atan(prompt.Imaginary / prompt.Real) / Math.Tau;
            Watch(prompt);
            if (Lost)
            {
                return;
            }

            phases += cycles - origin + error;
            positions += start + replica.PeriodSamples / 2;
            count++;
            bits.Add(prompt, ++periods, frame.Bits);
            Advance(error, period.Lateness);
        }

        if (count > 0)
        {
            double phase = origin + phases / count + Hz * (middle - positions / count) / replica.RateHz;
            double code = periods + (middle - start) / replica.PeriodAt(Hz);
            frame.Civil.Add(new CaMeasurement(Prn, lockNumber, new NcoState(phase, Hz), code, Power / noisePower / Period));
        }

        start -= length;
    }

    /// <summary>
    /// I² − Q² is the signal's power while the carrier is held, zero without a signal, and negative on the way into a slip. A cumulative
    /// test on it ends the lock within a few periods of either.
    /// </summary>
    private void Watch(Complex prompt)
    {
        double held = (prompt.Real * prompt.Real - prompt.Imaginary * prompt.Imaginary) / noisePower;
        doubt = Math.Max(0, doubt + Math.Clamp(0.3 * Power / noisePower, 0.6, 3) - Math.Max(held, -5));
        Lost = !(doubt < LossAlarm) || prompt.Real == 0;

        // The magnitude's steps hold the noise and nothing of the clock or the bits.
        double magnitude = Math.Sqrt(prompt.Power()), step = magnitude - lastMagnitude;
        noisePower += double.IsNaN(step) ? 0 : (step * step - noisePower) / Math.Min(periods + PowerPeriods, NoisePeriods);
        Power += (prompt.Power() - noisePower - Power) / PowerPeriods;
        lastMagnitude = magnitude;
    }

    private void Advance(double error, double lateness)
    {
        Replica replica = signal.Replica;
        double gain = Math.Clamp(Math.Sqrt(2 * ClockWander * Period * Math.Max(Power, 0) / noisePower), NarrowestGain, WidestGain);
        double length = replica.PeriodAt(Hz + gain * error / Period);
        double correction = Math.Clamp(lateness / Math.Max(Power, noisePower), -2, 2) / Math.Clamp(
            periods / 4, FirstCodePeriods, MostCodePeriods);
        cycles += Hz * (length + correction) / replica.RateHz + gain * error;
        Hz += FrequencyGainHz * error;
        start += length + correction;
        codeByCarrier += length - replica.PeriodSamples;
        codeByLoop += correction;
    }
}
