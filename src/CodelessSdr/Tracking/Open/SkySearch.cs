using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>Decides when and where signals on L1 are searched for, and starts a master channel on each that is found.</summary>
/// <param name="rateHz">The rate of the samples.</param>
/// <param name="pairs">The satellites to search for, with their signals.</param>
/// <param name="channels">The channels that run, to which it adds.</param>
internal sealed class SkySearch(double rateHz, IReadOnlyList<OpenPair> pairs, List<MasterChannel> channels)
{
    /// <summary>How often the whole sky is searched.</summary>
    public const double SkyPauseSeconds = 10;

    /// <summary>How often a lost satellite is sought.</summary>
    private const double LostPauseSeconds = 0.25;

    /// <summary>After this long its Doppler may have moved.</summary>
    private const double LostForSeconds = 30;

    /// <summary>Until then it, and a TCXO, move by less than this.</summary>
    private const double LostReachHz = 50;

    /// <summary>A satellite that was lost alone and is back this soon was in a fade.</summary>
    private const double FadeSeconds = 1;

    /// <summary>The most extra searches between two regular ones, which bounds the cost of a stream that keeps jumping.</summary>
    private const int MostExtraSearches = 4;

    /// <summary>Satellites' motion (5 kHz) and a clock 10 ppm off (15.75 kHz).</summary>
    private const double WidestHz = 21e3;

    /// <summary>Most clocks are within a few ppm, so these Dopplers come first. What they show bounds where the others can be.</summary>
    private const double MiddleHz = 6e3;

    /// <summary>No two satellites' Dopplers differ by more than this.</summary>
    private const double SkySpreadHz = 9e3;

    /// <summary>So many satellites with a long code are searched for at a time. Each has its turn within a minute.</summary>
    private const int TurnSatellites = 8;

    /// <summary>The first pauses while the sky is empty, for a radio whose first samples are poor.</summary>
    private static readonly double[] EarlyPausesSeconds = [0.03, 1.5];

    private readonly Dictionary<OpenSignal, Acquirer> acquirers = [];
    private readonly Dictionary<SatelliteId, (OpenPair Pair, double Hz, double Seconds)> lost = [];
    private readonly Dictionary<SatelliteId, double> lostAlone = [];

    /// <summary>
    /// For a pair with a long code whose satellites have all been searched for, the place at which the next search begins.
    /// </summary>
    private readonly Dictionary<OpenPair, int> turns = [];
    private double nowSeconds;
    private double skyDueSeconds;
    private double lostDueSeconds;
    private int locks;
    private int emptySkies;
    private int extraSearches;
    private bool extraDue;

    private double LowestHz => channels.Count < 2 ? -WidestHz : channels.Max(channel => channel.Hz) - SkySpreadHz;

    private double HighestHz => channels.Count < 2 ? WidestHz : channels.Min(channel => channel.Hz) + SkySpreadHz;

    /// <summary>Samples are missing, so the search starts afresh.</summary>
    public void Restart()
    {
        skyDueSeconds = 0;
        emptySkies = 0;
    }

    /// <summary>Asks for the whole sky to be searched at once.</summary>
    public void Hurry() => extraDue = true;

    /// <summary>Takes a channel that has ended, by itself or together with the others.</summary>
    public void NoteLost(MasterChannel channel, double seconds, bool alone)
    {
        lost[channel.Satellite] = (channel.Pair, channel.Hz, seconds);
        lostAlone[channel.Satellite] = alone ? seconds : double.NegativeInfinity;
    }

    /// <summary>Makes any search that is due, in the samples from a time on.</summary>
    public void Run(double seconds, Planes samples)
    {
        nowSeconds = seconds;
        bool regular = seconds >= skyDueSeconds;
        bool sky = regular || (extraDue && extraSearches++ < MostExtraSearches);
        extraDue = false;
        extraSearches = regular ? 0 : extraSearches;
        if (!sky && (lost.Count == 0 || seconds < lostDueSeconds))
        {
            return;
        }

        lostDueSeconds = seconds + LostPauseSeconds;
        int length = samples.Length;
        if (!pairs.All(pair => AcquirerOf(pair).Suffice(length)))
        {
            return;
        }

        if (!sky)
        {
            SearchLost(seconds, samples);
            return;
        }

        foreach (OpenPair pair in pairs)
        {
            SearchSky(pair, samples);
        }

        double pause = channels.Count == 0 && emptySkies < EarlyPausesSeconds.Length ? EarlyPausesSeconds[emptySkies++] : SkyPauseSeconds;
        skyDueSeconds = regular ? seconds + pause : Math.Min(skyDueSeconds, seconds + pause);
    }

    private Acquirer AcquirerOf(OpenPair pair) =>
        acquirers.GetValueOrDefault(pair.First) ?? (acquirers[pair.First] = new Acquirer(pair.First, rateHz));

    private void SearchSky(OpenPair pair, Planes samples)
    {
        Acquirer acquirer = AcquirerOf(pair);
        IEnumerable<SatelliteId> wanted = pair.Satellites.Where(satellite => !channels.Exists(channel => channel.Satellite == satellite));
        if (pair.First.ShortMilliseconds > 1)
        {
            SearchLongCode(pair, [.. wanted], samples);
            return;
        }

        if (channels.Count >= 2)
        {
            Start(pair, acquirer.Search(samples, wanted, LowestHz, HighestHz), samples);
            return;
        }

        Start(pair, acquirer.Search(samples, wanted, -MiddleHz, MiddleHz), samples);
        List<Candidate> below = acquirer.Search(samples, wanted, LowestHz, -MiddleHz - acquirer.StepHz);
        Start(pair, [.. below, .. acquirer.Search(samples, wanted, MiddleHz + acquirer.StepHz, HighestHz)], samples);
    }

    /// <summary>
    /// A code of several milliseconds costs ten to fifty times as much as C/A. So once some satellite is tracked and all have been searched
    /// for, they take turns, and with none tracked only the middle Dopplers are searched.
    /// </summary>
    private void SearchLongCode(OpenPair pair, SatelliteId[] wanted, Planes samples)
    {
        bool swept = turns.TryGetValue(pair, out int turn);
        turn = turn < wanted.Length ? turn : 0;
        IEnumerable<SatelliteId> satellites = swept ? wanted.Skip(turn).Take(TurnSatellites) : wanted;
        double middleHz = channels.Count == 0 ? 0 : (channels.Min(channel => channel.Hz) + channels.Max(channel => channel.Hz)) / 2;
        double lowestHz = channels.Count == 1 ? middleHz - SkySpreadHz : channels.Count == 0 ? -MiddleHz : LowestHz;
        Start(pair, AcquirerOf(pair).Search(samples, satellites, lowestHz, 2 * middleHz - lowestHz), samples);
        if (channels.Count > 0 || emptySkies == EarlyPausesSeconds.Length)
        {
            turns[pair] = swept ? turn + TurnSatellites : 0;
        }
    }

    private void SearchLost(double seconds, Planes samples)
    {
        foreach ((SatelliteId satellite, (OpenPair pair, double hz, double since)) in lost.ToList())
        {
            Start(pair, AcquirerOf(pair).Search(samples, [satellite], hz - LostReachHz, hz + LostReachHz), samples);
            if (seconds - since > LostForSeconds)
            {
                lost.Remove(satellite);
            }
        }
    }

    private void Start(OpenPair pair, List<Candidate> candidates, Planes samples)
    {
        List<AcquiredSignal> signals = [];
        foreach (Candidate candidate in candidates)
        {
            if (AcquiredSignal.Measure(samples, candidate, new MasterReplica(candidate.Satellite, pair, rateHz)) is { } signal)
            {
                signals.Add(signal);
            }
        }

        foreach (AcquiredSignal signal in signals.OrderByDescending(signal => signal.Power))
        {
            if (!channels.Exists(other => other.Pair == pair && signal.IsCrossCorrelationOf(other.Power, other.Hz)))
            {
                channels.RemoveAll(other => other.Pair == pair && other.IsCrossCorrelationOf(signal));
                channels.Add(new MasterChannel(signal, ++locks));
                lost.Remove(signal.Replica.Satellite);
                if (lostAlone.Remove(signal.Replica.Satellite, out double since) && nowSeconds - since < FadeSeconds)
                {
                    channels[^1].ExpectFades();
                }
            }
        }
    }
}
