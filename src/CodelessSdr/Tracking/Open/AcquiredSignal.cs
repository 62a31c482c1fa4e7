using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>A C/A signal measured well enough that its loops start in lock, with no pull-in to wait for.</summary>
/// <param name="Replica">Its code.</param>
/// <param name="Start">Where in the samples its first whole code period starts.</param>
/// <param name="Cycles">The carrier phase in the middle of that period, modulo half a cycle.</param>
/// <param name="Hz">The Doppler shift.</param>
/// <param name="Power">The power of one period's prompt, less noise.</param>
/// <param name="NoisePower">The noise power in one period's prompt.</param>
internal sealed record AcquiredSignal(MasterReplica Replica, double Start, double Cycles, double Hz, double Power, double NoisePower)
{
    /// <summary>The code periods that a measurement uses where it has them.</summary>
    public const int Periods = 100;

    /// <summary>34 dB-Hz. A weaker signal would slip cycles, and its product is far below what can be tracked.</summary>
    private const double LeastSnr = 2.5;

    /// <summary>Squaring takes the bits off, and leaves the frequency ambiguous by this.</summary>
    private const double AmbiguityHz = 0.5 / CaCode.PeriodSeconds;

    /// <summary>The code's start moves by at most this many samples in one step, which is where the discriminator is linear.</summary>
    private const double MostStep = 0.6;

    /// <summary>
    /// A signal this many times weaker than another is taken for its cross-correlation: the first figure where their spectral lines lie
    /// within some hertz of each other, and the second elsewhere.
    /// </summary>
    private const double AlignedRatio = 45, UnalignedRatio = 120, AlignedHz = 30;

    /// <summary>Measures a candidate, or gives null if it does not hold up.</summary>
    public static AcquiredSignal? Measure(Planes samples, Candidate candidate, MasterReplica replica)
    {
        double start = candidate.Start < 2 ? candidate.Start + replica.PeriodSamples : candidate.Start, hz = candidate.Hz;
        int count = Math.Min(Periods, (int)((samples.Length - 4 - start) / replica.PeriodAt(hz))),
            few = Math.Min(count, Acquirer.MostPeriods);
        if (count < Acquirer.LeastPeriods - 1)
        {
            return null;
        }

        // Off the peak, a carrier or another satellite's code correlates as well as on it, and so counts as noise.
        double noise = 0;
        foreach (double part in (ReadOnlySpan<double>)[0.23, 0.41, 0.59, 0.77])
        {
            noise += MeanPower(Correlate(samples, replica, (start + part * replica.PeriodSamples) % replica.PeriodSamples, hz, count)) / 4;
        }

        CodePeriod[] periods = Correlate(samples, replica, start, hz, count);
        hz += Squared(periods).Hz;
        (double likeliest, double most) = (hz, 0);
        foreach (double other in (ReadOnlySpan<double>)[hz, hz - AmbiguityHz, hz + AmbiguityHz])
        {
            double power = MeanPower(Correlate(samples, replica, start, other, count));
            (likeliest, most) = power > most ? (other, power) : (likeliest, most);
        }

        hz = likeliest;
        for (int step = 0; step < 3; step++)
        {
            periods = Correlate(samples, replica, start, hz, step < 2 ? few : count);
            double error = periods.Average(period => period.CodeError) / Math.Max(MeanPower(periods) - noise, noise);
            start += Math.Clamp(error, -MostStep, MostStep);
        }

        periods = Correlate(samples, replica, start, hz, count);
        double signal = MeanPower(periods) - noise, offsetHz = Squared(periods).Hz;
        Complex twice = 0;
        for (int k = 0; k < few; k++)
        {
            twice += periods[k].Prompt * periods[k].Prompt * Oscillator.Phasor(-2 * offsetHz * k * CaCode.PeriodSeconds);
        }

        return signal > LeastSnr * noise ? new AcquiredSignal(replica, start, twice.Phase / Math.Tau / 2, hz + offsetHz, signal, noise) : null;
    }

    /// <summary>
    /// Whether another satellite could have made this one. Codes correlate with each other at up to −21 dB, and most where their Dopplers
    /// differ by whole kilohertz.
    /// </summary>
    public bool IsCrossCorrelationOf(double power, double hz) =>
        Power < power / (Math.Abs(Math.IEEERemainder(Hz - hz, AmbiguityHz)) < AlignedHz ? AlignedRatio : UnalignedRatio);

    private static CodePeriod[] Correlate(Planes samples, MasterReplica replica, double start, double hz, int count)
    {
        double length = replica.PeriodAt(hz);
        var periods = new CodePeriod[Math.Min(count, (int)((samples.Length - 1 - start) / length))];
        for (int k = 0; k < periods.Length; k++)
        {
            periods[k] = replica.Correlate(samples, start + k * length, hz * k * length / replica.RateHz, hz);
        }

        return periods;
    }

    private static double MeanPower(CodePeriod[] periods) => periods.Average(period => period.Prompt.Power());

    /// <summary>The carrier that is left in the prompts, from their squares.</summary>
    private static Chirp Squared(CodePeriod[] periods)
    {
        Complex[] squares = [.. periods.Select(period => period.Prompt * period.Prompt)];
        var spectrum = new Spectrum(256);
        squares.CopyTo(spectrum.Bins, 0);
        spectrum.Transform(squares.Length);
        int peak = Enumerable.Range(-spectrum.Bins.Length / 2, spectrum.Bins.Length).MaxBy(spectrum.Power);
        var guess = new Chirp(0, peak / (spectrum.Bins.Length * CaCode.PeriodSeconds), 0);
        return ChirpFit.Refine(squares, CaCode.PeriodSeconds, guess, freeRate: false).Chirp * 0.5;
    }
}
