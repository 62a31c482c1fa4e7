using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Tones;

namespace CodelessSdr.Receiver;

/// <summary>
/// One thread's share of the work at the sample rate. It goes through a frame in pieces that stay in the core's own cache.
/// </summary>
internal sealed class FrameWorker
{
    private const int PieceDumps = 32;

    private readonly FrameReader reader;
    private readonly DumpPool pool;
    private readonly SourceInfo info;
    private readonly LagCorrelator correlator;
    private readonly Conditioner l1, l2;
    private readonly PlaneBuffer scratch;
    private readonly int pieceLength;

    public FrameWorker(FrameReader reader, DumpPool pool, SourceInfo info, double loErrorHz)
    {
        (this.reader, this.pool, this.info, pieceLength) = (reader, pool, info, PieceDumps * pool.DumpLength);
        Samples = reader.NewBuffer();
        scratch = new PlaneBuffer(pieceLength + FrameReader.DecimatorMargin);
        correlator = new LagCorrelator(pool.DumpLength, pool.Layout.Lags.Count);
        l1 = new Conditioner(Samples, 0, info.L1OffsetHz + loErrorHz, info.RateHz);
        l2 = new Conditioner(Samples, 1, info.L2OffsetHz, info.RateHz);
    }

    /// <summary>The samples that <see cref="Correlate"/> works on.</summary>
    public PlaneBuffer Samples { get; }

    /// <summary>Correlates the samples, which start at a sample index, and says where it notched each band.</summary>
    /// <param name="index">The sample index.</param>
    /// <param name="narrow">Where to put L1 decimated for C/A, if anywhere. Its output m is centred on input (m + 1) × factor − 1.</param>
    public (DumpFrame Frame, double? L1NotchHz, double? L2NotchHz) Correlate(long index, PlaneBuffer? narrow)
    {
        double? l1Notch = l1.Begin(index), l2Notch = l2.Begin(index);
        DumpFrame frame = pool.Rent();
        frame.Seconds = (index + reader.L1Start + (reader.FrameLength - 1) / 2.0) / info.RateHz;
        for (int start = 0; start < reader.FrameLength; start += pieceLength)
        {
            int needed = start + pieceLength + Samples.Length - reader.FrameLength, dump = start / pool.DumpLength;
            l1.ReadyUpTo(needed);
            l2.ReadyUpTo(needed);
            Planes x1 = Samples[0].Slice(reader.L1Start + start, pieceLength), x2 = Samples[1].Slice(reader.L2Start + start);
            correlator.Correlate(x1, x2, frame[Tone.Sum], frame[Tone.Difference], dump);
            foreach (Line line in pool.Layout.ChipLines ? (ReadOnlySpan<Line>)[Line.Upper, Line.Lower] : [])
            {
                Planes shifted = scratch.All.Slice(0, pieceLength);
                Oscillator.FromIndex(line == Line.Upper ? -Signal.ChipHz : Signal.ChipHz, info.RateHz, index + reader.L1Start + start).Mix(
                    x1, 0, 1, shifted);
                correlator.Correlate(shifted, x2, frame[Tone.Sum, line], frame[Tone.Difference, line], dump);
            }

            if (narrow is not null)
            {
                int factor = reader.FrameLength / narrow.Length;
                Decimate(Samples[0].Slice(reader.L1Start + start), factor, narrow.All.Slice(start / factor, pieceLength / factor));
            }
        }

        // A sample that is not a number spoils its dump at every lag, so one lag shows it.
        return double.IsFinite(Sums.Moments(frame[Tone.Sum][0]).Energy) ? (frame, l1Notch, l2Notch) : throw new InputException(
            info.Name,
            FormattableString.Invariant($"the samples at {index / info.RateHz:F2} s are not finite numbers, or are absurdly large"),
            "Check the sample format and its byte order.");
    }

    private void Decimate(Planes samples, int factor, Planes destination)
    {
        if (factor == 1)
        {
            samples.Slice(0, destination.Length).CopyTo(destination);
        }

        for (; factor > 1; factor /= 2)
        {
            // Each stage makes a little extra for the filters of those after it.
            Planes halved = factor == 2
                ? destination
                : scratch.All.Slice(0, (destination.Length + VectorWidths.MaxLanes) * factor / 2 - VectorWidths.MaxLanes);
            Halver.Halve(samples, halved);
            samples = halved;
        }
    }
}
