using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using MathNet.Numerics;

namespace CodelessSdr.Simulation;

/// <summary>One satellite's part in the products over one frame.</summary>
/// <param name="Sum">The sum tone.</param>
/// <param name="Difference">The difference tone.</param>
/// <param name="ChipClock">Minus the chip rate times the mean of the two group delays.</param>
/// <param name="Amplitude">The tones' amplitude before the front end's filter.</param>
/// <param name="DelaySeconds">Where they peak over lag.</param>
internal readonly record struct FastTones(NcoState Sum, NcoState Difference, NcoState ChipClock, double Amplitude, double DelaySeconds)
{
    /// <summary>A tone is left out beyond this many cycles per frame from the steering, once it leaks in at a share of the noise.</summary>
    private const double FarCycles = 8, LeastLeakage = 0.1;

    public static FastTones Of(in FastSignal signal, double rateHz) => new(
        signal.P1.Carrier + signal.P2.Carrier,
        signal.P1.Carrier - signal.P2.Carrier,
        new NcoState(-(signal.P1.DelaySeconds + signal.P2.DelaySeconds) / 2, -signal.DelayRate) * Signal.ChipHz,
        Math.Sqrt(signal.P1.Cn0Hz * signal.P2.Cn0Hz) / rateHz,
        signal.P2.DelaySeconds - signal.P1.DelaySeconds);

    /// <summary>The mean over a frame of a tone of this amplitude, given against the steering.</summary>
    public Complex Mean(NcoState apart, FastModel model) =>
        Math.Abs(apart.Hz) * model.FrameSeconds > Math.Max(FarCycles, Amplitude / (Math.PI * LeastLeakage * model.LagNoise))
            ? 0
            : Amplitude * Trig.Sinc(apart.Hz * model.FrameSeconds) * Oscillator.Phasor(apart.Cycles);
}

/// <summary>Products that work out each integral when it is asked for, with fresh noise.</summary>
internal sealed class FastProducts(FastModel model) : ToneProducts
{
    public List<FastTones> Tones { get; } = [];

    public override void Integrate(Tone tone, Line line, NcoState steering, Span<Complex> lags)
    {
        TensorPrimitives.Multiply(
            MemoryMarshal.Cast<Complex, double>(model.Noise(lags.Length)), model.LagNoise, MemoryMarshal.Cast<Complex, double>(lags));
        int side = line == Line.Centre ? 0 : line == Line.Upper ? 1 : -1;
        foreach (ref FastTones one in CollectionsMarshal.AsSpan(Tones))
        {
            Complex mean = one.Mean((tone == Tone.Sum ? one.Sum : one.Difference) + one.ChipClock * side - steering, model);
            for (int k = 0; k < lags.Length && mean != 0; k++)
            {
                // A chip's middle is half a cycle of the chip clock after its edge, and comes half as much earlier as the lag is later.
                double lag = model.Lags.Seconds(k);
                lags[k] += side == 0
                    ? mean * model.Shape.Peak.At(lag - one.DelaySeconds)
                    : mean * model.Shape.ChipLine.At(lag - one.DelaySeconds) * Oscillator.Phasor(0.5 + side * Signal.ChipHz * lag / 2);
            }
        }
    }

    public override DelayBins Bins()
    {
        FastBins delayBins = model.RentBins();
        delayBins.Tones.Clear();
        delayBins.Tones.AddRange(Tones);
        return delayBins;
    }

    public override void Dispose()
    {
        Tones.Clear();
        model.Return(this);
    }
}

/// <summary>The delay bins of a <see cref="FastProducts"/>.</summary>
internal sealed class FastBins(FastModel model) : DelayBins
{
    public List<FastTones> Tones { get; } = [];

    public override void ReadSum(int delayBin, Span<Complex> samples) => Read(Tone.Sum, delayBin, samples[..SumSamples]);

    public override void ReadDifference(int delayBin, Span<Complex> samples) =>
        Read(Tone.Difference, delayBin, samples[..DifferenceSamples]);

    public override Complex IntegrateSum(int delayBin, NcoState steering)
    {
        Complex total = model.Noise(1)[0] * NoiseIn(delayBin);
        foreach (FastTones one in Tones)
        {
            Complex mean = one.Mean(one.Sum - steering, model);
            total += mean == 0 ? 0 : mean * GainIn(delayBin, one);
        }

        return total;
    }

    public override void Dispose() => model.Return(this);

    private double NoiseIn(int delayBin) => model.LagNoise * TensorPrimitives.Norm<double>(model.Lags.BinWeights[delayBin]);

    private double GainIn(int delayBin, FastTones one) =>
        model.Lags.Weigh(model.Lags.BinWeights[delayBin], model.Shape.Peak, one.DelaySeconds);

    private void Read(Tone tone, int delayBin, Span<Complex> samples)
    {
        TensorPrimitives.Multiply(
            MemoryMarshal.Cast<Complex, double>(model.Noise(samples.Length)), NoiseIn(delayBin) * Math.Sqrt(samples.Length),
                MemoryMarshal.Cast<Complex, double>(samples));
        foreach (FastTones one in Tones)
        {
            (double cycles, double hz) = tone == Tone.Sum ? one.Sum : one.Difference;
            double step = hz * model.FrameSeconds / samples.Length, gain = Math.Abs(step) < 0.5 ? GainIn(delayBin, one) : 0;
            Complex value = one.Amplitude * gain * Oscillator.Phasor(cycles - step * (samples.Length - 1) / 2),
                turn = Oscillator.Phasor(step);
            for (int n = 0; n < samples.Length && gain != 0; n++, value *= turn)
            {
                samples[n] += value;
            }
        }
    }
}
