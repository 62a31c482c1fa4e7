namespace CodelessSdr.Dsp;

/// <summary>A phase, its frequency and the frequency's rate, at one instant.</summary>
internal readonly record struct Chirp(double Cycles, double Hz, double HzPerSecond)
{
    public NcoState NcoState => new(Cycles, Hz);

    public static Chirp operator +(Chirp a, Chirp b) => new(a.Cycles + b.Cycles, a.Hz + b.Hz, a.HzPerSecond + b.HzPerSecond);

    public static Chirp operator -(Chirp a, Chirp b) => new(a.Cycles - b.Cycles, a.Hz - b.Hz, a.HzPerSecond - b.HzPerSecond);

    public static Chirp operator *(Chirp a, double scale) => new(a.Cycles * scale, a.Hz * scale, a.HzPerSecond * scale);

    public Chirp After(double seconds) => new(Cycles + seconds * (Hz + seconds * HzPerSecond / 2), Hz + seconds * HzPerSecond, HzPerSecond);
}
