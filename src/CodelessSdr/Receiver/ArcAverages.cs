using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>The averages along an arc that stay constant while its cycle count holds, and that a calibration or a fix is made of.</summary>
/// <param name="survey">The multipath to allow for.</param>
/// <param name="epochSeconds">The length of an epoch.</param>
/// <param name="surveyed">Whether the survey learns from these epochs.</param>
internal sealed class ArcAverages(MultipathSurvey survey, double epochSeconds, bool surveyed = true)
{
    /// <summary>The chip clock's phase means nothing below this signal-to-noise ratio.</summary>
    private const double LeastChipSnr = 12;

    private readonly DelayStepTest steps = new();
    private readonly FadeSlips slips = new();
    private readonly MultipathMeter? meter = surveyed ? new(survey) : null;
    private Complex chipSum;
    private double chipWeight;
    private double unusedSlipVariance;
    private double firstSeconds, phaseWeight, phaseSquares, t1Weight, t2Weight, delayWeight;
    private int count;

    public Leveller Leveller { get; } = new();

    /// <summary>The level with no allowance for multipath, for comparing arcs that are so close in time that they share it.</summary>
    public Leveller PlainMean => steps.Mean;

    /// <inheritdoc cref="DelayStepTest.Residual"/>
    public CodeResidual? Residual => steps.Residual;

    /// <summary>The time from the first epoch's middle to the last's.</summary>
    public double SpanSeconds { get; private set; }

    public double MeanDelaySeconds { get; private set; }

    public double MeanDelaySigma => 1 / Math.Sqrt(delayWeight);

    public double MeanTecPhase { get; private set; }

    /// <summary>The sigmas of the means of t1 and t2.</summary>
    public (double T1, double T2) MeanSigmas => (1 / Math.Sqrt(t1Weight), 1 / Math.Sqrt(t2Weight));

    /// <summary>How much phase TEC has varied beyond its noise, as a standard deviation.</summary>
    public double TecVariation => Math.Sqrt(Math.Max(0, phaseSquares - count - 4 * Math.Sqrt(2.0 * count)) / phaseWeight);

    /// <summary>
    /// The mean group delay less (1 − β) t1 + β t2, modulo one chip, and its sigma; null until the chip clock stands out.
    /// Each technique sees it on a scale of its own, so this is for the averages of one.
    /// </summary>
    public (double Seconds, double Sigma)? Chip => chipSum.Power() > 2 * chipWeight * LeastChipSnr
        ? (-chipSum.Phase / (Math.Tau * Signal.ChipHz), Math.Sqrt(chipWeight) / (chipSum.Magnitude * Math.Tau * Signal.ChipHz))
        : null;

    /// <summary>Empty averages for some of this arc's epochs.</summary>
    public ArcAverages NewPart() => new(survey, epochSeconds, surveyed: false);

    /// <summary>Adds an epoch at an elevation, which may be NaN, unless the delay has stepped; then it gives false.</summary>
    public bool TryAdd(in Measurement now, double elevationDegrees, Drift drift)
    {
        if (Level(now, elevationDegrees, drift) == CodeFit.Stepped)
        {
            return false;
        }

        firstSeconds = count++ == 0 ? now.Seconds : firstSeconds;
        SpanSeconds = now.Seconds - firstSeconds;
        double w = Math.Pow(now.DelaySigma, -2);
        MeanDelaySeconds += w / (delayWeight += w) * (now.DelaySeconds - MeanDelaySeconds);
        w = Math.Pow(now.TecPhaseSigma, -2);
        double step = now.TecPhase - MeanTecPhase;
        MeanTecPhase += w / (phaseWeight += w) * step;
        phaseSquares += w * step * (now.TecPhase - MeanTecPhase);
        if (now.Tones is ToneTimes tones)
        {
            Add(tones, now.Cn0Hz);
        }

        return true;
    }

    private CodeFit Level(in Measurement now, double elevationDegrees, Drift drift)
    {
        double codeLessPhase = now.DelaySeconds / now.Signals.DelaySecondsPerTecu - now.TecPhase;
        double codeSigma = double.Hypot(now.DelaySigma / now.Signals.DelaySecondsPerTecu, now.CrosstalkTecu);
        unusedSlipVariance += slips.Add(now.Seconds, now.TecPhase, now.Faded);
        var epoch = new CodeEpoch(now.Seconds, codeLessPhase, double.Hypot(codeSigma, now.TecPhaseSigma))
        {
            LengthSeconds = epochSeconds,
            Multipath = survey.At(elevationDegrees),
            SlipVariance = unusedSlipVariance,
        };
        CodeFit fit = steps.Add(epoch, drift);
        if (fit == CodeFit.Fits)
        {
            Leveller.Add(epoch, drift);
            meter?.Add(epoch, elevationDegrees, drift);
            unusedSlipVariance = 0;
        }

        return fit;
    }

    private void Add(ToneTimes tones, double cn0Hz)
    {
        t1Weight += Math.Pow(tones.T1Sigma, -2);
        t2Weight += Math.Pow(tones.T2Sigma, -2);
        if (tones.Chip is { Noise: > 0 } line)
        {
            // Each epoch is weighted by its amplitude over its noise.
            double w = Math.Sqrt(cn0Hz) / line.Noise;
            chipSum += w * line.Phasor * Oscillator.Phasor(Signal.ChipHz * IntegerResolver.Beta * tones.T2MinusT1Seconds);
            chipWeight += w * w * line.Noise;
        }
    }
}
