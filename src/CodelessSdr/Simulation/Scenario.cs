using CodelessSdr.Gps;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// Everything that decides a simulation. Times are seconds from the first sample, by the receiver's clock. The keys of the file are
/// in iq-recordings/README.md.
/// </summary>
internal sealed record Scenario
{
    /// <summary>What messages call it.</summary>
    public string Name { get; init; } = "simulation";
    public long Seed { get; init; } = 1;

    /// <summary>The length, which may be infinite.</summary>
    public double Seconds { get; init; } = 10;

    /// <summary>What the receiver's clock reads at the first sample.</summary>
    public GpsTime Start { get; init; } = GpsTime.FromCalendar(new DateTime(2024, 5, 10, 12, 0, 0));

    /// <summary>The second band and the signals that are sent. Whatever is named after L2 or L2C applies to that band.</summary>
    public BandPlan Plan { get; init; } = BandPlan.L2;
    public FrontEnd FrontEnd { get; init; } = new();
    public Clock Clock { get; init; } = new();

    /// <summary>Satellites with a stated motion and TEC. One takes the place of the same PRN in <see cref="Orbits"/>.</summary>
    public IReadOnlyList<ListedSatellite> Satellites { get; init; } = [];

    /// <summary>Satellites in orbit over a site.</summary>
    public OrbitSky? Orbits { get; init; }
    public IReadOnlyList<Fade> Fades { get; init; } = [];
    public IReadOnlyList<Scintillation> Scintillations { get; init; } = [];
    public IReadOnlyList<DeepFade> DeepFades { get; init; } = [];
    public IReadOnlyList<OscillatorStep> Steps { get; init; } = [];
    public IReadOnlyList<SampleDrop> Drops { get; init; } = [];

    /// <summary>What a receiver is told of this scenario's signal.</summary>
    public SourceInfo Info => new(Name, FrontEnd.RateHz, FrontEnd.L1.OffsetHz, FrontEnd.L2.OffsetHz)
    {
        Start = Start,
        SecondCarrierHz = Plan.Second.Hz,
        Length = double.IsFinite(Seconds) ? SampleAt(Seconds) : null,
    };

    /// <summary>The satellites that events name.</summary>
    public IEnumerable<SatelliteId> Disturbed => Fades.Select(fade => fade.Satellite)
        .Concat(Scintillations.Select(model => model.Satellite))
        .Concat(DeepFades.Select(model => model.Satellite))
        .OfType<SatelliteId>();

    /// <summary>How far the sky's time has run ahead of the recording's, through the samples dropped before some sample of it.</summary>
    public long DroppedBefore(long sample) => Drops.Where(drop => SampleAt(drop.AtSeconds) <= sample).Sum(drop => drop.Samples);

    public long SampleAt(double seconds) => (long)Math.Round(seconds * FrontEnd.RateHz);
}

/// <summary>The receiver's oscillator. It drives the sampling and both LOs, so it adds to D. The default is perfect.</summary>
internal sealed record Clock
{
    /// <summary>The receiver's time minus GPS time at the first sample.</summary>
    public double LeadSeconds { get; init; }

    /// <summary>How fast it runs. A fast clock lowers every Doppler.</summary>
    public double OffsetPpm { get; init; }

    /// <summary>White frequency noise, as its Allan deviation at 1 s.</summary>
    public double WhiteAdev { get; init; }

    /// <summary>Random-walk frequency noise, as its Allan deviation at 1 s.</summary>
    public double WalkAdev { get; init; }
}

/// <summary>The C/N0 of a satellite's four signals in dB-Hz, before the filter. Minus infinity is a signal that is not sent.</summary>
internal readonly record struct Strengths(
    double L1P, double L2P, double L1Ca = double.NegativeInfinity, double L2c = double.NegativeInfinity)
{
    /// <summary>The C/N0 of each signal as a ratio, in hertz.</summary>
    public (BandSignal L1, BandSignal L2) Ratios =>
        (new(double.Exp10(L1P / 10), double.Exp10(L1Ca / 10)), new(double.Exp10(L2P / 10), double.Exp10(L2c / 10)));

    /// <summary>The open signals alone, each with its data and its pilot together.</summary>
    public static Strengths Open(double l1, double second) => new(double.NegativeInfinity, double.NegativeInfinity, l1, second);

    /// <summary>The signals that a satellite has: only GPS sends the P code, and it is of use only with L2.</summary>
    public Strengths Of(SatelliteId satellite, BandPlan plan) =>
        satellite.System == GnssSystem.Gps && plan.HasPCode ? this : Open(L1Ca, L2c);
}

/// <summary>A satellite with no orbit. Its message gives the time, and no ephemeris.</summary>
internal sealed record ListedSatellite(SatelliteId Id)
{
    /// <summary>A GPS satellite from 1 to 32, or a QZSS satellite from 193 to 202.</summary>
    public ListedSatellite(int prn)
        : this(SatelliteId.FromPrn(prn))
    {
    }

    public int Prn => Id.Prn;

    /// <summary>The range at the first sample.</summary>
    public double RangeMetres { get; init; } = 22e6;

    /// <summary>The L1 Doppler at the first sample, without the clock's part.</summary>
    public double DopplerHz { get; init; }
    public double DopplerRateHzPerSecond { get; init; }

    /// <summary>Slant TEC at the first sample.</summary>
    public double Tecu { get; init; }
    public double TecuPerSecond { get; init; }

    /// <summary>The amplitude of a sine wave in TEC.</summary>
    public double WaveTecu { get; init; }
    public double WaveSeconds { get; init; } = 600;

    /// <summary>The default is the power of the paper's Table 1, with no open code.</summary>
    public Strengths Cn0DbHz { get; init; } = new(44, 41);

    /// <summary>The satellite's differential bias: how much later its codes leave on L2 than on L1.</summary>
    public double L2DelayNs { get; init; }
    public double RiseSeconds { get; init; } = double.NegativeInfinity;
    public double SetSeconds { get; init; } = double.PositiveInfinity;
    public bool L2PDataOff { get; init; }
    public Transmission Transmission { get; init; }
    public IReadOnlyList<Reflection> Reflections { get; init; } = [];
}

/// <summary>A constellation seen from a site, through a troposphere and an ionosphere.</summary>
internal sealed record OrbitSky(Site Site)
{
    /// <summary>The navigation file whose orbits the caller must pass in, or null for the built-in constellation.</summary>
    public string? NavigationFile { get; init; }

    /// <summary>The GPS and QZSS satellites to keep, or null for all.</summary>
    public IReadOnlyList<int>? Prns { get; init; }

    /// <summary>Whether the QZSS satellites are there too.</summary>
    public bool Qzss { get; init; }

    public bool Galileo { get; init; }

    public bool BeiDou { get; init; }

    /// <summary>The GPS and QZSS satellites that send no open signal on the second band, as the oldest ones do not.</summary>
    public IReadOnlyList<int> PrnsWithoutL2c { get; init; } = [];
    public Transmission Transmission { get; init; }

    /// <summary>Satellites under this elevation are hidden.</summary>
    public double MaskDegrees { get; init; } = 5;
    public Strengths ZenithCn0DbHz { get; init; } = new(47, 44, 50);

    /// <summary>The antenna's gain falls by this × (1 − sin elevation).</summary>
    public double HorizonLossDb { get; init; } = 10;
    public ShellIonosphere Ionosphere { get; init; } = new();

    /// <summary>The RMS error that the <see cref="Roof"/> leaves in code TEC at an elevation of 30°. At 0 nothing reflects.</summary>
    public double MultipathTecu { get; init; }

    /// <summary>How many constellations the sky has. QZSS is too small to count.</summary>
    public int Constellations => 1 + (Galileo ? 1 : 0) + (BeiDou ? 1 : 0);

    public bool Keeps(SatelliteId satellite) => satellite.System switch
    {
        GnssSystem.Galileo => Galileo,
        GnssSystem.BeiDou => BeiDou,
        _ => (Qzss || satellite.System == GnssSystem.Gps) && Prns?.Contains(satellite.Prn) != false,
    };

    /// <summary>One satellite's C/N0 at the zenith.</summary>
    public Strengths ZenithCn0DbHzOf(SatelliteId satellite, BandPlan plan) => PrnsWithoutL2c.Select(SatelliteId.FromPrn).Contains(satellite)
        ? ZenithCn0DbHz.Of(satellite, plan) with { L2c = double.NegativeInfinity }
        : ZenithCn0DbHz.Of(satellite, plan);
}
