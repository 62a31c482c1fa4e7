using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;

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

    /// <summary>The times of more jumps than this are not listed.</summary>
    private const int MostListedJumps = 6;

    private readonly Diagnosis diagnosis;
    private readonly RecordingSetup setup;
    private readonly FrequencyBand second;
    private readonly BandSurvey[] surveys;

    public RecordingVerdict(Diagnosis diagnosis)
    {
        this.diagnosis = diagnosis;
        setup = diagnosis.Setup;
        second = setup.Plan.Second;
        surveys = [.. setup.Bands.Select(band => new BandSurvey(band))];
    }

    public static string Satellites(int count) => count == 1 ? "1 satellite" : $"{count} satellites";

    /// <summary>What is looked for on L1.</summary>
    public static string FirstSignal(BandPlan plan) => plan.Pairs.Count == 1 ? "L1 C/A" : "an open signal on L1";

    /// <summary>What the user gave wrongly, each with its remedy.</summary>
    public IEnumerable<Message> Causes()
    {
        if (setup.Swapped)
        {
            Message remedy =
                setup.ChannelList is { } list ? (Message)$"Pass {Setting.Channels} {list}, with the IFs in the command." : "Give it first.";
            yield return $"The bands are swapped: L1 is in {setup.Bands[0].Channel.Name}. {remedy}";
        }

        if (setup.Rebanded)
        {
            yield return $"The second band is {second}. Pass {Setting.SecondCarrierHz} {second.Key}.";
        }

        if (setup.Mirrored != 0)
        {
            Message remedy = setup.InvertName is { } name ? (Message)$"Pass {Setting.Invert} {name}" : $"Leave out {Setting.Invert}";
            bool certain = diagnosis.KnowsWayUp || setup.Mirrored == Bands.Both
                || setup.Bands.Any(band => setup.HasSide(band.Number));
            FrequencyBand one = setup.Mirrored == Bands.L1 ? FrequencyBand.L1 : second;
            yield return certain
                ? (Message)$"{(setup.Mirrored == Bands.Both ? "Both bands are" : $"{one} is")} mirrored. {remedy}."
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
            yield return $"The bands are skewed: {second} is {samples:0.#} samples {(setup.L2DelayNs > 0 ? "late" : "early")}, "
                + $"outside the lag window. Pass {Setting.L2DelayNs} {setup.L2DelayNs:0.###}.";
        }
    }

    /// <summary>What is wrong with the samples themselves.</summary>
    public IEnumerable<Message> Faults() => surveys.SelectMany(survey => survey.Faults()).Concat(Jumps());

    /// <summary>What a run will warn of in its first seconds, but for the jumps that are among the faults.</summary>
    public IEnumerable<Message> Warnings() =>
        (diagnosis.Trial?.Warnings ?? []).Where(raised => raised is not SignalsJumped || !Jumps().Any()).Select(raised => raised.Message);

    public TechniqueCheck[] Techniques() => TechniqueCheck.All(diagnosis, surveys);

    /// <summary>What the signals leave open. Without any, the summary lists all that there is to check.</summary>
    public IEnumerable<Message> Cautions() =>
        setup.Options.RateHz is not null && diagnosis.OnL1.Count + diagnosis.Tones.Count > 0
            && diagnosis.OnL1.All(satellite => satellite.Cn0DbHz < ConfirmingDbHz) ? [UnconfirmedRate] : [];

    /// <summary>The product's C/N0 at nominal P(Y) power, through the pass band that was measured. Null if there is none.</summary>
    public double? ExpectedDbHz(L1Sighting satellite) =>
        setup.Plan.HasPCode && BandSpectrum.ProductSeconds([.. surveys.Select(survey => survey.Spectrum)]) is > 0 and var seconds
            ? (2 * satellite.Cn0DbHz) - L1BelowCaDb - L2BelowCaDb + (10 * Math.Log10(seconds))
            : null;

    /// <summary>Whether the recording can work, in a sentence or two.</summary>
    public Message Summary()
    {
        int ca = diagnosis.OnL1.Count, tones = diagnosis.Tones.Count;
        double seconds = Math.Min(RecordingSetup.LookSeconds, surveys.Min(survey => survey.Seconds));
        if (diagnosis.IsTooShort)
        {
            double longest = diagnosis.Unbroken.UntilSeconds - diagnosis.Unbroken.FromSeconds;
            return $"This recording is too short: {(diagnosis.Breaks.Count > 0 ? "its longest stretch without a break" : "it")} lasts "
                + $"{longest * 1e3:0.#} ms, and the receiver needs about {Diagnosis.ShortestPairSeconds * 1e3} ms for strong signals. "
                + $"{(ca > 0 ? $"L1 works, with {Satellites(ca)}. " : "")}Record for 10 s or more.";
        }

        if (surveys is [var only])
        {
            string partners = string.Join(" or ", BandPlan.All.Select(plan => plan.Second));
            string other = $"TEC needs {(only.Band.Number == 1 ? partners : "L1")} too, recorded at the same time from the same clock.";
            return ca > 0 ? (Message)$"This is a working L1 band, with {Satellites(ca)}. {other}"
                : only.Band.Number == 2 ? (Message)$"This {second} band cannot be checked for satellites alone. {other}"
                : $"This band shows no C/A signal, so it is {partners}, or it does not work. {UsualChecks} {other}";
        }

        if (diagnosis.Trial!.Satellites > 0)
        {
            return $"This recording {(Causes().Any() ? "works once that is put right" : "works")}: "
                + $"the receiver {(diagnosis.Trial.IsAligned ? "aligns its bands and " : "")}measures "
                + $"{Satellites(diagnosis.Trial.Satellites)}{(diagnosis.Trial.IsAligned ? "" : $" in its first {seconds:0.##} s")}.";
        }

        if (tones > 0)
        {
            Message why = diagnosis.Breaks.Count > 0
                ? "A row needs most of an epoch without a break. Record for longer, and without losing samples."
                : "They are too weak, brief or unsteady to track. Record for longer.";
            return $"The receiver gives no row in the first {seconds:0.##} s, though the tones of {Satellites(tones)} show. {why}";
        }

        string unseen = $"no tone shows in the first {seconds:0.###} s, with a band mirrored or with a skew of up to ±50 µs";
        if (surveys.Any(survey => survey.IsDead))
        {
            return "This recording cannot work.";
        }

        if (ca > 0 && diagnosis.Second is not { SkewsNs.Count: > 0 }
            && setup.Bands is [{ Channel: { StartIsRough: false } l1 }, { Channel: { StartIsRough: false } l2 }]
            && l2.StartSeconds - l1.StartSeconds is { } lag and not 0)
        {
            return $"L1 works, with {Satellites(ca)}, but {second} shows nothing in step with it. The start times in the bands' metadata, "
                + $"such as core:datetime, differ by {Math.Abs(lag) * 1_000_000:0.###} µs, and were taken to be exact. "
                + $"If a computer's clock stamped them, make them equal.";
        }

        if (!setup.Plan.HasPCode)
        {
            return WithoutOpenCodes(seconds);
        }

        if (ca == 0)
        {
            string brief = seconds < 1 ? " A source without C/A may only be too short: record for 10 s or more." : "";
            return $"This recording is unlikely to work: neither band has C/A, and {unseen}. {UsualChecks}{brief}";
        }

        double? best = diagnosis.OnL1.Max(ExpectedDbHz);
        double? neededSeconds = best is { } dbHz ? Math.Pow(10, (DetectionDb - dbHz) / 10) : null;
        Message prospect = best is null ? (Message)$"The bands pass no frequency in common. Check {Setting.If2Hz} and the tuning of L2."
            : seconds < neededSeconds
                ? $"That may be too short: the best product to expect, {best:0} dB-Hz, needs {neededSeconds:0.#} s. Try a longer run."
                : (Message)($"Tones should have shown by then. If a long run finds nothing, check {Setting.If2Hz}, "
                    + $"that the antenna covers L2, and that the bands share a clock and a start.");
        return $"L1 works, with {Satellites(ca)}, but {unseen}. {prospect}";
    }

    /// <summary>The likely cause of a run that found no satellite, and the remedy.</summary>
    /// <param name="run">The options of that run.</param>
    /// <param name="seconds">How much of the recording it used.</param>
    public IEnumerable<Message> WhyNothing(ReceiverOptions run, double? seconds) =>
        Causes().Any() ? Causes().Concat(Cautions())
        : Faults().Concat(Cautions()).Append(diagnosis.Trial?.Satellites > 0 ? WhatDiffers(run, seconds) : Summary());

    /// <summary>Why bands that have only open signals give no row.</summary>
    private Message WithoutOpenCodes(double seconds)
    {
        if (diagnosis.OnL1.Count == 0)
        {
            return $"This recording is unlikely to work: neither band shows an L1 signal in the first {seconds:0.###} s. {UsualChecks}";
        }

        string works = $"L1 works, with {Satellites(diagnosis.OnL1.Count)}";
        return diagnosis.Second is { SkewsNs.Count: > 0 and var found }
            ? (Message)($"{works}, and {second} shows {found} of the strongest, but the receiver gives no row in the first "
                + $"{seconds:0.##} s. Record for longer without losing samples, and check that the bands share a clock.")
            : $"{works}, but {second} shows none of the strongest, either way up and at any skew. Check {Setting.If2Hz}, "
                + $"that the antenna covers {second}, and that the bands share a clock. Older GPS satellites do not send it.";
    }

    /// <summary>The receiver's defaults give rows, so the cause lies in an option of the run.</summary>
    private Message WhatDiffers(ReceiverOptions run, double? seconds)
    {
        string works = $"With the default options the receiver measures {Satellites(diagnosis.Trial!.Satellites)} at the start.";
        return run.Mode != ReceiverMode.Auto && diagnosis.OnL1.Count > 0
                ? (Message)$"{works} Use {Setting.Mode} auto, which follows weaker signals and a less steady clock."
            : seconds < Math.Min(RecordingSetup.LookSeconds, surveys.Min(survey => survey.Seconds))
                ? $"{works} The first {seconds} s are too short."
            : run.LoErrorHz != 0 ? (Message)$"{works} Check {Setting.LoErrorHz}."
            : $"{works} A row needs most of an epoch without a break, so try another {Setting.IntervalSeconds}.";
    }

    private IEnumerable<Message> Jumps()
    {
        // Under a jammer the codes' peaks wander. From there on, only the receiver can tell a real jump.
        double jammedSeconds = diagnosis.Trial?.Warnings.OfType<BandJammed>().FirstOrDefault()?.Seconds ?? double.PositiveInfinity;
        string[] times =
        [
            .. diagnosis.Breaks.Where(one => !one.IsMarked && one.UntilSeconds < jammedSeconds)
                .Select(one => FormattableString.Invariant($"{one.Seconds * 1e3:0}")),
        ];
        if (times.Length > 0)
        {
            yield return $"The samples jump {times.Length switch { 1 => "once", 2 => "twice", _ => $"{times.Length} times" }}, at about "
                + $"{string.Join(", ", times.Take(MostListedJumps))} ms{(times.Length > MostListedJumps ? " and later" : "")}: "
                + $"samples were lost there, or the front end's buffer held stale ones. Every track starts again after a jump.";
        }
    }
}
