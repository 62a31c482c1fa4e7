using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// The truth of a scenario, at any time in seconds from the first sample by the receiver's clock. Answers do not depend on the order
/// of asking, but are cheapest when time moves slowly. It keeps caches, so each thread needs a sky of its own.
/// </summary>
internal sealed class Sky
{
    /// <summary>How many values <see cref="Slot"/> can take: one for each letter and two-digit number.</summary>
    public const int Slots = 26 * 100;

    /// <summary>Scintillation monitors take the intensity at this rate.</summary>
    private const double IntensityHz = 50;

    /// <summary>A minute of those. A longer span is sampled more thinly.</summary>
    private const int MostIntensities = 3000;

    private readonly Member?[] members = new Member?[Slots];
    private readonly ClockPath clock;
    private (long Seconds, double Lead)? coarseClock;

    /// <summary>Sets up a scenario's sky.</summary>
    /// <param name="scenario">The scenario.</param>
    /// <param name="orbits">The contents of the navigation file, if the scenario names one.</param>
    public Sky(Scenario scenario, Orbits? orbits = null)
    {
        Scenario = scenario;
        clock = new ClockPath(scenario.Clock, scenario.Seed);
        Dictionary<SatelliteId, (SatellitePath Path, Transmission Transmission)> senders = [];
        if (scenario.Orbits is { } sky)
        {
            if (sky.NavigationFile is not null)
            {
                ArgumentNullException.ThrowIfNull(orbits);
            }

            Klobuchar = orbits?.Klobuchar is { } recorded ? LnavEncoder.Rounded(recorded) : sky.Ionosphere.Broadcast;
            foreach ((SatelliteId satellite, EphemerisSeries series) in Constellation(sky, orbits))
            {
                senders[satellite] = (new OrbitPath(satellite, series, scenario, CoarseClockLead), sky.Transmission);
            }
        }

        foreach (ListedSatellite listed in scenario.Satellites)
        {
            senders[listed.Id] = (new ListedPath(listed, scenario.Plan), listed.Transmission);
        }

        Satellites = [.. senders.Keys.Order()];
        foreach ((SatelliteId satellite, (SatellitePath path, Transmission transmission)) in senders)
        {
            Add(satellite, path, transmission);
        }
    }

    public Scenario Scenario { get; }

    /// <summary>Every satellite, up or not, in order.</summary>
    public IReadOnlyList<SatelliteId> Satellites { get; }

    /// <summary>The ionosphere terms in the message, in a sky with orbits.</summary>
    public Klobuchar? Klobuchar { get; }

    private Member this[SatelliteId satellite] => members[Slot(satellite)]!;

    /// <summary>A satellite's own place in an array.</summary>
    public static int Slot(SatelliteId satellite) => ((int)satellite.System - 'A') * 100 + satellite.Number;

    /// <summary>The open signals that a satellite sends.</summary>
    public OpenPair Pair(SatelliteId satellite) => this[satellite].Pair;

    /// <summary>Which codes a satellite sends, and what is wrong with its message.</summary>
    public Transmission Transmission(SatelliteId satellite) => this[satellite].Transmission;

    /// <summary>A satellite's direct signal.</summary>
    public SatelliteState At(SatelliteId satellite, double seconds)
    {
        Member member = this[satellite];
        SatelliteState state = member.Path.At(seconds);
        foreach (ScintillationProcess scintillation in member.Scintillations)
        {
            state = scintillation.Apply(state, seconds);
        }

        foreach (RicianChannel channel in member.DeepFades)
        {
            state = channel.Apply(state, seconds);
        }

        double gain = 1;
        foreach (Fade fade in member.Fades)
        {
            gain *= seconds >= fade.StartSeconds && seconds < fade.StartSeconds + fade.Seconds ? double.Exp10(-fade.DepthDb / 10) : 1;
        }

        (double lead, double rate) = clock.At(seconds);
        (double stepSeconds, double l1Cycles, double l2Cycles) = StepsUntil(seconds);
        return new SatelliteState(
            state.DelaySeconds + lead + stepSeconds, state.DelayRate + rate, state.Tecu, state.ElevationDegrees,
            state.L1.Scaled(gain).Turned(l1Cycles),
            state.L2.Scaled(gain).Turned(l2Cycles) with { BiasSeconds = state.L2.BiasSeconds + Scenario.FrontEnd.L2DelayNs * 1e-9 })
        {
            Second = Scenario.Plan.Second,
        };
    }

    /// <summary>Whether a satellite has deep fades at any time.</summary>
    public bool FadesDeeply(SatelliteId satellite) => this[satellite].DeepFades.Length > 0;

    /// <summary>How many reflections a satellite's signals have.</summary>
    public int Reflections(SatelliteId satellite) => this[satellite].Path.Reflections;

    public Reflection Reflection(SatelliteId satellite, int index, double seconds) => this[satellite].Path.Reflection(index, seconds);

    /// <summary>
    /// The S4 that a satellite's direct signal really has over a span: its intensity's standard deviation over its mean. It is 0 for a
    /// satellite that never scintillates, and otherwise NaN while nothing arrives.
    /// </summary>
    public double S4(SatelliteId satellite, Band band, double fromSeconds, double toSeconds)
    {
        if (this[satellite] is { Scintillations: [], DeepFades: [] })
        {
            return 0;
        }

        int count = (int)Math.Clamp((toSeconds - fromSeconds) * IntensityHz, 1, MostIntensities);
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < count; i++)
        {
            BandSignal signal = At(satellite, double.Lerp(fromSeconds, toSeconds, (i + 0.5) / count))[band];
            double intensity = signal.PCn0Hz + signal.OpenCn0Hz;
            sum += intensity;
            squares += intensity * intensity;
        }

        return Math.Sqrt(Math.Max(0, count * squares / (sum * sum) - 1));
    }

    /// <summary>The satellites that have risen and not set, blocked or not.</summary>
    public IEnumerable<SatelliteId> Up(double seconds) => Satellites.Where(satellite => this[satellite].Path.At(seconds).Visible);

    /// <summary>The receiver's time minus GPS time.</summary>
    public double ClockLeadSeconds(double seconds) => clock.At(seconds).LeadSeconds + ReferenceStepSeconds(seconds);

    /// <summary>The part of that which has come in steps.</summary>
    public double ReferenceStepSeconds(double seconds) => StepsUntil(seconds).Seconds;

    /// <summary>Vertical TEC above the site, in a sky with orbits.</summary>
    public double? OverheadTecu(double seconds) => Scenario.Orbits is { } sky
        ? sky.Ionosphere.VerticalTecu(0, sky.Site.LongitudeDegrees, Scenario.Start.SecondsOfWeek + seconds - ClockLeadSeconds(seconds))
        : null;

    /// <summary>The ephemeris that a satellite is sending, or null if it has no orbit then.</summary>
    public Ephemeris? Ephemeris(SatelliteId satellite, double seconds) =>
        this[satellite].Path.Broadcast(Scenario.Start + seconds) is { SqrtA: > 0 } ephemeris
        && Math.Abs(Scenario.Start + seconds - ephemeris.Toe) <= Orbits.UsableSeconds ? ephemeris : null;

    /// <summary>
    /// Every ephemeris that is sent from the first sample to some time, with the ionosphere terms: the true navigation file.
    /// </summary>
    public Orbits OrbitsUntil(double seconds)
    {
        const double StepSeconds = 600;
        var orbits = new Orbits { Klobuchar = Klobuchar };
        for (double time = -StepSeconds; time < seconds + StepSeconds; time += StepSeconds)
        {
            foreach (Ephemeris ephemeris in Satellites.Select(satellite => Ephemeris(satellite, time)).OfType<Ephemeris>())
            {
                orbits.Add(ephemeris);
            }
        }

        return orbits;
    }

    /// <summary>How much later a satellite's codes leave on L2 than on L1: minus its differential code bias.</summary>
    public double SatelliteL2DelayNs(SatelliteId satellite, double seconds = 0)
    {
        SatelliteState state = this[satellite].Path.At(seconds);
        return (state.L2.BiasSeconds - state.L1.BiasSeconds) * 1e9;
    }

    /// <summary>A bit of the navigation message, true for logic 1, which turns the signal over.</summary>
    /// <param name="satellite">The satellite.</param>
    /// <param name="index">The bit that starts when the satellite's clock reads 20 ms × this after the origin of GPS time.</param>
    public bool Bit(SatelliteId satellite, long index)
    {
        (int word, int bit) = Math.DivRem((int)(AsSent(satellite, index) % LnavFields.BitsPerSubframe), LnavWord.Bits);
        return (Subframe(satellite, index).Words[word] >> (LnavWord.Bits - 1 - bit) & 1) != 0;
    }

    /// <summary>Whether the P code on L2 goes without the bit with that index.</summary>
    public bool L2PDataOff(SatelliteId satellite, long index) => Subframe(satellite, index).L2PDataOff;

    private long AsSent(SatelliteId satellite, long bitIndex) =>
        bitIndex + Transmission(satellite).MessageAheadSeconds * LnavFields.BitsPerSecond;

    private (long Count, uint[] Words, bool L2PDataOff) Subframe(SatelliteId satellite, long bitIndex)
    {
        Member member = this[satellite];
        long count = AsSent(satellite, bitIndex) / LnavFields.BitsPerSubframe;
        if (member.Subframe.Count != count)
        {
            GpsTime frame = new GpsTime(0) + (count - count % LnavFields.SubframesPerFrame) * LnavFields.SecondsPerSubframe;
            Ephemeris ephemeris = member.Path.Broadcast(frame - member.Transmission.MessageAheadSeconds);
            Transmission sent = member.Transmission;
            var options = new LnavOptions(sent.Alert, AntiSpoofOff: sent.PCode == PCodeKind.Unencrypted, sent.LeapSeconds);
            member.Subframe = (count, LnavEncoder.Subframe(count, ephemeris, Klobuchar, options), ephemeris.L2PDataOff);
        }

        return member.Subframe;
    }

    private List<(SatelliteId Satellite, EphemerisSeries Series)> Constellation(OrbitSky sky, Orbits? orbits)
    {
        List<(SatelliteId Satellite, EphemerisSeries Series)> all = orbits is null
            ? [.. NominalSeries.Satellites.Select(satellite => (satellite, new NominalSeries(satellite, Scenario.Seed)))]
            : [.. orbits.All.GroupBy(ephemeris => ephemeris.Satellite).Select(group => (group.Key, new RecordedSeries(group)))];
        all.RemoveAll(one => !sky.Keeps(one.Satellite) || !Scenario.Plan.Pairs.Any(pair => pair.Satellites.Contains(one.Satellite)));
        if (!all.Exists(one => Math.Abs(Scenario.Start - one.Series.Nearest(Scenario.Start).Toe) <= Orbits.UsableSeconds))
        {
            throw new InputException(
                Scenario.Name, $"{sky.NavigationFile ?? "the built-in constellation"} has no orbit for its satellites at {Scenario.Start}",
                "Set start to a time that the navigation file covers, and prns to satellites that it has.");
        }

        return all;
    }

    private double CoarseClockLead(long seconds) =>
        (coarseClock = coarseClock?.Seconds == seconds ? coarseClock : (seconds, clock.CoarseLead(seconds))).Value.Lead;

    private (double Seconds, double L1Cycles, double L2Cycles) StepsUntil(double seconds)
    {
        (double Seconds, double L1Cycles, double L2Cycles) total = default;
        for (int i = 0; i < Scenario.Steps.Count; i++)
        {
            if (Scenario.Steps[i] is var step && seconds >= step.AtSeconds)
            {
                total.Seconds += step.ReferenceNs * 1e-9;
                total.L1Cycles += step.L1Cycles;
                total.L2Cycles += step.L2Cycles;
            }
        }

        return total;
    }

    private void Add(SatelliteId satellite, SatellitePath path, Transmission transmission)
    {
        FrequencyBand second = Scenario.Plan.Second;
        CounterRng random = new CounterRng(Scenario.Seed, RandomStream.Scintillation)[satellite];
        members[Slot(satellite)] = new Member(
            path,
            transmission,
            Scenario.Plan.PairOf(satellite),
            [.. Scenario.Fades.Where(fade => (fade.Satellite ?? satellite) == satellite)],
            [.. Scenario.Scintillations.Where(model => (model.Satellite ?? satellite) == satellite)
                .Select((model, i) => new ScintillationProcess(model, second, random[i]))],
            [.. DeepFadesOf(satellite)]);
    }

    private IEnumerable<RicianChannel> DeepFadesOf(SatelliteId satellite)
    {
        foreach ((int index, DeepFade model) in Scenario.DeepFades.Index())
        {
            CounterRng random = new CounterRng(Scenario.Seed, RandomStream.DeepFades)[index];
            int rank = Satellites.Count(other => random[other].Key < random[satellite].Key);
            if (model.Satellite is { } named ? named == satellite : rank + 0.5 <= model.Share * Satellites.Count)
            {
                yield return new RicianChannel(model, Scenario.Plan.Second, random[satellite]);
            }
        }
    }

    private sealed record Member(
        SatellitePath Path, Transmission Transmission, OpenPair Pair, Fade[] Fades, ScintillationProcess[] Scintillations,
        RicianChannel[] DeepFades)
    {
        public (long Count, uint[] Words, bool L2PDataOff) Subframe { get; set; } = (-1, [], false);
    }
}
