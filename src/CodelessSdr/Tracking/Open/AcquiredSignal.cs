using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>A signal on L1, measured well enough that its loops start in lock, with no pull-in to wait for.</summary>
/// <param name="Replica">Its code.</param>
/// <param name="Start">Where in the samples its first whole millisecond starts.</param>
/// <param name="Millisecond">Which millisecond of the code that is.</param>
/// <param name="Hz">The Doppler shift.</param>
internal sealed record AcquiredSignal(MasterReplica Replica, double Start, int Millisecond, double Hz)
{
    /// <summary>The milliseconds that a measurement uses where it has them.</summary>
    public const int MostMilliseconds = 100;

    /// <summary>The start lies at least so many samples in, which leaves room to move it to the top of the main peak.</summary>
    private const int Room = 10;

    /// <summary>Fewer say nothing.</summary>
    private const int LeastMilliseconds = 7;

    /// <summary>34 dB-Hz. A weaker signal would slip cycles, and its product is far below what can be tracked.</summary>
    private const double LeastSnr = 2.5;

    /// <summary>Squaring takes the bits off, and leaves the frequency ambiguous by this.</summary>
    private const double AmbiguityHz = 0.5 / Signal.Millisecond;

    /// <summary>The code's start moves by at most this many samples in one step, which is where the discriminator is linear.</summary>
    private const double MostStep = 0.6;

    /// <summary>A signal this many times weaker than another is taken for its cross-correlation.</summary>
    private const double UnalignedRatio = 120;

    /// <summary>The same where their spectral lines meet.</summary>
    private const double AlignedRatio = 45;

    /// <summary>Lines this near meet, over the milliseconds that are measured.</summary>
    private const double AlignedHz = 30;

    /// <summary>The carrier phase in the middle of the first millisecond, modulo half a cycle.</summary>
    public double Cycles { get; private init; }

    /// <summary>The power of one millisecond's prompt, less noise.</summary>
    public double Power { get; private init; }

    /// <summary>The noise power in it.</summary>
    public double NoisePower { get; private init; }

    /// <summary>Measures a candidate, or gives null if it does not hold up.</summary>
    public static AcquiredSignal? Measure(Planes samples, Candidate candidate, MasterReplica replica)
    {
        int before = (int)Math.Floor((candidate.Start - Room) / replica.MillisecondSamples);
        var found = new AcquiredSignal(
            replica, candidate.Start - before * replica.MillisecondSamples, (replica.Milliseconds - before) % replica.Milliseconds,
            candidate.Hz);
        int count = Math.Min(MostMilliseconds, (int)((samples.Length - 2 * Room - found.Start) / replica.SamplesAt(found.Hz)));
        if (count < LeastMilliseconds)
        {
            return null;
        }

        // Off the peak, a carrier or another satellite's code correlates as well as on it, and so counts as noise.
        double noise = 0;
        foreach (double part in (ReadOnlySpan<double>)[0.23, 0.41, 0.59, 0.77])
        {
            double start = (found.Start + part * replica.MillisecondSamples) % replica.MillisecondSamples;
            noise += MeanPower((found with { Start = start }).Correlate(samples, count)) / 4;
        }

        double hz = found.Hz + CarrierLeft(found.Correlate(samples, count)).Hz;
        found = Strongest(
            samples, count, found with { Hz = hz }, found with { Hz = hz - AmbiguityHz }, found with { Hz = hz + AmbiguityHz });
        found = found.Centred(samples, count, noise);
        if (replica.SidePeakSamples is double side)
        {
            AcquiredSignal best = Strongest(samples, count, found, found.Moved(-side), found.Moved(side));
            found = best == found ? found : best.Centred(samples, count, noise);
        }

        return found.WithCarrier(samples, count, noise);
    }

    /// <summary>
    /// Whether another satellite could have made this one. Codes correlate with each other at up to −21 dB, and most where their Dopplers
    /// differ by whole kilohertz.
    /// </summary>
    public bool IsCrossCorrelationOf(double power, double hz) =>
        Power < power / (Math.Abs(Math.IEEERemainder(Hz - hz, AmbiguityHz)) < AlignedHz ? AlignedRatio : UnalignedRatio);

    private static AcquiredSignal Strongest(Planes samples, int count, params AcquiredSignal[] guesses)
    {
        double[] powers = new double[guesses.Length];
        for (int i = 0; i < guesses.Length; i++)
        {
            powers[i] = MeanPower(guesses[i].Correlate(samples, count));
        }

        return guesses[Math.Max(0, Array.IndexOf(powers, powers.Max()))];
    }

    private static double MeanPower(Correlation[] sums) => sums.Average(one => one.Prompt.Power());

    /// <summary>The carrier that is left in the prompts, from their squares.</summary>
    private static Chirp CarrierLeft(Correlation[] sums)
    {
        Complex[] squares = [.. sums.Select(one => one.Prompt * one.Prompt)];
        var spectrum = new Spectrum(256);
        squares.CopyTo(spectrum.Bins, 0);
        spectrum.Transform(squares.Length);
        int peak = Enumerable.Range(-spectrum.Bins.Length / 2, spectrum.Bins.Length).MaxBy(spectrum.Power);
        var guess = new Chirp(0, peak / (spectrum.Bins.Length * Signal.Millisecond), 0);
        return ChirpFit.Refine(squares, Signal.Millisecond, guess, freeRate: false).Chirp * 0.5;
    }

    private AcquiredSignal Moved(double samples) => this with { Start = Start + samples };

    /// <summary>Steps the code to the top of its peak: twice roughly, and once on all the samples.</summary>
    private AcquiredSignal Centred(Planes samples, int count, double noise)
    {
        int few = Math.Min(count, Acquirer.UsualMilliseconds);
        AcquiredSignal found = this;
        foreach (int milliseconds in (ReadOnlySpan<int>)[few, few, count])
        {
            Correlation[] sums = found.Correlate(samples, milliseconds);
            double error = sums.Average(one => one.CodeError) / Math.Max(MeanPower(sums) - noise, noise);
            found = found.Moved(Math.Clamp(error, -MostStep, MostStep));
        }

        return found;
    }

    private AcquiredSignal? WithCarrier(Planes samples, int count, double noise)
    {
        Correlation[] sums = Correlate(samples, count);
        double power = MeanPower(sums) - noise;
        double offsetHz = CarrierLeft(sums).Hz;
        Complex twice = 0;
        for (int k = 0; k < Math.Min(sums.Length, Acquirer.UsualMilliseconds); k++)
        {
            twice += sums[k].Prompt * sums[k].Prompt * Oscillator.Phasor(-2 * offsetHz * k * Signal.Millisecond);
        }

        return power > LeastSnr * noise
            ? this with { Cycles = twice.Phase / Math.Tau / 2, Hz = Hz + offsetHz, Power = power, NoisePower = noise }
            : null;
    }

    private Correlation[] Correlate(Planes samples, int count)
    {
        double length = Replica.SamplesAt(Hz);
        var sums = new Correlation[Math.Min(count, (int)((samples.Length - 1 - Start) / length))];
        for (int k = 0; k < sums.Length; k++)
        {
            sums[k] = Replica.Correlate(samples, Start + k * length, Millisecond + k, new NcoState(Hz * k * length / Replica.RateHz, Hz));
        }

        return sums;
    }
}
