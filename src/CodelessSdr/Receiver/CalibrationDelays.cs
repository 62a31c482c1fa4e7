using CodelessSdr.Input;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>What is taken off the rows of one observable.</summary>
/// <param name="Ns">The delay.</param>
/// <param name="SigmaNs">Its one-sigma error.</param>
/// <param name="Phases">The tones' phase offsets, if there are any.</param>
internal sealed record AppliedDelay(double Ns, double SigmaNs, PhaseOffsets? Phases = null)
{
    /// <summary>Whether it was measured on another observable.</summary>
    public bool Borrowed { get; init; }
}

/// <summary>Gives each observable its delay from a calibration, and lends the main one to those that were not on the bench.</summary>
internal sealed class CalibrationDelays(Action<ReceiverEvent> raise)
{
    /// <summary>Behind SAW filters the two techniques on P(Y) differ by about 1 TECU.</summary>
    private const double OtherTechniqueSigmaNs = 0.35;

    /// <summary>Other codes fill other parts of the band. Receivers' biases between the codes of one band are of this size.</summary>
    private const double OtherCodesSigmaNs = 2;

    /// <summary>The techniques are taken to differ from this many standard deviations.</summary>
    private const double SignificantSigmas = 4;

    private readonly HashSet<Observable> announced = [];
    private double differenceWeight;
    private double differenceTotal;

    private bool TechniquesDiffer => Math.Abs(differenceTotal) > SignificantSigmas * Math.Sqrt(differenceWeight);

    /// <summary>Takes an epoch's channels. A satellite that both techniques track shows how far their delays lie apart.</summary>
    public void Compare(List<ChannelEpoch> channels)
    {
        foreach (ChannelEpoch channel in channels)
        {
            if (channel.Measurement is { Technique: Technique.SemiCodeless } semi
                && channels.Find(other => other.Id.Technique == Technique.Codeless && other.MasterLock == channel.MasterLock)
                    is { Measurement: { Crossing: false } codeless })
            {
                double weight = Math.Pow(double.Hypot(semi.DelaySigma, codeless.DelaySigma) * 1e9, -2);
                differenceWeight += weight;
                differenceTotal += weight * (semi.DelaySeconds - codeless.DelaySeconds) * 1e9;
            }
        }
    }

    public AppliedDelay Of(Observable wanted, Calibration calibration)
    {
        // A calibration that does not name its technique is taken as codeless, which every source allows, until that matters.
        Observable main = calibration.Observable ?? Observable.Codeless;
        if (wanted == main && (calibration.Observable is not null || !TechniquesDiffer))
        {
            return new AppliedDelay(calibration.DelayNs, calibration.DelaySigmaNs, calibration.Phases);
        }

        bool sameCodes = wanted.IsPCode && main.IsPCode;
        double usualNs = sameCodes ? OtherTechniqueSigmaNs : OtherCodesSigmaNs;
        if (calibration.Others.Find(wanted) is { } own && own.SigmaNs < double.Hypot(calibration.DelaySigmaNs, usualNs))
        {
            PhaseOffsets? phases = calibration.Phases is { } mainPhases ? own.Phases?.Near(mainPhases) ?? mainPhases : null;
            return new AppliedDelay(calibration.DelayNs + own.OffsetNs, own.SigmaNs, phases);
        }

        if (announced.Add(wanted))
        {
            raise(new CalibrationBorrowed(calibration.Name, wanted, calibration.Observable, usualNs));
        }

        double sigmaNs = double.Hypot(calibration.DelaySigmaNs, sameCodes ? TechniqueErrorNs(calibration) : usualNs);
        return new AppliedDelay(calibration.DelayNs, sigmaNs, calibration.Phases) { Borrowed = true };
    }

    /// <summary>The RMS difference between the techniques, from its usual size and from what this run has seen of it.</summary>
    private double TechniqueErrorNs(Calibration calibration)
    {
        // Such a calibration may well be of the right technique, and keeps its fixes until the signals say otherwise.
        if (calibration is { Observable: null, Phases: not null } && !TechniquesDiffer)
        {
            return 0;
        }

        double variance = 1 / (differenceWeight + Math.Pow(OtherTechniqueSigmaNs, -2));
        return double.Hypot(differenceTotal * variance, Math.Sqrt(variance));
    }
}
