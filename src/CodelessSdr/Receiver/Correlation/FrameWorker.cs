using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Tones;

namespace CodelessSdr.Receiver;

/// <summary>One thread's share of the work at the sample rate: it conditions a frame's samples and correlates them.</summary>
internal sealed class FrameWorker(FrameReader reader, DumpPool pool, SourceInfo info, double loErrorHz)
{
    private readonly LagCorrelator correlator = new(pool.DumpLength, pool.Layout.Lags.Count);
    private readonly Notch notch = new();
    private readonly PlaneBuffer? shifted = pool.Layout.ChipLines ? new PlaneBuffer(reader.FrameLength) : null;

    /// <summary>The samples that <see cref="Correlate"/> works on.</summary>
    public PlaneBuffer Samples { get; } = reader.NewBuffer();

    /// <summary>Correlates the samples, which start at a sample index, and says where it notched each band.</summary>
    public (DumpFrame Frame, double? L1NotchHz, double? L2NotchHz) Correlate(long index)
    {
        double? l1Notch = Condition(Samples[0], info.L1OffsetHz + loErrorHz, index), l2Notch = Condition(Samples[1], info.L2OffsetHz, index);
        Planes x1 = Samples[0].Slice(reader.L1Start, reader.FrameLength), x2 = Samples[1].Slice(reader.L2Start);
        DumpFrame frame = pool.Rent();
        frame.Seconds = (index + reader.L1Start + (reader.FrameLength - 1) / 2.0) / info.RateHz;
        correlator.Correlate(x1, x2, frame[Tone.Sum], frame[Tone.Difference]);
        if (shifted is not null)
        {
            foreach ((Line line, double hz) in (ReadOnlySpan<(Line, double)>)[(Line.Upper, Signal.ChipHz), (Line.Lower, -Signal.ChipHz)])
            {
                Oscillator.FromIndex(-hz, info.RateHz, index + reader.L1Start).Mix(x1, 0, 1, shifted.All);
                correlator.Correlate(shifted.All, x2, frame[Tone.Sum, line], frame[Tone.Difference, line]);
            }
        }

        return (frame, l1Notch, l2Notch);
    }

    /// <summary>Decimates the frame's L1 samples for C/A, after <see cref="Correlate"/>. Output m is centred on input (m + 1) × factor − 1.</summary>
    public void Narrow(int factor, Planes destination)
    {
        Planes samples = Samples[0].Slice(reader.L1Start);
        for (; factor > 1; factor /= 2)
        {
            // Each stage makes a little extra for the filters of those after it.
            Planes halved = samples.Slice(0, (destination.Length + VectorWidths.MaxLanes) * factor / 2 - VectorWidths.MaxLanes);
            Halver.Halve(samples, halved);
            samples = halved;
        }

        samples.Slice(0, destination.Length).CopyTo(destination);
    }

    /// <summary>Removes DC and interference, moves the carrier to zero and scales to unit power, so that gain changes do not matter.</summary>
    private double? Condition(Planes band, double offsetHz, long index)
    {
        Normalise(band, Oscillator.FromIndex(-offsetHz, info.RateHz, index), removeMean: true, index);
        double? tone = notch.Clean(band);
        if (tone is not null)
        {
            Normalise(band, default, removeMean: false, index);
        }

        return tone * info.RateHz;
    }

    private void Normalise(Planes band, Oscillator oscillator, bool removeMean, long index)
    {
        (Complex sum, double energy) = Sums.Moments(band);
        if (!double.IsFinite(energy))
        {
            throw new InputException(
                info.Name,
                FormattableString.Invariant($"the samples at {index / info.RateHz:F2} s are not finite numbers, or are absurdly large"),
                "Check the sample format and its byte order.");
        }

        Complex mean = removeMean ? sum / band.Length : 0;
        double power = energy / band.Length - mean.Power();
        oscillator.Mix(band, mean, power > 0 ? 1 / Math.Sqrt(power) : 0, band);
    }
}
