using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using MathNet.Numerics;
using MathNet.Numerics.Interpolation;

namespace CodelessSdr.Diagnostics;

/// <summary>
/// The receiver clock's wander over the start of a recording, as the C/A carriers show it. A TCXO smears the tones beyond a blind
/// search, though `process` follows them with C/A. Taking the wander out of the samples lets the blind probes see what it would.
/// </summary>
internal sealed class ClockWander
{
    /// <summary>The middle of the satellites' Doppler rates on L1. It is left in, as the search looks around it.</summary>
    private const double UsualHzPerSecond = -0.45;

    private const int LeastFrames = 8;

    /// <summary>Samples that are turned by one phase: a few milliseconds at most.</summary>
    private const int StepSamples = 4096;

    private readonly IInterpolation l1Cycles;

    private ClockWander(double[] seconds, double[] cycles)
    {
        double middle = seconds.Average();
        double[] level = [.. cycles.Select((phase, n) => phase - (UsualHzPerSecond * Math.Pow(seconds[n] - middle, 2) / 2))];
        (double intercept, double hz) = Fit.Line(seconds, level);
        l1Cycles = Interpolate.Linear(seconds, level.Select((phase, n) => phase - intercept - (hz * seconds[n])));
    }

    /// <summary>The mean over the satellites that are held longest, or null if none is held for long enough.</summary>
    public static ClockWander? Measure(ISampleSource source, CancellationToken stop)
    {
        var correlator = new SampleCorrelator(source);
        correlator.Configure(new FrameRequest(LagWindow.Around(source.Info.RateHz, 0), Mode: ReceiverMode.Aided));
        List<(int Lock, double Seconds, double Cycles)> phases = [];
        foreach (Frame frame in correlator.Frames(stop).TakeWhile(frame => frame.Seconds < RecordingSetup.LookSeconds))
        {
            phases.AddRange(frame.Master.Measurements.Select(ca => (ca.Lock, frame.Seconds, ca.Carrier.Cycles)));
            frame.Dispose();
        }

        // Only locks that start together and last equally long can be averaged frame by frame.
        var longest = phases.GroupBy(phase => phase.Lock, (_, one) => one.ToArray())
            .GroupBy(one => (one.Length, one[0].Seconds)).MaxBy(alike => alike.Key.Length);
        return longest?.Key.Length >= LeastFrames
            ? new ClockWander(
                [.. longest.First().Select(phase => phase.Seconds)],
                [.. Enumerable.Range(0, longest.Key.Length).Select(n => longest.Average(one => one[n].Cycles))])
            : null;
    }

    /// <summary>A source of the same recording, which this then owns, without the wander.</summary>
    public ISampleSource RemovedFrom(ISampleSource source) => new Steadied(source, l1Cycles);

    private sealed class Steadied(ISampleSource source, IInterpolation l1Cycles) : ISampleSource
    {
        private long position;

        public SourceInfo Info => source.Info;

        public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
        {
            SampleRead read = source.Read(i1, q1, i2, q2);
            position += read.Gap?.LostSamples ?? 0;
            for (int start = 0; start < read.Count; start += StepSamples)
            {
                int count = Math.Min(StepSamples, read.Count - start);
                double cycles = l1Cycles.Interpolate((position + start + (count / 2)) / Info.RateHz);
                Turn(new Planes(i1, q1).Slice(start, count), -cycles);
                Turn(new Planes(i2, q2).Slice(start, count), -cycles * Signal.L2Hz / Signal.L1Hz);
            }

            position += read.Count;
            return read;
        }

        public void Dispose() => source.Dispose();

        private static void Turn(Planes samples, double cycles)
        {
            Planes whole = samples.Slice(0, samples.Length - (samples.Length % VectorWidths.MaxLanes));
            new Oscillator(cycles, 0).Mix(whole, 0, 1, whole);
            for (int n = whole.Length; n < samples.Length; n++)
            {
                Complex turned = new Complex(samples.Re[n], samples.Im[n]) * Oscillator.Phasor(cycles);
                (samples.Re[n], samples.Im[n]) = ((float)turned.Real, (float)turned.Imaginary);
            }
        }
    }
}
