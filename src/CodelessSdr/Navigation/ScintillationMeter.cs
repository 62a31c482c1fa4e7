using CodelessSdr.Signals;

namespace CodelessSdr.Navigation;

/// <summary>
/// S4 and sigma-phi of one C/A lock as scintillation monitors define them (Van Dierendonck, Klobuchar and Hua, 1993): over 60 s, with
/// the intensity divided by its own 0.1 Hz low-pass and the phase high-passed at 0.1 Hz, both by sixth-order Butterworth filters.
/// </summary>
internal sealed class ScintillationMeter(double frameSeconds)
{
    private const double CutoffHz = 0.1, BitSeconds = CaCode.PeriodsPerBit * CaCode.PeriodSeconds;
    private const int WindowSeconds = 60;

    /// <summary>How long each filter takes to forget its start. The phase starts with whole cycles of Doppler rate to forget.</summary>
    private const int IntensitySettleSeconds = 15, PhaseSettleSeconds = 60;

    private readonly Dsp.Butterworth trend = new(CutoffHz * BitSeconds, highPass: false),
        detrend = new(CutoffHz * frameSeconds, highPass: true);
    private readonly Window intensity = new(BitSeconds, IntensitySettleSeconds), phase = new(frameSeconds, PhaseSettleSeconds);
    private double? firstIntensity;
    private (double Cycles, double Step)? last;
    private double cn0Hz, filtered;

    /// <summary>Null until there is a whole window. Thermal noise's share, 100/x × (1 + 500/(19 x)) at a C/N0 of x, is taken off.</summary>
    public double? S4 => intensity.Moments is var (mean, variance)
        ? Math.Sqrt(Math.Max(0, variance / (mean * mean) - 100 / cn0Hz * (1 + 500 / (19 * cn0Hz))))
        : null;

    public double? SigmaPhiRadians => phase.Moments is var (_, variance) ? Math.Tau * Math.Sqrt(variance) : null;

    public void AddIntensity(double value)
    {
        firstIntensity ??= value;
        intensity.Add(value / (firstIntensity.Value + trend.Next(value - firstIntensity.Value)));
    }

    public void AddPhase(double cycles, double hz, double cn0)
    {
        // The filter works on the phase's steps less the first one, which stay small, and its output is added up again.
        (double before, double firstStep) = last ?? (cycles - hz * frameSeconds, hz * frameSeconds);
        cn0Hz += last is null ? cn0 : (cn0 - cn0Hz) * frameSeconds / (WindowSeconds / 2.0);
        last = (cycles, firstStep);
        phase.Add(filtered += detrend.Next(cycles - before - firstStep));
    }

    /// <summary>The mean and variance over the last minute, kept as sums for each second.</summary>
    private sealed class Window(double stepSeconds, int settleSeconds)
    {
        private readonly (int Count, double Total, double Squares)[] seconds = new (int, double, double)[WindowSeconds + 1];
        private long count, second;

        public (double Mean, double Variance)? Moments
        {
            get
            {
                (double n, double total, double squares) = (0, 0, 0);
                for (long past = second - WindowSeconds; past >= settleSeconds && past < second; past++)
                {
                    (int Count, double Total, double Squares) sums = seconds[past % seconds.Length];
                    (n, total, squares) = (n + sums.Count, total + sums.Total, squares + sums.Squares);
                }

                return n > 0 ? (total / n, Math.Max(0, squares / n - total * total / (n * n))) : null;
            }
        }

        public void Add(double value)
        {
            long now = (long)(++count * stepSeconds);
            ref (int Count, double Total, double Squares) sums = ref seconds[now % seconds.Length];
            sums = now == second ? (sums.Count + 1, sums.Total + value, sums.Squares + value * value) : (1, value, value * value);
            second = now;
        }
    }
}
