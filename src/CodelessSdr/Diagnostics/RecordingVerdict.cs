using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Diagnostics;

/// <summary>A diagnosis in words: each cause with its remedy, and whether the recording can work.</summary>
internal sealed class RecordingVerdict
{
    /// <summary>The bands share their code at any rate, so only C/A, whose chip rate is known, can show that a rate is right.</summary>
    public static readonly Message UnconfirmedRate =
        $"No strong C/A signal confirms {Setting.RateHz}, and a wrong rate scales every time, delay and TEC. Check it.";

    /// <summary>At a multiple of the true rate, a strong satellite leaks into other codes at about 35 dB-Hz.</summary>
    public const double ConfirmingDbHz = 40;

    /// <summary>How far P(Y) on L1 and on L2 lie below C/A at their nominal powers. Many satellites send several dB more.</summary>
    private const double L1BelowCaDb = 3, L2BelowCaDb = 6;

    /// <summary>The product's C/N0 times the time that a blind search needs, in dB.</summary>
    private const double DetectionDb = 14;

    public static readonly Message UsualChecks =
        $"Check the antenna and its power, the tuning, and {Setting.Format}, {Setting.RateHz}, {Setting.If1Hz} and {Setting.If2Hz}.";

    private static readonly Message Untracked =
        $"There are tones at the start, but too weak, brief or unsteady to track. "
        + $"Record for longer, and with a TCXO use {Setting.Mode} auto.";

    private readonly Diagnosis diagnosis;
    private readonly RecordingSetup setup;
    private readonly BandSurvey[] surveys;

    public RecordingVerdict(Diagnosis diagnosis)
    {
        (this.diagnosis, setup) = (diagnosis, diagnosis.Setup);
        surveys = [.. setup.Bands.Select(band => new BandSurvey(band))];
    }

    /// <summary>What the user gave wrongly, each with its remedy.</summary>
    public IEnumerable<Message> Causes()
    {
        if (setup.Swapped)
        {
            Message remedy =
                setup.ChannelList is { } list ? (Message)$"Pass {Setting.Channels} {list}, with the IFs in the command." : "Give it first.";
            yield return $"The bands are swapped: L1 is in {setup.Bands[0].Channel.Name}. {remedy}";
        }

        if (setup.Mirrored != 0)
        {
            Message remedy = setup.InvertName is { } name ? (Message)$"Pass {Setting.Invert} {name}" : $"Leave out {Setting.Invert}";
            bool certain = diagnosis.KnowsWayUp || setup.Mirrored == Bands.Both
                || setup.Bands.Any(band => setup.HasSide(band.Number));
            yield return certain
                ? (Message)$"{(setup.Mirrored == Bands.Both ? "Both bands are" : $"{setup.Mirrored} is")} mirrored. {remedy}."
                : $"One band is mirrored against the other, and there is too little C/A to tell which. {remedy}; "
                    + $"if the receiver then warns that both look mirrored, it was the other band.";
        }

        foreach (RecordedBand band in setup.Bands.Where(band => setup.Negated.HasFlag((Bands)band.Number)))
        {
            yield return $"{band.Label}'s carrier lies on the other side of 0 Hz. Pass {RecordedBand.IfSetting(band.Number)} {band.IfHz}.";
        }

        if (diagnosis.Skewed && setup.L2DelayNs == 0)
        {
            yield return $"The bands are not skewed. Leave out {Setting.L2DelayNs}.";
        }
        else if (diagnosis.Skewed)
        {
            double samples = Math.Abs(setup.L2DelayNs) * 1e-9 * setup.Bands[1].StoredRateHz;
            yield return $"The bands are skewed: L2 is {samples:0.#} samples {(setup.L2DelayNs > 0 ? "late" : "early")}, "
                + $"outside the lag window. Pass {Setting.L2DelayNs} {setup.L2DelayNs:0.###}.";
        }
    }

    public IEnumerable<Message> Faults() => surveys.SelectMany(survey => survey.Faults());

    /// <summary>What the signals leave open. Without any, the summary lists all that there is to check.</summary>
    public IEnumerable<Message> Cautions() =>
        setup.Options.RateHz is not null && diagnosis.Ca.Count + diagnosis.Tones.Count > 0
            && diagnosis.Ca.All(satellite => satellite.Cn0DbHz < ConfirmingDbHz) ? [UnconfirmedRate] : [];

    /// <summary>The product's C/N0 at nominal P(Y) power, through the pass band that was measured. Null if there is none.</summary>
    public double? ExpectedDbHz(CaSighting satellite) =>
        BandSpectrum.ProductSeconds([.. surveys.Select(survey => survey.Spectrum)]) is > 0 and var seconds
            ? (2 * satellite.Cn0DbHz) - L1BelowCaDb - L2BelowCaDb + (10 * Math.Log10(seconds))
            : null;

    /// <summary>Whether the recording can work, in a sentence or two.</summary>
    public Message Summary()
    {
        int ca = diagnosis.Ca.Count, tones = diagnosis.Tones.Count;
        double seconds = Math.Min(RecordingSetup.LookSeconds, surveys.Min(survey => survey.Seconds));
        if (surveys is [var only])
        {
            string other = $"TEC needs L{3 - only.Band.Number} too, recorded at the same time from the same clock.";
            return ca > 0 ? (Message)$"This is a working L1 band, with {Satellites(ca)}. {other}"
                : only.Band.Number == 2 ? (Message)$"This L2 band cannot be checked for satellites alone. {other}"
                : $"This band shows no C/A signal, so it is L2, or it does not work. {UsualChecks} {other}";
        }

        if (tones > 0)
        {
            return $"This recording {(Causes().Any() ? "works once that is put right" : "works")}: "
                + $"both tones of {Satellites(tones)} show in its first {seconds:0.#} s.";
        }

        string unseen = $"no tone shows in the first {seconds:0.###} s, with a band mirrored or with a skew of up to ±50 µs";
        if (surveys.Any(survey => survey.IsDead))
        {
            return "This recording cannot work.";
        }

        if (ca == 0)
        {
            return $"This recording is unlikely to work: neither band has C/A, and {unseen}. {UsualChecks}";
        }

        double? best = diagnosis.Ca.Max(ExpectedDbHz);
        double? neededSeconds = best is { } dbHz ? Math.Pow(10, (DetectionDb - dbHz) / 10) : null;
        Message prospect = best is null ? (Message)$"The bands pass no frequency in common. Check {Setting.If2Hz} and the tuning of L2."
            : seconds < neededSeconds
                ? $"That may be too short: the best product to expect, {best:0} dB-Hz, needs {neededSeconds:0.#} s."
                : "Tones should have shown by then.";
        return $"L1 works, with {Satellites(ca)}, but {unseen}. {prospect} "
            + $"If a long run finds nothing, check {Setting.If2Hz}, that the antenna covers L2, "
            + $"and that the bands share a clock and a start.";
    }

    /// <summary>The likely cause of a run that found no satellite, and the remedy.</summary>
    public IEnumerable<Message> WhyNothing() =>
        Causes().Any() ? Causes().Concat(Cautions())
        : diagnosis.Tones.Count > 0 ? Cautions().Append(Untracked)
        : Faults().Concat(Cautions()).Append(Summary());

    private static string Satellites(int count) => count == 1 ? "1 satellite" : $"{count} satellites";
}
