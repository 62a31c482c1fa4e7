namespace CodelessSdr.Dsp;

/// <summary>
/// Room for one band of a frame. Integers stay integers unless the frame must be cleaned, so that a frame fits the nearer caches.
/// </summary>
/// <param name="length">The count of samples.</param>
/// <param name="layout">How the source gives them, or null for floats.</param>
internal sealed class BandBuffer(int length, IntegerLayout? layout)
{
    private AlignedBytes bytes = new(length * (layout?.SampleBytes ?? 0));
    private PlaneBuffer? floats;
    private bool widened;

    public int Length => length;

    /// <summary>The samples as they now are, with any changes made through <see cref="Widen"/>.</summary>
    public SampleSpan Samples => layout is null || widened ? Floats : new SampleSpan(bytes.At(0), layout);

    private Planes Floats => (floats ??= new PlaneBuffer(length)).All;

    /// <summary>Where a source of integers is to put some samples.</summary>
    public Span<byte> Integers(int start, int count)
    {
        widened = false;
        return bytes.At(0).Slice(start * layout!.SampleBytes, count * layout.SampleBytes);
    }

    /// <summary>All the samples as floats, which may be changed.</summary>
    public Planes Widen()
    {
        Planes all = Samples.AsFloats(Floats);
        widened = true;
        return all;
    }

    /// <summary>Gives the samples away in a spare buffer of the same kind, or in a new one, and takes its memory for the next.</summary>
    public BandBuffer Exchange(BandBuffer? spare)
    {
        spare ??= new BandBuffer(length, layout);
        (bytes, floats, widened, spare.bytes, spare.floats, spare.widened) = (spare.bytes, spare.floats, false, bytes, floats, widened);
        return spare;
    }

    /// <summary>Copies samples as the source gave them to the start of a buffer of the same layout, which may be this one.</summary>
    public void CopyTo(int start, int count, BandBuffer destination)
    {
        if (layout is null)
        {
            Floats.Slice(start, count).CopyTo(destination.Floats);
        }
        else
        {
            Integers(start, count).CopyTo(destination.Integers(0, count));
        }
    }
}
