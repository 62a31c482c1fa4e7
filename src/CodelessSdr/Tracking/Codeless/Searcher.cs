using CodelessSdr.Receiver;
using CodelessSdr.Tracking.Open;
using static System.FormattableString;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>Runs the blind and the aided searches on their schedules, over frames that the channels have yet to reach.</summary>
internal sealed class Searcher(ToneLayout layout, Action<string> warn)
{
    /// <summary>The usual dwell, which is also how far tracking runs behind the input. It finds a product of about 10 dB-Hz.</summary>
    public const double DwellSeconds = 2;

    /// <summary>The dwell for weaker signals, down to about 6 dB-Hz.</summary>
    private const double LongDwellSeconds = 5.4;

    private const double PauseSeconds = 12, LongPauseSeconds = 40;

    /// <summary>For this long after a start or a loss, the blind search runs without a pause.</summary>
    private const double EagerSeconds = 8;

    /// <summary>A channel is settled at the first age, and what it showed is remembered for the second.</summary>
    private const double SettledSeconds = 20, UsualForSeconds = 300;

    /// <summary>A blind channel this near to a C/A satellite on L1 is that satellite. The figure allows for a TCXO's wander.</summary>
    private const double SameSatelliteHz = 3;

    private readonly BlindSearch usual = new(layout), patient = new(layout);
    private readonly List<ToneBeams> beams = [];
    private readonly List<AidedSearch> aided = [];
    private readonly int longFrames = (int)(LongDwellSeconds / layout.FrameSeconds);
    private double dueSeconds = double.NegativeInfinity, longDueSeconds = double.NegativeInfinity, eagerUntilSeconds = double.NaN;

    /// <summary>
    /// How far settled channels' tones lately were from the ratio 137:17, which an LO error makes the same for all. A find that is far from
    /// that has paired one satellite's sum tone with a neighbour's difference tone.
    /// </summary>
    private (double Hz, double Seconds) usualIonosphere = (0, double.NegativeInfinity);
    private bool warnedOutside;

    /// <summary>The two spectra of the first dwell.</summary>
    public (ToneSpectrum Sum, ToneSpectrum Difference)? Spectra { get; private set; }

    /// <summary>Takes in the newest frame.</summary>
    public void See(ToneFrame frame, List<Channel> channels)
    {
        if (beams.Count == longFrames)
        {
            beams[0].Dispose();
            beams.RemoveAt(0);
        }

        beams.Add(frame.Beams());
        foreach (CaMeasurement civil in frame.Civil)
        {
            if (!Channel.AnyFollows(channels, civil.Lock))
            {
                AidedSearch search = aided.Find(other => other.Lock == civil.Lock) ?? Begin(civil.Lock, frame.Seconds);
                search.Add(frame, civil);
            }
        }
    }

    /// <summary>Searches sooner, because a satellite that was lost may be back.</summary>
    public void NoteLoss(double seconds)
    {
        eagerUntilSeconds = seconds + EagerSeconds;
        dueSeconds = Math.Min(dueSeconds, seconds + DwellSeconds / 2);
    }

    /// <summary>Forgets all frames, at a break in the input.</summary>
    public void Reset()
    {
        beams.ForEach(kept => kept.Dispose());
        beams.Clear();
        aided.Clear();
        usualIonosphere = (0, double.NegativeInfinity);
        (dueSeconds, longDueSeconds, eagerUntilSeconds) = (double.NegativeInfinity, double.NegativeInfinity, double.NaN);
    }

    /// <summary>
    /// Runs the searches that are due, and adds a channel for each new satellite, steered to the first of the frames ahead.
    /// </summary>
    public void Search(List<ToneFrame> ahead, List<Channel> channels)
    {
        double now = ahead[0].Seconds;
        for (int i = aided.Count - 1; i >= 0; i--)
        {
            if (now >= aided[i].DueSeconds && Conclude(aided[i], ahead, channels))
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
        if (now >= dueSeconds && (first || full) && ahead.Count >= 4)
        {
            eagerUntilSeconds = first ? now + EagerSeconds : eagerUntilSeconds;
            dueSeconds = now + (now < eagerUntilSeconds ? DwellSeconds : PauseSeconds);
            List<ToneBeams> dwell = beams[^ahead.Count..];
            Spectra ??= ToneSpectra.Measure(layout, dwell);
            usual.Run(dwell, 0, Known(ahead, channels, null)).ForEach(found => Start(found, ahead, channels));
        }

        if (now >= longDueSeconds && full && beams.Count == longFrames)
        {
            longDueSeconds = now + LongPauseSeconds;
            patient.Run(beams, longFrames - ahead.Count, Known(ahead, channels, null, LongDwellSeconds)).ForEach(
                found => Start(found, ahead, channels));
        }
    }

    private static bool IsBlindTwin(Channel channel, CaMeasurement? civil) =>
        channel.CaLock is null && Math.Abs(channel.Sum.Hz / Channel.SumPerL1 - civil?.Carrier.Hz ?? double.NaN) < SameSatelliteHz;

    /// <summary>
    /// The tones that a search passes over: a blind one all that are tracked or have C/A, an aided one those of other satellites.
    /// </summary>
    private static KnownTones Known(
        List<ToneFrame> ahead, List<Channel> channels, CaMeasurement? sought, double dwellSeconds = DwellSeconds)
    {
        var known = new KnownTones();
        double middle = DwellSeconds - dwellSeconds / 2;
        foreach (Channel channel in channels.Where(channel => !channel.Ended && !IsBlindTwin(channel, sought)))
        {
            double shiftHz = channel.SumRate * middle;
            known.Add(Tone.Sum, channel.Sum.Hz + shiftHz, channel.Peak.Amplitude, Math.Abs(channel.SumRate) * dwellSeconds / 4);
            known.Add(Tone.Difference, channel.Difference.Hz + shiftHz * Channel.DifferencePerSum, channel.Peak.Amplitude);
        }

        if (sought is null)
        {
            const double DifferencePerL1 = Channel.SumPerL1 * Channel.DifferencePerSum;
            foreach (CaMeasurement civil in ahead[0].Civil.Concat(ahead[^1].Civil))
            {
                known.Add(Tone.Difference, civil.Carrier.Hz * DifferencePerL1, 0, SameSatelliteHz * DifferencePerL1);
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
    private bool Conclude(AidedSearch search, List<ToneFrame> ahead, List<Channel> channels)
    {
        double now = ahead[0].Seconds;
        if (ahead[0].FindCivil(search.Lock) is not CaMeasurement civil)
        {
            return true;
        }

        search.DueSeconds = now + DwellSeconds;
        KnownTones known = Known(ahead, channels, civil);
        if ((search.Look(DwellSeconds, now, known) ?? search.Look(AidedSearch.LongestDwellSeconds, now, known)) is not Detection found
            || !Start(found, ahead, channels))
        {
            return false;
        }

        channels.FindAll(channel => IsBlindTwin(channel, civil)).ForEach(channel => channel.End());
        return true;
    }

    private bool Start(Detection found, List<ToneFrame> ahead, List<Channel> channels)
    {
        double oddHz = (found.Difference - found.Sum * Channel.DifferencePerSum).Hz - usualIonosphere.Hz;
        bool odd = found.Civil is null && ahead[0].Seconds - usualIonosphere.Seconds < UsualForSeconds
            && Math.Abs(oddHz) > Channel.CapturedHz + 1 / (found.DwellSeconds * Math.Sqrt(found.Snr));
        if (odd || found.Snr / found.DwellSeconds < Channel.WeakestStartCn0Hz)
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
            if (!warnedOutside && found.Snr > 30)
            {
                warnedOutside = true;
                long ns = (long)Math.Round(profile.DelaySeconds * 1e9);
                warn(Invariant($"A satellite's peak lies outside the lag window, at {ns} ns or beyond, so it is not tracked. ")
                    + Invariant($"Pass --l2-delay {ns}."));
            }

            return false;
        }

        channels.Add(new Channel(layout, found, profile));
        channels[^1].Steer(ahead[0]);
        return true;
    }
}
