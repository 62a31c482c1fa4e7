using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Diagnostics;

/// <summary>
/// Looks for the setup under which a recording shows its satellites. C/A settles which band is L1 and which way up it is; the tones
/// then settle L2, and last its skew. Without C/A the tones must settle everything.
/// </summary>
internal sealed class Diagnosis
{
    /// <summary>A search for the tones needs four frames of up to 16 ms. C/A needs one.</summary>
    public const double ShortestPairSeconds = 0.065, ShortestBandSeconds = 0.017;

    private const double CaSeconds = 1;

    /// <summary>How far a code must drift before the way it goes is plain, with a margin over what the tracker asks.</summary>
    private const double DriftChips = 0.5;

    private readonly CancellationToken stop;
    private ClockWander? wander;

    public Diagnosis(RecordingSetup given, CancellationToken stop)
    {
        (Setup, this.stop) = (given, stop);
        FindCa(given);
        FindBreaks();
        if (Setup.Bands.Length == 2)
        {
            FindTones();
            Trial ??= TrialRun.Of(Setup, stop);
        }
    }

    /// <summary>The setup that showed the most, which is the user's if no other did better.</summary>
    public RecordingSetup Setup { get; private set; }

    public IReadOnlyList<CaSighting> Ca { get; private set; } = [];

    /// <summary>Whether C/A has shown which way up L1 is. The tones alone show only whether the bands agree.</summary>
    public bool KnowsWayUp { get; private set; }

    public IReadOnlyList<ToneSighting> Tones { get; private set; } = [];

    /// <summary>Whether the tones lay outside the user's lag window.</summary>
    public bool Skewed { get; private set; }

    /// <summary>The jumps that C/A shows, and the gaps that the metadata marks.</summary>
    public IReadOnlyList<StreamBreak> Breaks { get; private set; } = [];

    /// <summary>The longest stretch between breaks, in which the tones are looked for.</summary>
    public (double FromSeconds, double UntilSeconds) Unbroken { get; private set; }

    /// <summary>What the receiver gives with the best setup. Null for a single band.</summary>
    public TrialRun? Trial { get; private set; }

    /// <summary>Whether it would take more samples in a row to show what is missing.</summary>
    public bool IsTooShort => Tones.Count == 0 && !(Trial?.Satellites > 0)
        && Unbroken.UntilSeconds - Unbroken.FromSeconds
            < (Trial is not null ? ShortestPairSeconds : Ca.Count == 0 ? ShortestBandSeconds : 0);

    private void FindCa(RecordingSetup given)
    {
        foreach (RecordingSetup guess in given.Swaps().Prepend(given).SelectMany(setup => setup.EitherSide(setup.Bands[0].Number)))
        {
            (List<CaSighting> satellites, bool mirrored) = LookCa(guess);
            if (satellites.Count > 0)
            {
                using ISampleSource source = guess.OpenFirst();
                double seconds = Math.Min(CaSeconds, source.Info.Length!.Value / source.Info.RateHz);
                KnowsWayUp =
                    mirrored || satellites.Exists(one => Math.Abs(one.DopplerHz) * seconds * CaCode.ChipHz / Signal.L1Hz > DriftChips);
                Setup = mirrored ? guess.TurnOver(guess.Bands[0].Number) : guess;
                Ca = mirrored ? LookCa(Setup).Satellites : satellites;
                return;
            }
        }
    }

    private void FindBreaks()
    {
        using ISampleSource source = new Excerpt(Setup.OpenFirst(), 0, RecordingSetup.LookSeconds), pair = Setup.Open();
        Breaks = JumpProbe.Look(source, Ca, stop);
        double seconds = Math.Min(RecordingSetup.LookSeconds, pair.Info.Length!.Value / pair.Info.RateHz);
        Unbroken = Breaks.Select(one => one.UntilSeconds).Prepend(0)
            .Zip(Breaks.Select(one => one.FromSeconds).Append(seconds), (from, until) => (from, Math.Min(until, seconds)))
            .MaxBy(stretch => stretch.Item2 - stretch.from);
    }

    private void FindTones()
    {
        // The receiver aligns two radios itself, and no probe can see their tones before it has.
        if (Setup.MaySlip && (Trial = TrialRun.Of(Setup, stop)).IsAligned)
        {
            return;
        }

        Trial = null;
        using (ISampleSource first = Cut(Setup.OpenFirst()))
        {
            wander = Ca.Count > 0 ? ClockWander.Measure(first, stop) : null;
        }

        IEnumerable<RecordingSetup> firsts = Ca.Count > 0 ? [Setup] : Setup.Swaps().Prepend(Setup).SelectMany(setup => setup.EitherSide(1));
        if (firsts.SelectMany(setup => setup.EitherWayUp(2)).Any(Shows))
        {
            return;
        }

        // With C/A to steer it, the receiver finds satellites that no blind search can.
        if ((Trial = TrialRun.Of(Setup, stop)).Satellites > 0)
        {
            return;
        }

        // A search over skew takes many passes, so a mirrored L2 is tried with it only where C/A promises that there is a signal.
        foreach (RecordingSetup guess in Setup.EitherWayUp(2).Take(Ca.Count > 0 ? 2 : 1))
        {
            if (ToneSkew.Find(() => Open(guess), stop) is { } skewNs && Shows(guess with { L2DelayNs = skewNs }))
            {
                (Skewed, Trial) = (true, null);
                return;
            }
        }
    }

    private (List<CaSighting> Satellites, bool Mirrored) LookCa(RecordingSetup guess)
    {
        using ISampleSource source = guess.OpenFirst();
        (List<CaSighting>, bool) seen = CaProbe.Look(source, CaSeconds, stop);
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
