namespace CodelessSdr.Tracking.Codeless;

/// <summary>The tones that a search must not find again, nor mistake the sidelobes of for something new.</summary>
internal sealed class KnownTones
{
    /// <summary>Two tones nearer than this many cycles over the dwell cannot be told apart.</summary>
    public const double ResolvedCycles = 1.5;

    /// <summary>A noisy clock smears a tone, and the stronger the tone, the farther out the smear stands above the noise.</summary>
    private const double SmearHzPerSigma = 0.02, MostSmearHz = 3;

    private readonly List<(Tone Tone, double Hz, double Amplitude, double WidthHz)> tones = [];

    /// <summary>Notes a tone, which may lie anywhere within a width to either side of its frequency.</summary>
    public void Add(Tone tone, double hz, double amplitude, double widthHz = 0) => tones.Add((tone, hz, amplitude, widthHz));

    /// <summary>The signal-to-noise ratio of a peak, once all that the known tones could have put there is taken off.</summary>
    public double OwnSnr(Tone tone, double hz, double amplitude, double noisePower, double dwellSeconds)
    {
        foreach ((Tone known, double knownHz, double knownAmplitude, double widthHz) in tones)
        {
            double smearHz = Math.Min(MostSmearHz, SmearHzPerSigma * knownAmplitude / Math.Sqrt(noisePower));
            double cycles = (Math.Abs(hz - knownHz) - widthHz - smearHz) * dwellSeconds;
            amplitude -= known != tone ? 0 : cycles < ResolvedCycles ? double.PositiveInfinity : 1.3 * knownAmplitude / (Math.PI * cycles);
        }

        return amplitude > 0 ? amplitude * amplitude / noisePower : 0;
    }
}
