using System.Numerics;
using System.Runtime.InteropServices;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.SemiCodeless;
using MathNet.Numerics;

namespace CodelessSdr.Simulation;

/// <summary>What the second pass would find in a frame's samples, worked out for each replica when it is asked for.</summary>
internal sealed class FastCodes(FastModel model) : ICodeCorrelator
{
    /// <summary>From this signal-to-noise ratio the real correlator takes a frame's phase from the frame itself.</summary>
    private const double OwnPhaseSnr = 15;

    public List<FastSignal> Signals { get; } = [];

    public void Correlate(ReadOnlySpan<Replica> replicas, Span<PSums> sums)
    {
        int intervals = (int)(model.FrameSeconds * WIntervals.RateHz);
        for (int i = 0; i < replicas.Length; i++)
        {
            Replica replica = replicas[i];
            FastSignal signal = Find(replica.Satellite);
            double l1Late = Late(signal, signal.P1, replica, SatelliteTime.WeekMilliseconds);
            double l2Late = Late(signal, signal.P2, replica, SatelliteTime.WeekMilliseconds) - replica.DelaySeconds;
            double real = signal.RealPCode ? 1 : 0;
            Correlations first = Correlate(model.PShape, l1Late, real * Amplitude(signal.P1) * Turn(signal.P1.Carrier - replica.L1).Real);
            Complex l2 = real * Amplitude(signal.P2) * Turn(signal.P2.Carrier - replica.L2);
            Correlations second = Correlate(model.PShape, l2Late, l2.Real);
            IntervalSums means = Products(first, second, l2.Imaginary * model.PShape.At(l2Late).Prompt, 1 / Math.Sqrt(intervals / 2.0));
            Complex plain = CodelessProducts(replica);
            double beside = model.PShape.NoiseAlike * plain.Real;

            // The codeless product has a peak of its own, against the delay between the bands.
            double slope = plain.Real * model.PShape.At(signal.P2.DelaySeconds - signal.P1.DelaySeconds - replica.DelaySeconds).Difference
                / model.PShape.Top;
            means += default(IntervalSums) with
            {
                I1I2 = plain.Real,
                I1Q2 = plain.Imaginary,
                I2S1 = beside,
                I1S2 = beside,
                I1D2 = slope,
                I2D1 = -slope,
            };
            sums[i] = new PSums(means, intervals, 0, 0);
        }
    }

    public void Correlate(ReadOnlySpan<Replica> replicas, Span<OpenSums> sums)
    {
        // Replicas along one peak have nearly the same noise.
        double shared = model.Noise(1)[0].Real;
        for (int i = 0; i < replicas.Length; i++)
        {
            FastSignal signal = Find(replicas[i].Satellite);
            sums[i] = replicas[i].Step == SearchStep.Done ? Track(signal, replicas[i]) : Search(signal, replicas[i], shared);
        }
    }

    public void Dispose()
    {
        Signals.Clear();
        model.Return(this);
    }

    /// <summary>The P code's amplitude over one W interval, where the noise has unit variance, before the front end's filter.</summary>
    private static double Amplitude(FastCode code) => Math.Sqrt(2 * code.Cn0Hz / WIntervals.RateHz);

    private static Correlations Correlate(FastCodeShape shape, double lateSeconds, double amplitude)
    {
        (double prompt, double difference, double sum) = shape.At(lateSeconds);
        return new Correlations(amplitude * prompt, amplitude * difference, amplitude * sum);
    }

    private static CodeSums Noisy(FastCodeShape shape, double lateSeconds, double amplitude, double promptNoise, Complex noise)
    {
        Correlations clean = Correlate(shape, lateSeconds, amplitude);
        return new CodeSums(
            clean.I + promptNoise, clean.D + shape.DifferenceNoise * noise.Real,
            clean.S + shape.NoiseAlike * promptNoise + shape.SumNoise * noise.Imaginary, 0);
    }

    /// <summary>A signal's power with that of noise in each millisecond, given a Gaussian number of variance one half.</summary>
    private CodePower Power(double snr, double noise)
    {
        int parts = (int)(model.FrameSeconds / Signal.Millisecond);
        return new CodePower(Math.Max(0, snr + parts + noise * Math.Sqrt(2 * (parts + 2 * snr))), parts);
    }

    private FastSignal Find(SatelliteId satellite)
    {
        foreach (ref FastSignal signal in CollectionsMarshal.AsSpan(Signals))
        {
            if (signal.Satellite == satellite)
            {
                return signal;
            }
        }

        return default;
    }

    private Complex Turn(NcoState apart) => Oscillator.Phasor(apart.Cycles) * Trig.Sinc(apart.Hz * model.FrameSeconds);

    /// <summary>How much later than a replica on L1 a code with some period is.</summary>
    private double Late(in FastSignal signal, in FastCode code, in Replica replica, long periodMilliseconds)
    {
        double whole = Math.Floor(signal.Seconds * 1000);
        double milliseconds = Math.IEEERemainder(replica.Millisecond - model.StartMilliseconds - whole, periodMilliseconds);
        double late = milliseconds / 1000 + replica.Seconds - (signal.Seconds - whole / 1000) + code.DelaySeconds;
        return late - Math.Round(late * 1000 / periodMilliseconds) * periodMilliseconds / 1000;
    }

    private OpenSums Search(in FastSignal signal, in Replica replica, double sharedNoise)
    {
        (OpenSignal first, OpenSignal second, _) = replica.Pair;
        ReadOnlySpan<Complex> noise = model.Noise(2);
        FastCodeShape shape = model.ShapeOf(second);
        double firstPrompt = model.ShapeOf(first).At(Late(signal, signal.First, replica, first.ShortMilliseconds)).Prompt;
        double shortPrompt = shape.At(Late(signal, signal.Second, replica, second.ShortMilliseconds) - replica.DelaySeconds).Prompt;
        double longPrompt = shape.At(Late(signal, signal.Second, replica, second.LongMilliseconds) - replica.DelaySeconds).Prompt;
        double secondSnr = signal.Second.Cn0Hz * model.FrameSeconds / second.Slots;
        bool onPeak = replica.Step == SearchStep.Peaks;
        return new OpenSums(
            Power(signal.First.Cn0Hz * model.FrameSeconds * firstPrompt * firstPrompt, onPeak ? sharedNoise : noise[0].Real),
            Power(secondSnr * shortPrompt * shortPrompt, onPeak ? sharedNoise : noise[0].Imaginary),
            Math.Sqrt(secondSnr) * longPrompt * Turn(signal.Second.Carrier - replica.L2) + noise[1],
            default);
    }

    private OpenSums Track(in FastSignal signal, in Replica replica)
    {
        (OpenSignal first, OpenSignal second, _) = replica.Pair;
        ReadOnlySpan<Complex> noise = model.Noise(4);
        FastCodeShape shape = model.ShapeOf(second);
        double l1Late = Late(signal, signal.First, replica, first.ShortMilliseconds);
        double l2Late = Late(signal, signal.Second, replica, second.LongMilliseconds) - replica.DelaySeconds;
        Complex l2 = Math.Sqrt(signal.Second.Cn0Hz * model.FrameSeconds) * Turn(signal.Second.Carrier - replica.L2);
        double l2Prompt = shape.At(l2Late).Prompt;

        // A strong frame's code is measured against its own phase, which a fade may have turned from the replica's.
        bool ownPhase = (l2 * l2Prompt).Power() > OwnPhaseSnr;
        var pair = new PairSums(
            l2 * l2Prompt + noise[0],
            Noisy(model.ShapeOf(first), l1Late, Math.Sqrt(signal.First.Cn0Hz * model.FrameSeconds), noise[1].Real, noise[2]),
            Noisy(shape, l2Late, ownPhase ? l2.Magnitude : l2.Real, noise[0].Real, noise[3]));
        return default(OpenSums) with { Pair = pair };
    }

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
        foreach (ref FastSignal signal in CollectionsMarshal.AsSpan(Signals))
        {
            NcoState l1 = signal.P1.Carrier - replica.L1;
            NcoState l2 = signal.P2.Carrier - replica.L2;
            if (Math.Abs(l2.Hz - l1.Hz) * model.FrameSeconds < 1)
            {
                total += Amplitude(signal.P1) * Amplitude(signal.P2) * (Turn(l2 + l1) + Turn(l2 - l1)) / 2;
            }
        }

        return total * WIntervals.RateHz / Signal.ChipHz;
    }

    private readonly record struct Correlations(double I, double D, double S);
}
