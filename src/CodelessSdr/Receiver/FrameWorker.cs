using CodelessSdr.Dsp;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>One thread's share of the work at the sample rate.</summary>
internal sealed class FrameWorker(FrameReader reader, DumpPool pool, SourceInfo info, double loErrorHz, SampleKeeper? keeper)
{
    private readonly LagCorrelator correlator = new(pool.DumpLength, DumpPool.Dumps, pool.Layout.Lags.Count);
    private readonly Conditioner conditioner = new();

    /// <summary>The samples that <see cref="Correlate"/> works on.</summary>
    public BandBuffer[] Samples { get; } = reader.NewBuffer();

    /// <summary>Correlates the samples, and says how far from its carrier it notched each band, and how much of each it blanked.</summary>
    /// <param name="index">The sample index that they start at.</param>
    /// <param name="narrow">Where to put L1 decimated for the master channels, if anywhere.</param>
    public (Frame Frame, double? L1NotchHz, double? L2NotchHz, int L1Blanked, int L2Blanked) Correlate(long index, PlaneBuffer? narrow)
    {
        Range Own(int start) => (index == 0 ? 0 : start)..(start + reader.FrameLength);
        Condition l1 = conditioner.Assess(Samples[0], Own(reader.L1Start));
        Condition l2 = conditioner.Assess(Samples[1], Own(reader.L2Start));
        double l1Hz = info.L1OffsetHz + loErrorHz;
        Oscillator carrier = Oscillator.FromIndex(-l1Hz, info.RateHz, index + reader.L1Start);
        Oscillator l2Carrier = Oscillator.FromIndex(-info.L2OffsetHz, info.RateHz, index + reader.L2Start);
        DumpProducts? products = pool.Layout.Plan.HasPCode ? pool.Rent() : null;

        // A frame that turns out to hold a pulse is blanked and correlated once more.
        do
        {
            correlator.Second.Tune(l2Carrier, l2.Dc, l2.Gain);
            CorrelateLine(products, Line.Centre, carrier, l1, narrow is null ? default : narrow.All);
        }
        while (!conditioner.Confirm(Samples[0], Own(reader.L1Start), correlator.First, ref l1)
            | !conditioner.Confirm(Samples[1], Own(reader.L2Start), correlator.Second, ref l2));

        if (products is not null && pool.Layout.ChipLines)
        {
            CorrelateLine(products, Line.Upper, carrier * Oscillator.FromIndex(-Signal.ChipHz, info.RateHz, index + reader.L1Start), l1);
            CorrelateLine(products, Line.Lower, carrier * Oscillator.FromIndex(Signal.ChipHz, info.RateHz, index + reader.L1Start), l1);
        }

        products?.FormBins();
        double middle = index + reader.L1Start + (reader.FrameLength - 1) / 2.0;
        var frame = new Frame(index + reader.L1Start, middle / info.RateHz)
        {
            Products = products,
            Envelopes = [conditioner.EnvelopeOf(Samples[0], l1), conditioner.EnvelopeOf(Samples[1], l2)],
            RoundingSeconds = Math.FusedMultiplyAdd(-middle / info.RateHz, info.RateHz, middle) / info.RateHz,
            Samples = keeper?.Keep(
                index,
                new BandSamples(Samples[0], reader.L1Start, reader.FrameLength, carrier, l1.Dc, l1.Gain),
                new BandSamples(Samples[1], reader.L2Start, Samples[1].Length - reader.L2Start, l2Carrier, l2.Dc, l2.Gain)),
        };

        double? FromCarrier(Condition band, double hz) =>
            band.NotchCycles is double cycles ? Math.IEEERemainder(cycles * info.RateHz - hz, info.RateHz) : null;
        return (frame, FromCarrier(l1, l1Hz), FromCarrier(l2, info.L2OffsetHz), l1.Blanked, l2.Blanked);
    }

    private void CorrelateLine(DumpProducts? products, Line line, Oscillator mixer, Condition l1, Planes narrow = default)
    {
        correlator.First.Tune(mixer, l1.Dc, l1.Gain);
        SampleSpan x1 = Samples[0].Samples.Slice(reader.L1Start);
        SampleSpan x2 = Samples[1].Samples.Slice(reader.L2Start);
        if (products is null)
        {
            correlator.Pass(x1, x2, narrow);
        }
        else
        {
            correlator.Correlate(x1, x2, products[Tone.Sum, line], products[Tone.Difference, line], narrow);
        }
    }
}
