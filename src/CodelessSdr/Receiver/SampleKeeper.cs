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
    private readonly ConcurrentStack<BandBuffer>[] spare = [[], []];

    private PCorrelator P => field ??= new PCorrelator(layout.Lags.RateHz, threads);

    /// <summary>The peaks may lie to either side of the master's, on each band, and the DLLs may wander as far again.</summary>
    private PairCorrelator Open =>
        field ??= new PairCorrelator(layout.Plan, layout.Lags.RateHz, layout.DelayReachSeconds + 2 * PairSearch.PeakReachSeconds);

    /// <summary>
    /// Takes over a frame's samples, in exchange for spare buffers. The second band's are given from the earliest lag on.
    /// </summary>
    public ICodeCorrelator Keep(long index, BandSamples l1, BandSamples l2)
    {
        LagWindow lags = layout.Lags;
        int skip = (int)Math.Round((lags.MinDelaySeconds + lags.MaxDelaySeconds) / 2 * lags.RateHz - lags.First);
        return new Kept(this, new AlignedBands(
            Take(l1, 0), Take(l2, 1).Skip(skip), -(reader.FrameLength - 1) / 2.0 / lags.RateHz, lags.Seconds(skip),
            index / reader.FrameLength));
    }

    private BandSamples Take(BandSamples samples, int band) =>
        samples with { Buffer = samples.Buffer.Exchange(spare[band].TryPop(out BandBuffer? empty) ? empty : null) };

    private sealed class Kept(SampleKeeper keeper, AlignedBands bands) : ICodeCorrelator
    {
        public void Correlate(ReadOnlySpan<Replica> replicas, Span<PSums> sums) => keeper.P.Correlate(bands, replicas, sums);

        public void Correlate(ReadOnlySpan<Replica> replicas, Span<OpenSums> sums) => keeper.Open.Correlate(bands, replicas, sums);

        public void Dispose()
        {
            keeper.spare[0].Push(bands.L1.Buffer);
            keeper.spare[1].Push(bands.L2.Buffer);
        }
    }
}
