using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking;

/// <summary>Both products at every lag over one frame. Amplitudes are means over the frame, with each band at unit power.</summary>
internal abstract class ToneProducts : IDisposable
{
    /// <summary>A line's complex amplitude at each lag, against an NCO.</summary>
    public abstract void Integrate(Tone tone, Line line, NcoState steering, Span<Complex> lags);

    /// <summary>The small part of the products that acquisition needs. It outlives them, and the caller disposes it.</summary>
    public abstract DelayBins Bins();

    /// <summary>Gives the memory back to the source.</summary>
    public abstract void Dispose();
}

/// <summary>One frame's products in each delay bin of the search. A delay bin is the lags weighted for one trial delay.</summary>
internal abstract class DelayBins : IDisposable
{
    /// <summary>Samples of the difference product per frame. Its Doppler is an eighth of the sum's, so it needs few.</summary>
    public const int DifferenceSamples = 128;

    /// <summary>Samples of the sum product per frame.</summary>
    public const int SumSamples = 8 * DifferenceSamples;

    /// <summary>The sum product in one bin, as means over equal parts of the frame.</summary>
    public abstract void ReadSum(int delayBin, Span<Complex> samples);

    /// <summary>The difference product in one bin, as means over equal parts of the frame.</summary>
    public abstract void ReadDifference(int delayBin, Span<Complex> samples);

    /// <summary>The sum product's complex amplitude in one bin, against an NCO.</summary>
    public abstract Complex IntegrateSum(int delayBin, NcoState steering);

    public abstract void Dispose();
}
