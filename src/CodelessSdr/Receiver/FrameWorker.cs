using CodelessSdr.Dsp;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>One thread's share of the work at the sample rate.</summary>
internal sealed class FrameWorker(FrameReader reader, DumpPool pool, SourceInfo info, double loErrorHz)
{
    private readonly LagCorrelator correlator = new(pool.DumpLength, DumpPool.Dumps, pool.Layout.Lags.Count);
    private readonly Conditioner conditioner = new();

    /// <summary>The samples that <see cref="Correlate"/> works on.</summary>
    public PlaneBuffer Samples { get; } = reader.NewBuffer();

    /// <summary>Correlates the samples, and says how far from its carrier it notched each band, and how much of each it blanked.</summary>
    /// <param name="index">The sample index that they start at.</param>
    /// <param name="narrow">Where to put L1 for C/A, if anywhere, as <see cref="TriangleDecimator"/> gives it.</param>
    public (Frame Frame, double? L1NotchHz, double? L2NotchHz, int L1Blanked, int L2Blanked) Correlate(long index, PlaneBuffer? narrow)
    {
        Condition l1 = conditioner.Examine(Samples[0], reader.FrameLength), l2 = conditioner.Examine(Samples[1], reader.FrameLength);
        double l1Hz = info.L1OffsetHz + loErrorHz;
        DumpProducts products = pool.Rent();
        double middle = index + reader.L1Start + (reader.FrameLength - 1) / 2.0;
        var frame = new Frame(index + reader.L1Start, middle / info.RateHz, products)
        {
            RoundingSeconds = Math.FusedMultiplyAdd(-middle / info.RateHz, info.RateHz, middle) / info.RateHz,
        };
        Oscillator carrier = Oscillator.FromIndex(-l1Hz, info.RateHz, index + reader.L1Start);
        correlator.Second.Tune(Oscillator.FromIndex(-info.L2OffsetHz, info.RateHz, index + reader.L2Start), l2.Dc, l2.Gain);
        CorrelateLine(Line.Centre, default, narrow is null ? default : narrow.All);
        if (pool.Layout.ChipLines)
        {
            CorrelateLine(Line.Upper, Oscillator.FromIndex(-Signal.ChipHz, info.RateHz, index + reader.L1Start), default);
            CorrelateLine(Line.Lower, Oscillator.FromIndex(Signal.ChipHz, info.RateHz, index + reader.L1Start), default);
        }

        void CorrelateLine(Line line, Oscillator shift, Planes decimated)
        {
            correlator.First.Tune(carrier * shift, l1.Dc, l1.Gain);
            Planes x1 = Samples[0].Slice(reader.L1Start), x2 = Samples[1].Slice(reader.L2Start);
            correlator.Correlate(x1, x2, products[Tone.Sum, line], products[Tone.Difference, line], decimated);
        }

        products.FormBins();
        double? FromCarrier(Condition band, double hz) =>
            band.NotchCycles is double cycles ? Math.IEEERemainder(cycles * info.RateHz - hz, info.RateHz) : null;
        return (frame, FromCarrier(l1, l1Hz), FromCarrier(l2, info.L2OffsetHz), l1.Blanked, l2.Blanked);
    }
}
