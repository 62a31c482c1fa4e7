namespace CodelessSdr.Dsp;

/// <summary>
/// A sixth-order Butterworth filter, as three state-variable sections, which stay accurate at a cutoff far below the rate.
/// </summary>
/// <param name="cutoff">The cutoff in cycles per sample.</param>
/// <param name="highPass">Whether it passes above the cutoff rather than below.</param>
internal sealed class Butterworth(double cutoff, bool highPass)
{
    private static readonly double[] Damping = [2 * double.SinPi(1.0 / 12), 2 * double.SinPi(3.0 / 12), 2 * double.SinPi(5.0 / 12)];
    private readonly double gain = double.TanPi(cutoff);
    private readonly double[] state = new double[2 * Damping.Length];

    public double Next(double value)
    {
        for (int i = 0; i < Damping.Length; i++)
        {
            double high = (value - (Damping[i] + gain) * state[2 * i] - state[2 * i + 1]) / (1 + gain * (Damping[i] + gain));
            double band = state[2 * i] + gain * high, low = state[2 * i + 1] + gain * band;
            state[2 * i] = band + gain * high;
            state[2 * i + 1] = low + gain * band;
            value = highPass ? high : low;
        }

        return value;
    }
}
