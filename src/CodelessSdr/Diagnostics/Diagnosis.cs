using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Diagnostics;

/// <summary>
/// Looks for the setup under which a recording shows its satellites. The open signals settle which band is L1 and which way up it is.
/// The tones, or without P(Y) the second band's own codes, then settle that band, and last its skew. Without C/A the tones must settle
/// everything.
/// </summary>
internal sealed class Diagnosis
{
    /// <summary>A search for the tones needs four frames of up to 16 ms. C/A needs one.</summary>
    public const double ShortestPairSeconds = 0.065, ShortestBandSeconds = 0.017;

    private const double L1Seconds = 1;

    /// <summary>How far a code must drift before the way it goes is plain, with a margin over what the tracker asks.</summary>
    private const double DriftChips = 0.5;

    /// <summary>A skew beyond this is neither the ionosphere's delay nor the half chip that an acquisition is off by.</summary>
    private const double PlainSkewNs = 1000;

    private readonly CancellationToken stop;
    private ClockWander? wander;

    public Diagnosis(RecordingSetup given, CancellationToken stop)
    {
        Setup = given;
        this.stop = stop;
        FindL1(given);
        FindBreaks();
        if (Setup.Bands.Length == 2)
        {
            FindSecondBand();
            Trial ??= TrialRun.Of(Setup, stop);
        }
    }

    /// <summary>The setup that showed the most, which is the user's if no other did better.</summary>
    public RecordingSetup Setup { get; private set; }

    public IReadOnlyList<L1Sighting> OnL1 { get; private set; } = [];

    /// <summary>Whether C/A has shown which way up L1 is. The tones alone show only whether the bands agree.</summary>
    public bool KnowsWayUp { get; private set; }

    public IReadOnlyList<ToneSighting> Tones { get; private set; } = [];

    /// <summary>Whether the second band lay outside the user's lag window.</summary>
    public bool Skewed { get; private set; }

    /// <summary>What the second band showed alone, where it has no P(Y).</summary>
    public SecondBandProbe? Second { get; private set; }

    /// <summary>The jumps that C/A shows, and the gaps that the metadata marks.</summary>
    public IReadOnlyList<StreamBreak> Breaks { get; private set; } = [];

    /// <summary>The longest stretch between breaks, in which the tones are looked for.</summary>
    public (double FromSeconds, double UntilSeconds) Unbroken { get; private set; }

    /// <summary>What the receiver gives with the best setup. Null for a single band.</summary>
    public TrialRun? Trial { get; private set; }

    /// <summary>Whether it would take more samples in a row to show what is missing.</summary>
    public bool IsTooShort => Tones.Count == 0 && !(Trial?.Satellites > 0)
        && Unbroken.UntilSeconds - Unbroken.FromSeconds
            < (Trial is not null ? ShortestPairSeconds : OnL1.Count == 0 ? ShortestBandSeconds : 0);

    private void FindL1(RecordingSetup given)
    {
        foreach (RecordingSetup guess in given.Swaps().Prepend(given).SelectMany(setup => setup.EitherSide(setup.Bands[0].Number)))
        {
            (List<L1Sighting> satellites, bool mirrored) = LookAtL1(guess);
            if (satellites.Count > 0)
            {
                using ISampleSource source = guess.OpenFirst();
                double seconds = Math.Min(L1Seconds, source.Info.Length!.Value / source.Info.RateHz);
                KnowsWayUp =
                    mirrored || satellites.Exists(one => Math.Abs(one.DopplerHz) * seconds * CaCode.ChipHz / Signal.L1Hz > DriftChips);
                Setup = mirrored ? guess.TurnOver(guess.Bands[0].Number) : guess;
                OnL1 = mirrored ? LookAtL1(Setup).Satellites : satellites;
                return;
            }
        }
    }

    private void FindBreaks()
    {
        using ISampleSource source = new Excerpt(Setup.OpenFirst(), 0, RecordingSetup.LookSeconds), pair = Setup.Open();
        Breaks = JumpProbe.Look(source, OnL1, stop);
        double seconds = Math.Min(RecordingSetup.LookSeconds, pair.Info.Length!.Value / pair.Info.RateHz);
        Unbroken = Breaks.Select(one => one.UntilSeconds).Prepend(0)
            .Zip(Breaks.Select(one => one.FromSeconds).Append(seconds), (from, until) => (from, Math.Min(until, seconds)))
            .MaxBy(stretch => stretch.Item2 - stretch.from);
    }

    private void FindSecondBand()
    {
        // The receiver aligns two radios itself, and no probe can see their signals together before it has.
        if (Setup.MaySlip && (Trial = TrialRun.Of(Setup, stop)).IsAligned)
        {
            return;
        }

        if (!FindSignals() && Setup.OtherBands().FirstOrDefault(other => ProbeSecond(other).Probe.SkewNs is not null) is { } right)
        {
            Setup = right;
            FindSignals();
        }
    }

    /// <summary>Settles the second band, and says whether it holds any signal.</summary>
    private bool FindSignals()
    {
        Trial = null;
        return Setup.Plan.HasPCode ? FindTones() : FindOpenCodes();
    }

    private bool FindOpenCodes()
    {
        (Setup, Second) = ProbeSecond(Setup);
        Trial = TrialRun.Of(Setup, stop);
        if (Trial.Satellites == 0 && Second.SkewNs is null)
        {
            // It may be that no GPS satellite in view sends the second signal.
            OnL1 = LookAtL1(Setup, allSystems: true).Satellites;
            (Setup, Second) = ProbeSecond(Setup);
            Trial = Second.SkewNs is null ? Trial : TrialRun.Of(Setup, stop);
        }

        if (Trial.Satellites == 0 && Second.SkewNs is { } roughNs && Math.Abs(roughNs - Setup.L2DelayNs) > PlainSkewNs
            && TrialRun.Of(Setup with { L2DelayNs = roughNs }, stop).PairDelayNs is { } restNs)
        {
            // A front end skews its bands by whole samples, and the rest is the ionosphere's.
            double sampleNs = 1e9 / Setup.Bands[1].StoredRateHz;
            double skewNs = Math.Floor((roughNs + restNs) / sampleNs) * sampleNs;
            Setup = Setup with { L2DelayNs = Math.Abs(skewNs) > PlainSkewNs ? skewNs : 0 };
            Skewed = true;
            Trial = null;
        }

        return Second.SkewNs is not null || Trial?.Satellites > 0;
    }

    /// <summary>The way up in which the second band shows the most satellites, which is the given one if no other does better.</summary>
    private (RecordingSetup Setup, SecondBandProbe Probe) ProbeSecond(RecordingSetup given)
    {
        List<(RecordingSetup Setup, SecondBandProbe Probe)> tried = [];
        foreach (RecordingSetup guess in given.EitherWayUp(2).TakeWhile(_ => !tried.Exists(one => one.Probe.IsPlain)))
        {
            using ISampleSource source = Cut(guess.Open());
            tried.Add((guess, SecondBandProbe.Look(source, OnL1, stop)));
        }

        return tried.MaxBy(one => one.Probe.SkewsNs.Count);
    }

    private bool FindTones()
    {
        using (ISampleSource first = Cut(Setup.OpenFirst()))
        {
            wander = OnL1.Count > 0 ? ClockWander.Measure(first, stop) : null;
        }

        IEnumerable<RecordingSetup> firsts =
            OnL1.Count > 0 ? [Setup] : Setup.Swaps().Prepend(Setup).SelectMany(setup => setup.EitherSide(1));
        if (firsts.SelectMany(setup => setup.EitherWayUp(2)).Any(Shows))
        {
            return true;
        }

        // With C/A to steer it, the receiver finds satellites that no blind search can.
        if ((Trial = TrialRun.Of(Setup, stop)).Satellites > 0)
        {
            return true;
        }

        // A search over skew takes many passes, so a mirrored L2 is tried with it only where C/A promises that there is a signal.
        foreach (RecordingSetup guess in Setup.EitherWayUp(2).Take(OnL1.Count > 0 ? 2 : 1))
        {
            if (ToneSkew.Find(() => Open(guess), stop) is { } skewNs && Shows(guess with { L2DelayNs = skewNs }))
            {
                Skewed = true;
                Trial = null;
                return true;
            }
        }

        return false;
    }

    private (List<L1Sighting> Satellites, bool Mirrored) LookAtL1(RecordingSetup guess, bool allSystems = false)
    {
        using ISampleSource source = guess.OpenFirst();
        (List<L1Sighting>, bool) seen = L1Probe.Look(source, L1Seconds, allSystems, stop);
        stop.ThrowIfCancellationRequested();
        return seen;
    }

    private Excerpt Cut(ISampleSource source) => new(source, Unbroken.FromSeconds, Unbroken.UntilSeconds);

    private ISampleSource Open(RecordingSetup guess) => wander is null ? Cut(guess.Open()) : wander.RemovedFrom(Cut(guess.Open()));

    /// <summary>Adopts a guess if it shows tones.</summary>
    private bool Shows(RecordingSetup guess)
    {
        using ISampleSource source = Open(guess);
        Tones = ToneProbe.Look(source, guess.L2DelayNs, stop);
        stop.ThrowIfCancellationRequested();
        Setup = Tones.Count > 0 ? guess : Setup;
        return Tones.Count > 0;
    }
}
