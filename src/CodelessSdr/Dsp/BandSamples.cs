using System.Numerics;

namespace CodelessSdr.Dsp;

/// <summary>Memory that holds one or more rows of samples.</summary>
internal interface ISampleRows
{
    SampleSpan Row(int row);
}

/// <summary>One band's samples as they were read. Sample n stands for gain × (sample − dc) × the mixer at n.</summary>
internal readonly record struct BandSamples(ISampleRows Buffer, int Row, int Start, int Length, Oscillator Mixer, Complex Dc, double Gain)
{
    public SampleSpan Samples => Buffer.Row(Row).Slice(Start, Length);

    public BandSamples Skip(int count) => this with
    {
        Start = Start + count,
        Length = Length - count,
        Mixer = Mixer with { PhaseCycles = Mixer.PhaseCycles + count * Mixer.StepCycles },
    };
}
