using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>Fits a tone of steadily changing frequency to evenly spaced samples. A chirp's instant is the middle of the samples.</summary>
internal static class ChirpFit
{
    /// <summary>Takes a chirp out of samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Remove(ReadOnlySpan<Complex> samples, double stepSeconds, Chirp chirp, Span<Complex> destination)
    {
        // Even and odd samples have a phasor each, so that one's multiplications fill the time that the other's wait.
        Chirp even = chirp.After(-stepSeconds * (samples.Length - 1) / 2), odd = even.After(stepSeconds);
        double pair = 2 * stepSeconds, bend = chirp.HzPerSecond * pair * pair;
        Complex evenTurn = Oscillator.Phasor(-even.Cycles), evenStep = Oscillator.Phasor(-even.Hz * pair - bend / 2);
        Complex oddTurn = Oscillator.Phasor(-odd.Cycles), oddStep = Oscillator.Phasor(-odd.Hz * pair - bend / 2);
        Complex growth = Oscillator.Phasor(-bend);
        for (int n = 0; n < samples.Length; n += 2)
        {
            destination[n] = samples[n] * evenTurn;
            if (n + 1 < samples.Length)
            {
                destination[n + 1] = samples[n + 1] * oddTurn;
            }

            (evenTurn, oddTurn, evenStep, oddStep) = (evenTurn * evenStep, oddTurn * oddStep, evenStep * growth, oddStep * growth);
        }
    }

    /// <summary>Climbs from a chirp that is within a bin of the truth to the best one near it, and gives that with its amplitude.</summary>
    public static (Chirp Chirp, double Amplitude) Refine(ReadOnlySpan<Complex> samples, double stepSeconds, Chirp guess, bool freeRate)
    {
        double dwell = samples.Length * stepSeconds;
        var scratch = new Complex[samples.Length];
        for (double cycles = 0.25; cycles > 0.05; cycles /= 2)
        {
            guess = Climb(samples, stepSeconds, guess, new Chirp(0, cycles / dwell, 0), scratch);
            guess = freeRate ? Climb(samples, stepSeconds, guess, new Chirp(0, 0, 8 * cycles / (dwell * dwell)), scratch) : guess;
        }

        Complex mean = Mean(samples, stepSeconds, guess with { Cycles = 0 }, scratch);
        return (guess with { Cycles = mean.Phase / Math.Tau }, mean.Magnitude);
    }

    /// <summary>Moves to the top of the parabola through three points along one direction.</summary>
    private static Chirp Climb(ReadOnlySpan<Complex> samples, double stepSeconds, Chirp at, Chirp step, Span<Complex> scratch)
    {
        double below = Mean(samples, stepSeconds, at - step, scratch).Magnitude, here = Mean(samples, stepSeconds, at, scratch).Magnitude;
        double above = Mean(samples, stepSeconds, at + step, scratch).Magnitude, bend = 2 * here - below - above;
        return at + step * (bend > 0 ? Math.Clamp((above - below) / (2 * bend), -1, 1) : Math.Sign(above - below));
    }

    private static Complex Mean(ReadOnlySpan<Complex> samples, double stepSeconds, Chirp chirp, Span<Complex> scratch)
    {
        Remove(samples, stepSeconds, chirp, scratch);
        Complex total = 0;
        foreach (Complex sample in scratch)
        {
            total += sample;
        }

        return total / samples.Length;
    }
}
