using MathNet.Numerics;

namespace CodelessSdr.Samples.Streaming;

/// <summary>The stretch of a band that a filter is working on. It moves forward, and reads each sample of the band once.</summary>
/// <param name="band">Where the samples come from.</param>
/// <param name="capacity">The longest stretch.</param>
internal sealed class FilterInput(IBandReader band, int capacity)
{
    /// <summary>How far a filter reaches to each side, in samples at its lower rate. That band's outer 8% is its transition.</summary>
    public const int Reach = 12;

    /// <summary>About 60 dB of stop band.</summary>
    private const double KaiserBeta = 5.7;

    private long heldFrom;
    private int held;

    public float[] I { get; } = new float[capacity];

    public float[] Q { get; } = new float[capacity];

    /// <summary>The index after the band's last sample, once that has been met.</summary>
    public long End { get; private set; } = long.MaxValue;

    /// <summary>Kaiser's window, not normalised, at a distance from its middle in units of its reach.</summary>
    public static double Window(double distance) =>
        Math.Abs(distance) >= 1 ? 0 : SpecialFunctions.BesselI0(KaiserBeta * Math.Sqrt(1 - Math.Pow(distance, 2)));

    /// <inheritdoc cref="IBandReader.SkipTo"/>
    public void SkipTo(long index) => band.SkipTo(Math.Max(index, heldFrom + held));

    /// <summary>Holds a stretch that ends no earlier than the last one did, with zeros beyond the band's end.</summary>
    public void Load(long from, int count)
    {
        int kept = held == 0 ? 0 : (int)Math.Clamp(heldFrom + held - from, 0, count);
        I.AsSpan(held - kept, kept).CopyTo(I);
        Q.AsSpan(held - kept, kept).CopyTo(Q);
        int got = kept;
        if (from + kept < End)
        {
            got += band.Read(from + kept, I.AsSpan(kept..count), Q.AsSpan(kept..count));
            End = got < count ? from + got : End;
        }

        I.AsSpan(got..count).Clear();
        Q.AsSpan(got..count).Clear();
        heldFrom = from;
        held = count;
    }
}
