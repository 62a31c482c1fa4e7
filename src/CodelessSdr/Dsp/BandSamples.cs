using System.Numerics;

namespace CodelessSdr.Dsp;

/// <summary>One band's samples as they were read. Sample n stands for gain × (sample − dc) × the mixer at n.</summary>
internal readonly record struct BandSamples(BandBuffer Buffer, int Start, int Length, Oscillator Mixer, Complex Dc, double Gain)
{
    /// <summary>It is not public, since a record prints its public members and cannot print a span.</summary>
    internal SampleSpan Samples => Buffer.Samples.Slice(Start, Length);

    public BandSamples Skip(int count) => this with
    {
        Start = Start + count,
        Length = Length - count,
        Mixer = Mixer with { PhaseCycles = Mixer.PhaseCycles + count * Mixer.StepCycles },
    };
}
