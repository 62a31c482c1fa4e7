using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// A scenario's samples. Each is a function of its index, so they do not depend on the sizes of the reads. The two bands are made on
/// two threads, one chunk ahead of the reader.
/// </summary>
internal sealed class SampleSimulator : ISampleSource
{
    private const int ChunkSamples = 32 * BandSynthesizer.BlockSamples;

    private readonly Scenario scenario;
    private readonly BandSynthesizer[] bands;
    private Chunk current = new(), ahead = new();
    private long delivered;

    /// <summary>Sets up a scenario's signal.</summary>
    /// <param name="scenario">The scenario.</param>
    /// <param name="orbits">The contents of the navigation file, if the scenario names one.</param>
    public SampleSimulator(Scenario scenario, Orbits? orbits = null)
    {
        this.scenario = scenario;
        FrontEnd frontEnd = scenario.FrontEnd;
        Dictionary<double, ChipShaper> shapers = scenario.Plan.Pairs
            .SelectMany(pair => new[] { Signal.ChipHz, pair.First.ElementHz, pair.Second.ElementHz })
            .Distinct()
            .ToDictionary(hz => hz, hz => new ChipShaper(frontEnd.Filter, frontEnd.RateHz, hz, OpenWaveform.GroupChips(hz)));
        bands = [.. Enum.GetValues<Band>().Select(band => new BandSynthesizer(new Sky(scenario, orbits), band, shapers))];
        Info = scenario.Info;
    }

    public SourceInfo Info { get; }

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        long end = Info.Length ?? long.MaxValue;
        foreach (SampleDrop drop in scenario.Drops)
        {
            end = scenario.SampleAt(drop.AtSeconds) is long at && at > delivered ? Math.Min(end, at) : end;
        }

        int count = (int)Math.Min(i1.Length, end - delivered);
        long first = delivered + scenario.DroppedBefore(delivered);
        for (int done = 0, part; done < count; done += part)
        {
            (long chunk, long offset) = Math.DivRem(first + done, ChunkSamples);
            MoveTo(chunk);
            part = (int)Math.Min(count - done, ChunkSamples - offset);
            current.Samples[(int)Band.L1].Slice((int)offset, part).CopyTo(new Planes(i1, q1).Slice(done));
            current.Samples[(int)Band.L2].Slice((int)offset, part).CopyTo(new Planes(i2, q2).Slice(done));
        }

        delivered += count;
        return new SampleRead(count);
    }

    public void Dispose() => Task.WaitAll(ahead.Work);

    private void MoveTo(long chunk)
    {
        while (current.Number != chunk)
        {
            Task.WaitAll(ahead.Work);
            if (ahead.Number == chunk)
            {
                (current, ahead) = (ahead, current);
            }

            Chunk next = ahead;
            next.Number = current.Number == chunk ? chunk + 1 : chunk;
            next.Work = [.. bands.Select((band, row) => Task.Run(() => band.Fill(next.Number * ChunkSamples, next.Samples[row])))];
        }
    }

    private sealed class Chunk
    {
        public PlaneBuffer Samples { get; } = new(ChunkSamples, rows: 2);

        public long Number { get; set; } = -1;

        public Task[] Work { get; set; } = [];
    }
}
