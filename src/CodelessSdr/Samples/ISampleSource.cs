namespace CodelessSdr.Samples;

/// <summary>
/// Simultaneous samples of L1 and a second band: complex (I + jQ), upright (a higher radio frequency is a higher baseband frequency),
/// and at one rate. The scale is free and DC may remain. The receiver blanks pulses, and samples that are NaN or a constant fill.
/// </summary>
public interface ISampleSource : IDisposable
{
    /// <summary>The rate, the tuning and what else is known before reading.</summary>
    SourceInfo Info { get; }

    /// <summary>
    /// Fills the start of four equally long spans with the next contiguous samples. It blocks until it has at least one, may give
    /// fewer than asked, and gives none at the end. Calls may come from different threads, one at a time.
    /// </summary>
    /// <exception cref="Input.InputException">The input is damaged from here on.</exception>
    SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2);
}
