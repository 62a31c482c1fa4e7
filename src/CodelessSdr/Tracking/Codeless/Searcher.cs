using CodelessSdr.Dsp;
using CodelessSdr.Input;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>A channel that a search has started, and the blind channels that were tracking the same satellite.</summary>
internal sealed record Acquisition(CodelessChannel Channel, List<CodelessChannel> Replaces);

/// <summary>Runs the blind and the aided searches on their schedules, over frames that the channels have yet to reach.</summary>
internal sealed class Searcher(FrameLayout layout, CombDetector combs, Action<ReceiverEvent> raise)
{
    /// <summary>The usual dwell, which is also how far tracking runs behind the input. It finds a product of about 10 dB-Hz.</summary>
    public const double DwellSeconds = 2;

    /// <summary>The dwell for weaker signals, down to about 6 dB-Hz.</summary>
    private const double LongDwellSeconds = 5.4;

    /// <summary>The pauses between blind searches, with each dwell. They keep the searches to a few percent of the work.</summary>
    private const double PauseSeconds = 12, LongPauseSeconds = 40;

    /// <summary>For this long after a start or a loss, the blind search runs without a pause.</summary>
    private const double EagerSeconds = 8;

    /// <summary>A channel is settled at the first age, and what it showed is remembered for the second.</summary>
    private const double SettledSeconds = 20, UsualForSeconds = 300;

    /// <summary>A blind channel this near to a C/A satellite on L1 is that satellite. The figure allows for a TCXO's wander.</summary>
    private const double SameSatelliteHz = 3;

    /// <summary>The blind search needs this many frames.</summary>
    private const int LeastFrames = 4;

    /// <summary>A peak outside the lag window is reported from this signal-to-noise ratio, at which its delay is reliable.</summary>
    private const double ReportedSnr = 30;

    private readonly BlindSearch usual = new(layout, combs), longDwell = new(layout, combs);
    private readonly List<Acquisition> started = [];

    /// <summary>The live channels, with those that this round of searches has started and without those that they replace.</summary>
    private readonly List<CodelessChannel> channels = [];
    private readonly List<DelayBins> delayBins = [];
    private readonly List<AidedSearch> aided = [];
    private readonly int longFrames = (int)(LongDwellSeconds / layout.FrameSeconds);
    private double dueSeconds = double.NegativeInfinity, longDueSeconds = double.NegativeInfinity, eagerUntilSeconds = double.NaN;

    /// <summary>
    /// How far settled channels' tones lately were from the ratio 137:17, which an LO error makes the same for all. A find that is far from
    /// that has paired one satellite's sum tone with a neighbour's difference tone.
    /// </summary>
    private (double Hz, double Seconds) usualIonosphere = (0, double.NegativeInfinity);
    private bool warnedOutside, warnedOfComb;
    private int channelCount;

    /// <summary>The two spectra of the first dwell.</summary>
    public (ToneSpectrum Sum, ToneSpectrum Difference)? Spectra { get; private set; }

    /// <summary>Takes in the newest frame.</summary>
    public void See(Frame frame, IReadOnlyList<CodelessChannel> live)
    {
        if (delayBins.Count == longFrames)
        {
            delayBins[0].Dispose();
            delayBins.RemoveAt(0);
        }

        delayBins.Add(frame.Products.Bins());
        foreach (MasterMeasurement ca in frame.Master.Measurements)
        {
            if (!CodelessChannel.AnyFollows(live, ca.Lock))
            {
                AidedSearch search = aided.Find(other => other.Lock == ca.Lock) ?? Begin(ca.Lock, frame.Seconds);
                search.Add(frame, ca);
            }
        }
    }

    /// <summary>Searches sooner, because a satellite that was lost may be back.</summary>
    public void NoteLoss(double seconds)
    {
        eagerUntilSeconds = seconds + EagerSeconds;
        dueSeconds = Math.Min(dueSeconds, seconds + DwellSeconds / 2);
    }

    /// <summary>Searches again in the next frame, however few follow it, because every channel has just ended.</summary>
    public void NoteJump() => dueSeconds = double.NegativeInfinity;

    /// <summary>Forgets all frames, at a break in the input.</summary>
    public void Reset()
    {
        delayBins.ForEach(kept => kept.Dispose());
        delayBins.Clear();
        aided.Clear();
        usualIonosphere = (0, double.NegativeInfinity);
        (dueSeconds, longDueSeconds, eagerUntilSeconds) = (double.NegativeInfinity, double.NegativeInfinity, double.NaN);
    }

    /// <summary>Runs the searches that are due, and gives a channel for each new satellite, steered to the first frame ahead.</summary>
    public List<Acquisition> Search(List<Frame> ahead, IReadOnlyList<CodelessChannel> live)
    {
        started.Clear();
        channels.Clear();
        channels.AddRange(live);
        double now = ahead[0].Seconds;
        for (int i = aided.Count - 1; i >= 0; i--)
        {
            if (now >= aided[i].DueSeconds && Conclude(aided[i], ahead))
            {
                aided.RemoveAt(i);
            }
        }

        if (channels is [{ AgeSeconds: > SettledSeconds } oldest, ..])
        {
            usualIonosphere = (oldest.MeanIonosphereHz, now);
        }

        // Once the input has ended the frames ahead dwindle, and there is nothing new to look at.
        bool first = double.IsNegativeInfinity(dueSeconds), full = ahead.Count * layout.FrameSeconds >= DwellSeconds - layout.FrameSeconds;
        if (now >= dueSeconds && (first || full) && ahead.Count >= LeastFrames)
        {
            eagerUntilSeconds = first ? now + EagerSeconds : eagerUntilSeconds;
            dueSeconds = now + (now < eagerUntilSeconds ? DwellSeconds : PauseSeconds);
            List<DelayBins> dwell = delayBins[^ahead.Count..];
            Spectra ??= ToneSpectra.Measure(layout, dwell);
            usual.Run(dwell, 0, Known(ahead, null)).ForEach(found => Start(found, ahead));
        }

        if (now >= longDueSeconds && full && delayBins.Count == longFrames)
        {
            longDueSeconds = now + LongPauseSeconds;
            longDwell.Run(delayBins, longFrames - ahead.Count, Known(ahead, null, LongDwellSeconds)).ForEach(
                found => Start(found, ahead));
        }

        if (combs.Seen && !warnedOfComb)
        {
            warnedOfComb = true;
            raise(new CombInProduct());
        }

        return started;
    }

    private static bool IsBlindOn(CodelessChannel channel, MasterMeasurement? ca) =>
        channel.MasterLock is null && Math.Abs(channel.Sum.Hz / Tones.SumPerL1 - ca?.Carrier.Hz ?? double.NaN) < SameSatelliteHz;

    /// <summary>
    /// The tones that a search passes over: a blind one all that are tracked or have C/A, an aided one those of other satellites.
    /// </summary>
    private KnownTones Known(List<Frame> ahead, MasterMeasurement? sought, double dwellSeconds = DwellSeconds)
    {
        var known = new KnownTones();
        double middle = DwellSeconds - dwellSeconds / 2;
        foreach (CodelessChannel channel in channels.Where(channel => channel.End is null && !IsBlindOn(channel, sought)))
        {
            double shiftHz = channel.SumRate * middle;
            known.Add(Tone.Sum, channel.Sum.Hz + shiftHz, channel.Peak.Amplitude, Math.Abs(channel.SumRate) * dwellSeconds / 4);
            known.Add(Tone.Difference, channel.Difference.Hz + shiftHz * Tones.DifferencePerSum, channel.Peak.Amplitude);
        }

        if (sought is null)
        {
            foreach (MasterMeasurement ca in ahead[0].Master.Measurements.Concat(ahead[^1].Master.Measurements))
            {
                known.Add(Tone.Difference, ca.Carrier.Hz * Tones.DifferencePerL1, 0, SameSatelliteHz * Tones.DifferencePerL1);
            }
        }

        return known;
    }

    private AidedSearch Begin(int lockNumber, double seconds)
    {
        aided.Add(new AidedSearch(layout, lockNumber) { DueSeconds = seconds });
        return aided[^1];
    }

    /// <summary>Looks for a C/A satellite's tones, and says whether that search is over.</summary>
    private bool Conclude(AidedSearch search, List<Frame> ahead)
    {
        double now = ahead[0].Seconds;
        if (ahead[0].Master.Find(search.Lock) is not MasterMeasurement ca)
        {
            return true;
        }

        search.DueSeconds = now + DwellSeconds;
        KnownTones known = Known(ahead, ca);
        return (search.Look(DwellSeconds, now, known) ?? search.Look(AidedSearch.LongestDwellSeconds, now, known)) is Detection found
            && !IsComb(found, search.Lock, ahead) && Start(found, ahead, ca);
    }

    /// <summary>
    /// Strong signals' cross-correlation can hold a C/A lock for a while, and a line of a comb may lie where that points.
    /// </summary>
    private bool IsComb(Detection found, int lockNumber, List<Frame> ahead)
    {
        NcoState[] aid =
            [.. ahead.Select(frame => frame.Master.Find(lockNumber)?.Carrier * Tones.SumPerL1).TakeWhile(nco => nco is not null)
                .OfType<NcoState>()];
        return combs.Rejects(
            found, delayBins.GetRange(delayBins.Count - ahead.Count, aid.Length),
            i => found.Sum.After(i * layout.FrameSeconds) + new Chirp(aid[i].Cycles, aid[i].Hz, 0));
    }

    private bool Start(Detection found, List<Frame> ahead, MasterMeasurement? ca = null)
    {
        double oddHz = (found.Difference - found.Sum * Tones.DifferencePerSum).Hz - usualIonosphere.Hz;
        bool judged = found.Ca is null && ahead[0].Seconds - usualIonosphere.Seconds < UsualForSeconds;
        bool odd = judged && Math.Abs(oddHz) > CodelessChannel.CapturedHz + 1 / (found.DwellSeconds * Math.Sqrt(found.Snr));
        if (odd || found.Snr / found.DwellSeconds < CodelessChannel.WeakestStartCn0Hz)
        {
            return false;
        }

        LagProfile profile = LagProfile.Measure(layout, ahead, found);
        if (profile.Flat)
        {
            return false;
        }

        if (profile.Outside)
        {
            if (!warnedOutside && found.Snr > ReportedSnr)
            {
                warnedOutside = true;
                raise(new PeakOutsideWindow((long)Math.Round(profile.DelaySeconds * 1e9)));
            }

            return false;
        }

        var channel = new CodelessChannel(++channelCount, layout, found, profile, judged ? usualIonosphere.Hz : null);
        channel.Steer(ahead[0]);
        started.Add(new Acquisition(channel, channels.FindAll(other => IsBlindOn(other, ca))));
        channels.RemoveAll(started[^1].Replaces.Contains);
        channels.Add(channel);
        return true;
    }
}
