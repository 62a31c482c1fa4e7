using System.Numerics;
using CodelessSdr.Samples;
using CodelessSdr.Tracking.Open;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>The two products of the bands.</summary>
internal enum Tone
{
    /// <summary>x1 x2, a tone at f1 + f2.</summary>
    Sum,

    /// <summary>x1 conj(x2), a tone at f1 − f2.</summary>
    Difference,
}

/// <summary>A spectral line of a product: the tone itself, or the chip clock 10.23 MHz to either side of it.</summary>
internal enum Line
{
    Centre,
    Upper,
    Lower,
}

/// <summary>A steady tone over one frame.</summary>
/// <param name="Cycles">The phase at the frame's middle.</param>
/// <param name="Hz">The frequency.</param>
internal readonly record struct NcoState(double Cycles, double Hz)
{
    public static NcoState operator +(NcoState a, NcoState b) => new(a.Cycles + b.Cycles, a.Hz + b.Hz);

    public static NcoState operator -(NcoState a, NcoState b) => new(a.Cycles - b.Cycles, a.Hz - b.Hz);

    public static NcoState operator *(NcoState a, double scale) => new(a.Cycles * scale, a.Hz * scale);
}

/// <summary>
/// What the stage at the sample rate hands on, frame by frame: from samples, from an FPGA's dumps or from the fast simulator.
/// </summary>
internal interface IToneSource
{
    SourceInfo Info { get; }

    /// <summary>Prepares the source for a receiver's needs, before <see cref="Frames"/>.</summary>
    ToneLayout Configure(ToneRequest request);

    /// <summary>The frames in order, until the input ends or is stopped. The caller disposes each when it is done with it.</summary>
    IEnumerable<ToneFrame> Frames(CancellationToken stop);
}

/// <summary>What a receiver asks of its source.</summary>
/// <param name="Lags">The lags to correlate.</param>
/// <param name="ChipLines">Whether to correlate the chip clock's lines too, which triples the cost.</param>
/// <param name="Civil">Whether to track L1 C/A.</param>
/// <param name="LoErrorHz">How far the L1 carrier lies above its stated offset.</param>
/// <param name="Threads">Threads to use, or 0 to choose.</param>
internal sealed record ToneRequest(LagWindow Lags, bool ChipLines = false, bool Civil = false, double LoErrorHz = 0, int Threads = 0);

/// <summary>What a source will deliver.</summary>
/// <param name="Lags">The lags that it correlates.</param>
/// <param name="FrameSeconds">The length of every frame.</param>
/// <param name="ChipLines">Whether its frames hold the chip clock's lines.</param>
internal sealed record ToneLayout(LagWindow Lags, double FrameSeconds, bool ChipLines);

/// <summary>Both products at every lag over some 10 ms. Amplitudes are means over the frame, with each band at unit power.</summary>
internal abstract class ToneFrame : IDisposable
{
    /// <summary>The frame's middle, in seconds from the first sample.</summary>
    public double Seconds { get; set; }

    /// <summary>The break between the previous frame and this one, if there is one.</summary>
    public SampleGap? Gap { get; set; }

    /// <summary>The C/A satellites in lock through the frame.</summary>
    public List<CaMeasurement> Civil { get; } = [];

    /// <summary>The navigation bits that end in the frame.</summary>
    public List<NavigationBit> Bits { get; } = [];

    /// <summary>Every C/A signal jumped at once in this frame, as it does when samples are lost without notice.</summary>
    public bool CivilJumped { get; set; }

    /// <summary>How long before this frame that jump may have been, where it took a while to show.</summary>
    public double JumpAgeSeconds { get; set; }

    /// <summary>C/A codes drift against their carriers, as they do when L1 is mirrored.</summary>
    public bool CivilMirrored { get; set; }

    /// <summary>What the source has to tell the user.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>A line's complex amplitude at each lag, against a steering tone.</summary>
    public abstract void Integrate(Tone tone, Line line, NcoState steering, Span<Complex> lags);

    /// <summary>The small part of the frame that a search needs. It outlives the frame, and the caller disposes it.</summary>
    public abstract ToneBeams Beams();

    /// <summary>The measurement under a C/A lock, if that lock holds in this frame.</summary>
    public CaMeasurement? FindCivil(int lockNumber)
    {
        foreach (CaMeasurement measurement in Civil)
        {
            if (measurement.Lock == lockNumber)
            {
                return measurement;
            }
        }

        return null;
    }

    /// <summary>Gives the frame back to its source.</summary>
    public void Dispose()
    {
        (Gap, CivilJumped, JumpAgeSeconds, CivilMirrored) = (null, false, 0, false);
        Civil.Clear();
        Bits.Clear();
        Warnings.Clear();
        Recycle();
    }

    protected abstract void Recycle();
}

/// <summary>One frame's products, weighted over lag for each of <see cref="LagWindow.BeamDelays"/>.</summary>
internal abstract class ToneBeams : IDisposable
{
    /// <summary>Samples of the difference product per frame. Its Doppler is an eighth of the sum's, so it needs few.</summary>
    public const int DifferenceSamples = 128;

    /// <summary>Samples of the sum product per frame.</summary>
    public const int SumSamples = 8 * DifferenceSamples;

    /// <summary>The sum product in one beam, as means over equal parts of the frame.</summary>
    public abstract void ReadSum(int beam, Span<Complex> samples);

    /// <summary>The difference product in one beam, as means over equal parts of the frame.</summary>
    public abstract void ReadDifference(int beam, Span<Complex> samples);

    /// <summary>The sum product's complex amplitude in one beam, against a steering tone.</summary>
    public abstract Complex IntegrateSum(int beam, NcoState steering);

    public abstract void Dispose();
}
