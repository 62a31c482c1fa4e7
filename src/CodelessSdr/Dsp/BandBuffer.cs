namespace CodelessSdr.Dsp;

/// <summary>
/// Room for one band of a frame. Integers stay integers unless the frame must be cleaned, so that a frame fits the nearer caches.
/// </summary>
/// <param name="length">The count of samples.</param>
/// <param name="layout">How the source gives them, or null for floats.</param>
internal sealed class BandBuffer(int length, IntegerLayout? layout)
{
    private readonly AlignedBytes bytes = new(length * (layout?.SampleBytes ?? 0));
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

    /// <summary>
    /// Gives away all the samples as floats, and takes a spare buffer of the same length for the next ones, if there is one.
    /// </summary>
    public PlaneBuffer Exchange(PlaneBuffer? spare)
    {
        Widen();
        (PlaneBuffer full, floats) = (floats!, spare);
        return full;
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
