namespace CodelessSdr.Dsp;

/// <summary>A numerically controlled oscillator (NCO) over one frame, in which its frequency is constant.</summary>
/// <param name="Cycles">The phase at the frame's middle.</param>
/// <param name="Hz">The frequency.</param>
internal readonly record struct NcoState(double Cycles, double Hz)
{
    public static NcoState operator +(NcoState a, NcoState b) => new(a.Cycles + b.Cycles, a.Hz + b.Hz);

    public static NcoState operator -(NcoState a, NcoState b) => new(a.Cycles - b.Cycles, a.Hz - b.Hz);

    public static NcoState operator *(NcoState a, double scale) => new(a.Cycles * scale, a.Hz * scale);
}
