using System.Collections.Concurrent;
using CodelessSdr.Dsp;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Open;
using CodelessSdr.Tracking.SemiCodeless;

namespace CodelessSdr.Receiver;

/// <summary>Lends out the buffers in which frames' samples wait for the second pass, and holds that pass's correlators.</summary>
internal sealed class SampleKeeper(FrameReader reader, FrameLayout layout, int threads)
{
    private readonly LagWindow lags = layout.Lags;
    private readonly int decimation = MasterTracker.DecimationAt(layout.Lags.RateHz, layout.Plan.Pairs);
    private readonly ConcurrentStack<BandBuffer>[] spareWide = [[], []];
    private readonly ConcurrentStack<PlaneBuffer> spareNarrow = [];
    private PCorrelator? p;
    private PairCorrelator? open;

    /// <summary>Takes a band's samples, in exchange for a spare buffer.</summary>
    public BandBuffer Take(BandBuffer[] bands, int band) =>
        bands[band].Exchange(spareWide[band].TryPop(out BandBuffer? spare) ? spare : null);

    /// <summary>A buffer for both bands, mixed and decimated.</summary>
    public PlaneBuffer RentNarrow() =>
        spareNarrow.TryPop(out PlaneBuffer? spare) ? spare : new PlaneBuffer(reader.FrameLength / decimation, 2);

    /// <summary>Takes over a frame's buffers. L2's samples are given from the earliest lag on.</summary>
    public ICodeCorrelator Keep(long index, BandSamples l1, BandSamples l2, PlaneBuffer narrow)
    {
        double middle = (lags.MinDelaySeconds + lags.MaxDelaySeconds) / 2 * lags.RateHz - lags.First;
        AlignedBands Align(BandSamples first, BandSamples second, int factor)
        {
            int skip = (int)Math.Round(middle / factor);
            return new AlignedBands(
                first, second.Skip(skip), (factor - 1 - (reader.FrameLength - 1) / 2.0) / lags.RateHz,
                (lags.First + skip * factor) / lags.RateHz,
                index / reader.FrameLength);
        }

        BandSamples Narrow(int row) => new(narrow, row, 0, narrow.Length, default, 0, 1);
        return new Kept(this, Align(l1, l2, 1), Align(Narrow(0), Narrow(1), decimation));
    }

    private sealed class Kept(SampleKeeper keeper, AlignedBands wide, AlignedBands narrow) : ICodeCorrelator
    {
        public void Correlate(ReadOnlySpan<Replica> replicas, Span<PSums> sums) => keeper.P.Correlate(wide, replicas, sums);

        public void Correlate(ReadOnlySpan<Replica> replicas, Span<OpenSums> sums) =>
            keeper.Open(narrow.Length).Correlate(narrow, replicas, sums);

        public void Dispose()
        {
            keeper.spareWide[0].Push((BandBuffer)wide.L1.Buffer);
            keeper.spareWide[1].Push((BandBuffer)wide.L2.Buffer);
            keeper.spareNarrow.Push((PlaneBuffer)narrow.L1.Buffer);
        }
    }

    private PCorrelator P => p ??= new PCorrelator(lags.RateHz, threads);

    private PairCorrelator Open(int length) => open ??= new PairCorrelator(lags.RateHz / decimation, length);
}
