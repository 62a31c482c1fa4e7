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
    private readonly Member?[] members = new Member?[CaCode.Satellites.Count];
    private readonly ClockPath clock;
    private (long Seconds, double Lead)? coarseClock;

    /// <summary>Sets up a scenario's sky.</summary>
    /// <param name="scenario">The scenario.</param>
    /// <param name="orbits">The contents of the navigation file, if the scenario names one.</param>
    public Sky(Scenario scenario, Orbits? orbits = null)
    {
        Scenario = scenario;
        clock = new ClockPath(scenario.Clock, scenario.Seed);
        if (scenario.Orbits is { } sky)
        {
            if (sky.NavigationFile is not null)
            {
                ArgumentNullException.ThrowIfNull(orbits);
            }

            Klobuchar = orbits?.Klobuchar is { } recorded ? LnavEncoder.Rounded(recorded) : sky.Ionosphere.Broadcast;
            foreach ((SatelliteId satellite, EphemerisSeries series) in Constellation(sky, orbits))
            {
                Add(satellite, new OrbitPath(satellite, series, sky, scenario.Start, CoarseClockLead), sky.Transmission);
            }
        }

        foreach (ListedSatellite listed in scenario.Satellites)
        {
            Add(listed.Id, new ListedPath(listed), listed.Transmission);
        }

        Satellites = [.. CaCode.Satellites.Where((_, index) => members[index] is not null)];
    }

    public Scenario Scenario { get; }

    /// <summary>Every satellite, up or not, in order.</summary>
    public IReadOnlyList<SatelliteId> Satellites { get; }

    /// <summary>The ionosphere terms in the message, in a sky with orbits.</summary>
    public Klobuchar? Klobuchar { get; }

    private Member this[SatelliteId satellite] => members[CaCode.IndexOf(satellite)]!;

    /// <summary>Which codes a satellite sends, and what is wrong with its message.</summary>
    public Transmission Transmission(SatelliteId satellite) => this[satellite].Transmission;

    public SatelliteState At(SatelliteId satellite, double seconds)
    {
        Member member = this[satellite];
        SatelliteState state = member.Path.At(seconds);
        foreach (ScintillationProcess scintillation in member.Scintillations)
        {
            state = scintillation.Apply(state, seconds);
        }

        double gain = 1;
        foreach (Fade fade in member.Fades)
        {
            gain *= seconds >= fade.StartSeconds && seconds < fade.StartSeconds + fade.Seconds ? double.Exp10(-fade.DepthDb / 10) : 1;
        }

        (double lead, double rate) = clock.At(seconds);
        return new SatelliteState(
            state.DelaySeconds + lead, state.DelayRate + rate, state.Tecu, state.ElevationDegrees, state.L1.Scaled(gain),
            state.L2.Scaled(gain) with { BiasSeconds = state.L2.BiasSeconds + Scenario.FrontEnd.L2DelayNs * 1e-9 });
    }

    /// <summary>The satellites that have risen and not set, blocked or not.</summary>
    public IEnumerable<SatelliteId> Up(double seconds) => Satellites.Where(satellite => this[satellite].Path.At(seconds).Visible);

    /// <summary>The receiver's time minus GPS time.</summary>
    public double ClockLeadSeconds(double seconds) => clock.At(seconds).LeadSeconds;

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
        all.RemoveAll(one => !sky.Keeps(one.Satellite));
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

    private void Add(SatelliteId satellite, SatellitePath path, Transmission transmission)
    {
        int prn = satellite.Prn;
        CounterRng random = new CounterRng(Scenario.Seed, RandomStream.Scintillation)[prn];
        members[CaCode.IndexOf(satellite)] = new Member(
            path,
            transmission,
            [.. Scenario.Fades.Where(fade => (fade.Prn ?? prn) == prn)],
            [.. Scenario.Scintillations.Where(model => (model.Prn ?? prn) == prn)
                .Select((model, i) => new ScintillationProcess(model, random[i]))]);
    }

    private sealed record Member(SatellitePath Path, Transmission Transmission, Fade[] Fades, ScintillationProcess[] Scintillations)
    {
        public (long Count, uint[] Words, bool L2PDataOff) Subframe { get; set; } = (-1, [], false);
    }
}
