using CodelessSdr.Dsp;

namespace CodelessSdr.Samples;

/// <summary>
/// A source that may be able to give its samples as the integers that it stores. They take a quarter or a half of the room of floats, and
/// the correlator converts them in registers.
/// </summary>
internal interface IIntegerSource : ISampleSource
{
    /// <summary>The layouts of L1 and L2, or null if the samples must be read as floats.</summary>
    (IntegerLayout L1, IntegerLayout L2)? Layouts { get; }

    /// <summary>As <see cref="ISampleSource.Read"/>, into spans that hold equally many whole samples.</summary>
    SampleRead ReadIntegers(Span<byte> l1, Span<byte> l2);
}
