using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;

namespace CodelessSdr.Diagnostics;

/// <summary>Whether a recording allows one of the techniques for its bands.</summary>
/// <param name="Technique">Its name.</param>
/// <param name="IsAllowed">Whether all that it needs is there.</param>
/// <param name="Reason">What is missing and how to supply it, or else what it will use.</param>
internal sealed record TechniqueCheck(string Technique, bool IsAllowed, Message Reason)
{
    /// <summary>The complex sample rates at which semi-codeless tracking works.</summary>
    private const double LeastSemiCodelessHz = 2e6, MostSemiCodelessHz = 50e6;

    /// <summary>
    /// The message gives the time once in each subframe of 6 s, after about 2 s for bit synchronisation and the first two words.
    /// </summary>
    private const double MessageSeconds = 8;

    /// <summary>A band must pass this far to each side of its carrier, which holds three quarters of the slowest codes' power.</summary>
    private const double OpenCodeReachHz = CaCode.ChipHz / 2;

    /// <summary>Checks each technique against the rate, the pass bands, the C/A signals found, the length and the start time.</summary>
    public static TechniqueCheck[] All(Diagnosis diagnosis, BandSurvey[] surveys)
    {
        RecordedBand[] bands = diagnosis.Setup.Bands;
        BandPlan plan = diagnosis.Setup.Plan;
        double rateHz = bands.Min(band => band.RateHz), seconds = surveys.Min(survey => survey.Seconds);
        bool dated = diagnosis.Setup.Start is not null || bands.Any(band => band.Channel.StartSeconds is not null);
        Message? common = surveys.Length < 2 ? (Message)"it needs both bands"
            : surveys.FirstOrDefault(survey => survey.IsDead) is { } dead ? (Message)$"{dead.Band.Label} holds no signal"
            : diagnosis.IsTooShort ? (Message)"the recording is too short"
            : null;
        Message? noP = BandSpectrum.ProductSeconds([.. surveys.Select(survey => survey.Spectrum)]) > 0
            ? null
            : (Message)"the bands pass no part of the P code's spectrum in common";
        Message? noCa = diagnosis.OnL1.Count > 0 || diagnosis.Trial?.PairSatellites > 0
            ? null
            : (Message)$"it needs {RecordingVerdict.FirstSignal(plan)}, and none was found";
        Message? noRate = rateHz is >= LeastSemiCodelessHz and <= MostSemiCodelessHz
            ? null
            : (Message)($"it needs {LeastSemiCodelessHz / 1e6} to {MostSemiCodelessHz / 1e6} MS/s of complex samples, "
                + $"and this is {rateHz / 1e6:G4}");
        Message? noTime = dated || seconds >= MessageSeconds || diagnosis.Setup.IsExcerpt
            ? null
            : (Message)($"it needs the time. Pass {Setting.Start}, good to five minutes, "
                + $"or record the {MessageSeconds} s that the navigation message takes");
        Message? noSecond = surveys[^1].Spectrum is var second && second.Passes(-OpenCodeReachHz) && second.Passes(OpenCodeReachHz)
            ? null
            : (Message)$"{plan.Second} does not pass ±{OpenCodeReachHz / 1e6:0.0} MHz around its carrier";
        string start = FormattableString.Invariant($"in the first {Math.Min(seconds, RecordingSetup.LookSeconds):0.##} s");
        Message semiCodeless = diagnosis.Trial?.SemiCodelessSatellites is > 0 and var locked
            ? (Message)$"the P code of {RecordingVerdict.Satellites(locked)} is found {start}"
            : seconds >= MessageSeconds || diagnosis.Setup.IsExcerpt
                ? $"from about {MessageSeconds} s on, when the navigation message has given the time"
                : (Message)$"but no P code is found {start}. Check that the start time is right to five minutes, or pass {Setting.Start}";
        Message open = diagnosis.Trial?.PairSatellites is > 0 and var found
            ? $"it is found on {RecordingVerdict.Satellites(found)} {start}"
            : $"but it is found on no satellite {start}. Older satellites do not send it";
        TechniqueCheck openCodes = Check(plan.Name, common ?? noSecond ?? noCa, open);
        if (!plan.HasPCode)
        {
            return [openCodes];
        }

        double passBandHz = surveys.Min(survey => survey.Spectrum.PassBandHz);
        return
        [
            Check("codeless", common ?? noP, $"the pass band is {passBandHz / 1e6:0.0} MHz, and the P code's main lobe 20 MHz"),
            Check("semi-codeless", common ?? noP ?? noRate ?? noCa ?? noTime, semiCodeless),
            openCodes,
        ];
    }

    private static TechniqueCheck Check(string technique, Message? obstacle, Message note) =>
        new(technique, obstacle is null, obstacle ?? note);
}
