using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>A detection's amplitude over lag, which gives its first delay and tells a satellite from a pair of spurs.</summary>
/// <param name="InPhase">The mean of both tones' in-phase amplitude at each lag.</param>
/// <param name="Frames">How many frames went into it.</param>
/// <param name="DelaySeconds">Where it peaks.</param>
/// <param name="Flat">It has the same magnitude at every lag, as the product of two carriers has.</param>
/// <param name="Outside">The peak lies beyond the delays that the window can measure.</param>
internal sealed record LagProfile(double[] InPhase, int Frames, double DelaySeconds, bool Flat, bool Outside)
{
    /// <summary>How far beyond the window's range a peak is still measured, in chips or samples, whichever is longer.</summary>
    private const double Grace = 0.4;

    /// <summary>Measures the profile over the frames that are about to be tracked.</summary>
    public static LagProfile Measure(FrameLayout layout, IReadOnlyList<Frame> frames, Detection found)
    {
        LagWindow window = layout.Lags;
        Complex[] total = new Complex[window.Count], lags = new Complex[window.Count];
        int count = 0;
        for (; count < frames.Count; count++)
        {
            MasterMeasurement? ca = found.Ca is MasterMeasurement first
                ? frames[count].Master.Find(first.Lock)
                : default(MasterMeasurement);
            if (ca is null)
            {
                break;
            }

            NcoState aid = ca.Value.Carrier * Tones.SumPerL1;
            double seconds = count * layout.FrameSeconds;
            Add(frames[count], Tone.Sum, aid + found.Sum.After(seconds).NcoState);
            Add(frames[count], Tone.Difference, aid * Tones.DifferencePerSum + found.Difference.After(seconds).NcoState);
        }

        void Add(Frame frame, Tone tone, NcoState steering)
        {
            frame.Integrate(tone, Line.Centre, steering, lags);
            for (int k = 0; k < lags.Length; k++)
            {
                total[k] += lags[k];
            }
        }

        double[] inPhase = [.. total.Select(amplitude => amplitude.Real / (2 * Math.Max(count, 1)))];
        double Height(double delay) => window.Weigh(inPhase, window.Shape.Peak, delay);

        // A sidelobe of a peak outside the window can be a peak too, so a far place wins if it is clearly higher than the delay bin's own.
        double width = Math.Max(1 / window.RateHz, 1 / Signal.ChipHz), noise = Math.Sqrt(found.Noise / (2 * Math.Max(count, 1)));
        double[] delays = [.. Enumerable.Range(0, 8 * window.Count - 7).Select(step => window.Seconds(0) + step / (8 * window.RateHz))];
        double near = delays.Where(delay => Math.Abs(delay - window.BinDelays[found.DelayBin]) <= 0.7 * width).MaxBy(Height);
        double far = delays.MaxBy(delay => Math.Abs(Height(delay)));
        double peak = Math.Abs(Height(far)) > Height(near) + noise ? far : near;
        return new LagProfile(
            inPhase,
            count,
            peak,
            Flat: total.Min(amplitude => amplitude.Power()) > 0.5 * total.Max(amplitude => amplitude.Power()),
            Outside: peak < window.MinDelaySeconds - Grace * width || peak > window.MaxDelaySeconds + Grace * width);
    }
}
