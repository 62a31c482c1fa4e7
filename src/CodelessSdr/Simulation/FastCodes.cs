using System.Numerics;
using System.Runtime.InteropServices;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.SemiCodeless;
using MathNet.Numerics;

namespace CodelessSdr.Simulation;

/// <summary>One satellite's codes and P carriers at a frame's middle.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="SentSeconds">Its time in the signal on L1, from the scenario's start.</param>
/// <param name="L1">The P carrier on L1.</param>
/// <param name="L2">The P carrier on L2.</param>
/// <param name="State">Its delays and strengths.</param>
/// <param name="Sends">What it sends.</param>
internal readonly record struct FastSignal(
    SatelliteId Satellite, double SentSeconds, NcoState L1, NcoState L2, SatelliteState State, Transmission Sends);

/// <summary>A code's correlation with its band-limited replica, against the time between them, and the noise at three such times.</summary>
internal sealed class FastCodeShape
{
    private readonly TabulatedFunction peak;
    private readonly double spacing, scale;

    /// <param name="signal">The open signal, or null for the P code.</param>
    /// <param name="rateHz">The samples' rate.</param>
    /// <param name="filter">The front end.</param>
    public FastCodeShape(OpenSignal? signal, double rateHz, FrontEndFilter filter)
    {
        double Flat(double seconds) =>
            signal is null ? ChipGrid.Correlation(Signal.ChipHz, rateHz, seconds) : CorrelatorShape.Correlation(signal, rateHz, seconds);
        double elementHz = signal?.ElementHz ?? Signal.ChipHz;
        double Density(double hz) => Math.Pow(Trig.Sinc(hz / elementHz), 2) * filter.Gain(hz) / elementHz
            * (signal?.Modulation == Modulation.Boc ? 2 * Math.Pow(double.SinPi(hz / elementHz), 2) : 1);
        double band = Math.Min(rateHz, 2 * Signal.ChipHz);
        double noise = Flat(0);
        peak = TabulatedFunction.FromSpectrum(Density, band, Math.Max(8 / band, signal is null ? 0 : 4 / elementHz));
        spacing = ChipGrid.SpacingSeconds(Signal.ChipHz, rateHz);
        scale = 1 / Math.Sqrt(noise);
        double far = Flat(2 * spacing) / noise;
        NoiseAlike = 2 * Flat(spacing) / noise;
        DifferenceNoise = Math.Sqrt(2 - 2 * far);
        SumNoise = Math.Sqrt(Math.Max(2 + 2 * far - NoiseAlike * NoiseAlike, 0));
    }

    /// <summary>The RMS noise in late less early, over that in prompt.</summary>
    public double DifferenceNoise { get; }

    /// <summary>Early plus late has this times prompt's noise, and <see cref="SumNoise"/> of its own.</summary>
    public double NoiseAlike { get; }

    public double SumNoise { get; }

    /// <summary>Prompt, late less early, and early plus late, for a code of unit amplitude that lies some time after the replica.</summary>
    public (double Prompt, double Difference, double Sum) At(double seconds)
    {
        double early = peak.At(seconds + spacing) * scale, late = peak.At(seconds - spacing) * scale;
        return (peak.At(seconds) * scale, late - early, late + early);
    }
}

/// <summary>What the second pass would find in a frame's samples, worked out for each replica when it is asked for.</summary>
internal sealed class FastCodes(FastModel model, List<FastSignal> signals) : ICodeCorrelator
{
    public void Correlate(ReadOnlySpan<Replica> replicas, Span<PSums> sums)
    {
        int intervals = (int)(model.FrameSeconds * WIntervals.RateHz);
        for (int i = 0; i < replicas.Length; i++)
        {
            Replica replica = replicas[i];
            FastSignal signal = Find(replica.Satellite);
            (double l1Late, double l2Late) = CodeErrors(signal, replica, SatelliteTime.WeekMilliseconds);
            double real = signal.Sends.PCode == PCodeKind.Random ? 0 : 1;
            Correlations first = Correlate(model.PShape, l1Late, real * Amplitude(signal.State.L1) * Turn(signal.L1 - replica.L1).Real);
            Complex l2 = real * Amplitude(signal.State.L2) * Turn(signal.L2 - replica.L2);
            Correlations second = Correlate(model.PShape, l2Late, l2.Real);
            IntervalSums means = Products(first, second, l2.Imaginary * model.PShape.At(l2Late).Prompt, 1 / Math.Sqrt(intervals / 2.0));
            Complex plain = CodelessProducts(replica);
            double beside = model.PShape.NoiseAlike * plain.Real;
            means += default(IntervalSums) with { I1I2 = plain.Real, I1Q2 = plain.Imaginary, I2S1 = beside, I1S2 = beside };
            sums[i] = new PSums(means, intervals, 0, 0);
        }
    }

    public void Correlate(ReadOnlySpan<Replica> replicas, Span<OpenSums> sums)
    {
        var quadrature = new NcoState(Replica.QuadratureCycles, 0);

        // Replicas along one peak have nearly the same noise.
        double shared = model.Noise(1)[0].Real;
        for (int i = 0; i < replicas.Length; i++)
        {
            Replica replica = replicas[i];
            FastSignal signal = Find(replica.Satellite);
            ReadOnlySpan<Complex> noise = model.Noise(7);
            (double l1Late, double l2Late) = CodeErrors(signal, replica, replica.Pair.Second.LongMilliseconds);
            double l1Amplitude = Math.Sqrt(signal.State.L1.OpenCn0Hz * model.FrameSeconds);
            Complex l2 = Math.Sqrt(signal.Sends.CaOnL2 ? 0 : signal.State.L2.OpenCn0Hz * model.FrameSeconds)
                * Turn(signal.L2 - quadrature - replica.L2);
            double prompt = model.OpenShape.At(l2Late).Prompt;
            double shortPrompt = model.OpenShape.At(CodeErrors(signal, replica, replica.Pair.Second.ShortMilliseconds).L2).Prompt;
            double l1Prompt = model.OpenShape.At(CodeErrors(signal, replica, replica.Pair.First.ShortMilliseconds).L1).Prompt;
            double shortPower = signal.Sends.CaOnL2 ? 0 : signal.State.L2.OpenCn0Hz * model.FrameSeconds / replica.Pair.Second.Slots;
            sums[i] = new OpenSums(
                Power(Math.Pow(l1Amplitude * l1Prompt, 2), replica.Step == SearchStep.Peaks ? shared : noise[1].Real),
                Power(shortPower * shortPrompt * shortPrompt, replica.Step == SearchStep.Peaks ? shared : noise[2].Real),
                l2 * prompt / Math.Sqrt(2) + noise[0],
                new PairSums(
                    l2 * prompt + noise[3], Noisy(Correlate(model.OpenShape, l1Late, l1Amplitude), noise[4].Real, noise[5]),
                    Noisy(Correlate(model.OpenShape, l2Late, l2.Real), noise[3].Real, noise[6])));
        }
    }

    public void Dispose()
    {
    }

    /// <summary>The P code's amplitude over one W interval, where the noise has unit variance, before the front end's filter.</summary>
    private static double Amplitude(BandSignal band) => Math.Sqrt(2 * band.PCn0Hz / WIntervals.RateHz);

    private static Correlations Correlate(FastCodeShape shape, double lateSeconds, double amplitude)
    {
        (double prompt, double difference, double sum) = shape.At(lateSeconds);
        return new Correlations(amplitude * prompt, amplitude * difference, amplitude * sum);
    }

    /// <summary>A signal's power with that of noise in each millisecond, given a Gaussian number of variance one half.</summary>
    private CodePower Power(double snr, double noise)
    {
        int parts = (int)(model.FrameSeconds / Signal.Millisecond);
        return new CodePower(Math.Max(0, snr + parts + noise * Math.Sqrt(2 * (parts + 2 * snr))), parts);
    }

    private FastSignal Find(SatelliteId satellite) => signals.Find(signal => signal.Satellite == satellite);

    private Complex Turn(NcoState apart) => Oscillator.Phasor(apart.Cycles) * Trig.Sinc(apart.Hz * model.FrameSeconds);

    /// <summary>How much later than a replica each band's code is, for a code with some period.</summary>
    private (double L1, double L2) CodeErrors(FastSignal signal, Replica replica, long periodMilliseconds)
    {
        double whole = Math.Floor(signal.SentSeconds * 1000), milliseconds = replica.Millisecond - model.StartMilliseconds - whole;
        double l1 = Math.IEEERemainder(milliseconds, periodMilliseconds) / 1000 + replica.Seconds - (signal.SentSeconds - whole / 1000);
        return (l1, l1 + signal.State.GroupDelaySeconds(Band.L2) - signal.State.GroupDelaySeconds(Band.L1)
            - replica.DelaySeconds);
    }

    private CodeSums Noisy(Correlations band, double promptNoise, Complex noise) => new(
        band.I + promptNoise, band.D + model.OpenShape.DifferenceNoise * noise.Real,
        band.S + model.OpenShape.NoiseAlike * promptNoise + model.OpenShape.SumNoise * noise.Imaginary, 0);

    /// <summary>
    /// The mean of a product of two noisy sums is the product of their signals, each signal times the other's noise, and the noises'
    /// product. The second kind is shared between the products that have a factor in common.
    /// </summary>
    private IntervalSums Products(Correlations l1, Correlations l2, double q2, double scale)
    {
        ReadOnlySpan<double> n = MemoryMarshal.Cast<Complex, double>(model.Noise(9));
        (FastCodeShape shape, double u1, double u2) = (model.PShape, n[0] * scale, n[1] * scale);
        double uq = n[2] * scale, ud1 = n[3] * scale * shape.DifferenceNoise, ud2 = n[4] * scale * shape.DifferenceNoise;
        double cross = l1.I * u2 + l2.I * u1 + n[5] * scale, slope = scale * shape.DifferenceNoise, own = scale * shape.SumNoise;
        return new IntervalSums(
            I1I2: l1.I * l2.I + cross,
            I1Q2: l1.I * (q2 + uq) + q2 * u1 + n[6] * scale,
            I2Q2: l2.I * (q2 + uq) + q2 * u2 + n[7] * scale,
            I1I1: 1 + l1.I * (l1.I + 2 * u1) + 2 * n[8] * scale,
            Q1Q1: 1,
            I2I2: 1 + l2.I * (l2.I + 2 * u2) + 2 * n[9] * scale,
            Q2Q2: 1,
            I1D1: l1.I * (l1.D + ud1) + n[10] * slope,
            I2D1: l2.I * (l1.D + ud1) + n[11] * slope,
            I1D2: l1.I * (l2.D + ud2) + n[12] * slope,
            I2D2: l2.I * (l2.D + ud2) + n[13] * slope,
            I2S1: l2.I * l1.S + shape.NoiseAlike * cross + n[14] * own,
            I1S2: l1.I * l2.S + shape.NoiseAlike * cross + n[15] * own);
    }

    /// <summary>
    /// What every satellite near the replica's Doppler adds whatever the code, because each chip is multiplied by itself.
    /// </summary>
    private Complex CodelessProducts(Replica replica)
    {
        Complex total = 0;
        foreach (FastSignal signal in signals)
        {
            NcoState l1 = signal.L1 - replica.L1, l2 = signal.L2 - replica.L2;
            if (Math.Abs(l2.Hz - l1.Hz) * model.FrameSeconds < 1)
            {
                total += Amplitude(signal.State.L1) * Amplitude(signal.State.L2) * (Turn(l2 + l1) + Turn(l2 - l1)) / 2;
            }
        }

        return total * WIntervals.RateHz / Signal.ChipHz;
    }

    private readonly record struct Correlations(double I, double D, double S);
}
