using CodelessSdr.Tones;

namespace CodelessSdr.Receiver;

/// <summary>The tones that a search must not find again, nor mistake the sidelobes of for something new.</summary>
internal sealed class KnownTones
{
    /// <summary>Two tones nearer than this many cycles over the dwell cannot be told apart.</summary>
    public const double ResolvedCycles = 1.5;

    private readonly List<(Tone Tone, double Hz, double Amplitude, double WidthHz)> tones = [];

    /// <summary>Notes a tone, which may lie anywhere within a width to either side of its frequency.</summary>
    public void Add(Tone tone, double hz, double amplitude, double widthHz = 0) => tones.Add((tone, hz, amplitude, widthHz));

    /// <summary>The most amplitude that the known tones can put at a frequency; infinite on top of one.</summary>
    public double Leakage(Tone tone, double hz, double dwellSeconds)
    {
        double total = 0;
        foreach ((Tone known, double knownHz, double amplitude, double widthHz) in tones)
        {
            if (known == tone)
            {
                double cycles = (Math.Abs(hz - knownHz) - widthHz) * dwellSeconds;
                total += cycles < ResolvedCycles ? double.PositiveInfinity : 1.3 * amplitude / (Math.PI * cycles);
            }
        }

        return total;
    }

    /// <summary>The signal-to-noise ratio of a peak, once all that the known tones could have put there is taken off.</summary>
    public double OwnSnr(Tone tone, double hz, double amplitude, double noisePower, double dwellSeconds) =>
        Math.Pow(Math.Max(0, amplitude - Leakage(tone, hz, dwellSeconds)), 2) / noisePower;
}
