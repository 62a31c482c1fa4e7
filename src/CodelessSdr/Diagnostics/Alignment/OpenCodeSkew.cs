using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using FftFlat;

namespace CodelessSdr.Diagnostics.Alignment;

/// <summary>
/// Finds the skew from one satellite's open codes, which works at the strengths of a real sky. The navigation message has given the time
/// of the signal on L1. On L2, the CM code gives it modulo 20 ms and the CL code modulo 1.5 s. The skew is the difference.
/// </summary>
/// <param name="snapshot">The samples.</param>
/// <param name="sighting">The satellite on L1 at the first of them, to within a few chips.</param>
internal sealed class OpenCodeSkew(Snapshot snapshot, TransmitTime sighting)
{
    private const double CmSeconds = L2cCode.ModerateLength / L2cCode.ChipHz, ClSeconds = L2cCode.LongLength / L2cCode.ChipHz;
    private const int CmPeriodsInCl = L2cCode.LongLength / L2cCode.ModerateLength;

    /// <summary>CM is searched in half chips of the multiplexed code, four to each CM chip, with an FFT that holds two periods.</summary>
    private const int CellsPerChip = 4, CmCells = CellsPerChip * L2cCode.ModerateLength, FftLength = 1 << 17;

    /// <summary>
    /// How far L2 may lie from the Doppler that L1 predicts. An RTL-SDR's synthesizer rounds by up to 220 Hz on each band.
    /// </summary>
    private const double LoReachHz = 600;

    /// <summary>
    /// Peak power over noise power. Noise passes the first in one CM search of 8, and the second in one CL search of 10⁵.
    /// </summary>
    private const double CmThreshold = 16, ClThreshold = 16;

    /// <summary>The codes are timed over blocks of whole chips and C/A periods, in which 30 Hz of Doppler error costs 0.2 dB.</summary>
    private const int BlocksPerBit = 5, Blocks = 100;
    private const double BlockSeconds = CmSeconds / BlocksPerBit;

    /// <summary>Delays are tried in eighths of a chip, and the early-late discriminator has a spacing of half a chip.</summary>
    private const int StepsPerChip = 8, HalfSpacingSteps = 2;

    /// <summary>How far the code may lie from its prediction: on L1 after seconds of extrapolation, and on L2 after the search.</summary>
    private const int L1ReachChips = 3, L2ReachChips = 1;

    /// <summary>The timed peak must be this many times the noise power. The mean of 100 blocks of noise scatters by a tenth.</summary>
    private const double TimingThreshold = 3;

    /// <summary>Samples per second of the satellite's time.</summary>
    private readonly double samplesPerSecond = snapshot.RateHz / (1 + sighting.DopplerHz / Signal.L1Hz);

    /// <summary>
    /// How many samples later L2 lies than L1, the ionosphere's delay included, and how far L2's carrier lies above 120/154 of L1's.
    /// Null if either code is not found.
    /// </summary>
    public (double Samples, double L2ExcessHz)? Find()
    {
        const double L2PerL1 = Signal.L2Hz / Signal.L1Hz;
        double l1Start = Math.Ceiling(sighting.SentSeconds / CmSeconds + 0.5) * CmSeconds;
        sbyte[] ca = [.. Enumerable.Repeat(CaCode.Description.Waveform(sighting.Satellite), CaCode.PeriodsPerBit / BlocksPerBit).SelectMany(code => code)];
        if (FindCm(sighting.DopplerHz * L2PerL1) is not var (cmSample, l2Hz) || FindCl(cmSample, l2Hz) is not { } period)
        {
            return null;
        }

        // CL's chips follow CM's, so they begin one chip of the multiplexed code later.
        int chipsPerBlock = L2cCode.ModerateLength / BlocksPerBit;
        double chipSamples = samplesPerSecond / CaCode.ChipHz;
        sbyte[] Cl(int block) => ClChips((period * BlocksPerBit + block) * chipsPerBlock, chipsPerBlock);
        if (Time(0, (l1Start - sighting.SentSeconds) * samplesPerSecond, sighting.DopplerHz, L1ReachChips, _ => ca) is not { } l1
            || Time(1, cmSample + chipSamples, l2Hz, L2ReachChips, Cl) is not { } l2)
        {
            return null;
        }

        // Both are carried to the instant that left the satellite at l1Start, by the nearest period of CL.
        double raw = l2.Sample - chipSamples - l1.Sample - (period * CmSeconds - l1Start % ClSeconds) * samplesPerSecond;
        return (Math.IEEERemainder(raw, ClSeconds * samplesPerSecond), l2.Hz - l1.Hz * L2PerL1);
    }

    /// <summary>A parallel code-phase search: where a period of CM starts, and at which Doppler.</summary>
    private (double Sample, double Hz)? FindCm(double predictedHz)
    {
        const double FirstSample = 1000;
        double cellSamples = samplesPerSecond / (CellsPerChip * L2cCode.ChipHz), binHz = snapshot.RateHz / cellSamples / FftLength;
        var integrator = new ChipIntegrator(snapshot, 1);
        integrator.Load(FirstSample, 2 * CmCells * cellSamples, predictedHz);
        (Complex[] signal, Complex[] code, Complex[] work) = (new Complex[FftLength], new Complex[FftLength], new Complex[FftLength]);
        for (int cell = 0; cell < 2 * CmCells; cell++)
        {
            signal[cell] = integrator.Between(FirstSample + cell * cellSamples, FirstSample + (cell + 1) * cellSamples);
            code[cell] = cell < CmCells && cell % CellsPerChip < CellsPerChip / 2
                ? PackedBits.Chip(L2cCode.Moderate.Bits(sighting.Satellite), cell / CellsPerChip)
                : 0;
        }

        var fft = new FastFourierTransform(FftLength);
        fft.Forward(signal);
        fft.Forward(code);
        (double Ratio, int Cell, int Bin) best = default;

        // Bins of 31 Hz lose at most 1.4 dB over 20 ms.
        for (int bin = -2 * (int)(LoReachHz / binHz / 2); bin * binHz <= LoReachHz; bin += 2)
        {
            for (int k = 0; k < FftLength; k++)
            {
                work[k] = signal[(k + bin) & (FftLength - 1)] * Complex.Conjugate(code[k]);
            }

            fft.Inverse(work);
            (double total, double most, int at) = (0, 0, 0);
            for (int cell = 0; cell < CmCells; cell++)
            {
                double power = work[cell].Power();
                (total, most, at) = power > most ? (total + power, power, cell) : (total + power, most, at);
            }

            best = most * CmCells > best.Ratio * total ? (most * CmCells / total, at, bin) : best;
        }

        return best.Ratio > CmThreshold ? (FirstSample + best.Cell * cellSamples, predictedHz + best.Bin * binHz) : null;
    }

    /// <summary>Which of the 75 periods of CM within CL starts at a sample.</summary>
    private int? FindCl(double cmSample, double dopplerHz)
    {
        double chipSamples = samplesPerSecond / CaCode.ChipHz;
        var integrator = new ChipIntegrator(snapshot, 1);
        double[] powers = new double[CmPeriodsInCl];
        integrator.Load(cmSample, CmSeconds * samplesPerSecond, dopplerHz);
        for (int period = 0; period < powers.Length; period++)
        {
            sbyte[] chips = ClChips(period * L2cCode.ModerateLength, L2cCode.ModerateLength);
            powers[period] = integrator.Correlate(chips, cmSample + chipSamples, 2 * chipSamples, chipSamples).Power();
        }

        double most = powers.Max();
        return most > ClThreshold * (powers.Sum() - most) / (powers.Length - 1) ? Array.IndexOf(powers, most) : null;
    }

    private sbyte[] ClChips(int first, int count)
    {
        ReadOnlySpan<ulong> code = L2cCode.Long.Bits(sighting.Satellite);
        var chips = new sbyte[count];
        for (int k = 0; k < count; k++)
        {
            chips[k] = (sbyte)PackedBits.Chip(code, (first + k) % L2cCode.LongLength);
        }

        return chips;
    }

    /// <summary>
    /// Refines where a code starts, by the zero of the early-minus-late power, and its Doppler, by the turn of the prompt from block to
    /// block. The first block starts on the edge of a data bit.
    /// </summary>
    private (double Sample, double Hz)? Time(int band, double sample, double dopplerHz, int reachChips, Func<int, sbyte[]> chipsOfBlock)
    {
        double chipSamples = samplesPerSecond / CaCode.ChipHz, blockSamples = BlockSeconds * samplesPerSecond;
        int reach = (reachChips + 1) * StepsPerChip;
        var integrator = new ChipIntegrator(snapshot, band);
        (double[] powers, Complex[] turns, Complex[] last) =
            (new double[2 * reach + 1], new Complex[2 * reach + 1], new Complex[2 * reach + 1]);
        for (int block = 0; block < Blocks; block++)
        {
            sbyte[] chips = chipsOfBlock(block);
            double first = sample + block * blockSamples - (reachChips + 1) * chipSamples;
            integrator.Load(first, blockSamples + 2 * (reachChips + 1) * chipSamples, dopplerHz);
            for (int step = 0; step < powers.Length; step++)
            {
                Complex now =
                    integrator.Correlate(chips, first + step * chipSamples / StepsPerChip, blockSamples / chips.Length, chipSamples);
                powers[step] += now.Power();
                turns[step] += block % BlocksPerBit == 0 ? 0 : now * Complex.Conjugate(last[step]);
                last[step] = now;
            }
        }

        int top = Array.IndexOf(powers, powers.Max());
        if (powers[top] < TimingThreshold * powers.Min() || Math.Abs(top - reach) > reachChips * StepsPerChip)
        {
            return null;
        }

        double EarlyMinusLate(int step) => powers[step - HalfSpacingSteps] - powers[step + HalfSpacingSteps];
        int below = EarlyMinusLate(top) > 0 ? top - 1 : top;
        double zero = below + EarlyMinusLate(below) / (EarlyMinusLate(below) - EarlyMinusLate(below + 1));
        return (sample + (zero - reach) * chipSamples / StepsPerChip, dopplerHz + turns[top].Phase / Math.Tau / BlockSeconds);
    }
}
