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
    public FrontEnd FrontEnd { get; init; } = new();
    public Clock Clock { get; init; } = new();

    /// <summary>Satellites with a stated motion and TEC. One takes the place of the same PRN in <see cref="Orbits"/>.</summary>
    public IReadOnlyList<ListedSatellite> Satellites { get; init; } = [];

    /// <summary>Satellites in orbit over a site.</summary>
    public OrbitSky? Orbits { get; init; }
    public IReadOnlyList<Fade> Fades { get; init; } = [];
    public IReadOnlyList<Scintillation> Scintillations { get; init; } = [];
    public IReadOnlyList<SampleDrop> Drops { get; init; } = [];

    /// <summary>What a receiver is told of this scenario's signal.</summary>
    public SourceInfo Info => new(Name, FrontEnd.RateHz, FrontEnd.L1.OffsetHz, FrontEnd.L2.OffsetHz)
    {
        Start = Start,
        Length = double.IsFinite(Seconds) ? SampleAt(Seconds) : null,
    };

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

    /// <summary>The signals that a satellite has: QZSS sends no P code.</summary>
    public Strengths Of(SatelliteId satellite) =>
        satellite.System == GnssSystem.Gps ? this : this with { L1P = double.NegativeInfinity, L2P = double.NegativeInfinity };
}

/// <summary>A satellite with no orbit. Its message gives the time, and no ephemeris.</summary>
/// <param name="Prn">1 to 32 for GPS, and 193 to 202 for QZSS.</param>
internal sealed record ListedSatellite(int Prn)
{
    public SatelliteId Id => SatelliteId.FromPrn(Prn);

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
}

/// <summary>A constellation seen from a site, through a troposphere and an ionosphere.</summary>
internal sealed record OrbitSky(Site Site)
{
    /// <summary>The navigation file whose orbits the caller must pass in, or null for the built-in constellation.</summary>
    public string? NavigationFile { get; init; }

    /// <summary>The satellites to keep, or null for all.</summary>
    public IReadOnlyList<int>? Prns { get; init; }

    /// <summary>Whether the QZSS satellites are there too.</summary>
    public bool Qzss { get; init; }

    /// <summary>The satellites that send no L2C, as the oldest ones do not.</summary>
    public IReadOnlyList<int> PrnsWithoutL2c { get; init; } = [];
    public Transmission Transmission { get; init; }

    /// <summary>Satellites under this elevation are hidden.</summary>
    public double MaskDegrees { get; init; } = 5;
    public Strengths ZenithCn0DbHz { get; init; } = new(47, 44, 50);

    /// <summary>The antenna's gain falls by this × (1 − sin elevation).</summary>
    public double HorizonLossDb { get; init; } = 10;
    public ShellIonosphere Ionosphere { get; init; } = new();

    public bool Keeps(SatelliteId satellite) =>
        CaCode.Satellites.Contains(satellite) && (Qzss || satellite.System == GnssSystem.Gps) && Prns?.Contains(satellite.Prn) != false;

    /// <summary>One satellite's C/N0 at the zenith.</summary>
    public Strengths ZenithCn0DbHzOf(SatelliteId satellite) =>
        ZenithCn0DbHz.Of(satellite) with { L2c = PrnsWithoutL2c.Contains(satellite.Prn) ? double.NegativeInfinity : ZenithCn0DbHz.L2c };
}

/// <summary>A loss of signal in both bands, of one satellite or of all. An infinite depth is a blockage.</summary>
internal sealed record Fade(double StartSeconds, double Seconds, double DepthDb = double.PositiveInfinity, int? Prn = null);

/// <summary>
/// Log-normal fading, and TEC fluctuations, of one satellite or of all. It builds up and dies away over a correlation time.
/// </summary>
/// <param name="S4">The amplitude index on L1. On L2 it is (f1/f2)^1.5 times as large.</param>
/// <param name="SigmaPhiRadians">The RMS carrier phase on L1 that the TEC fluctuations cause.</param>
internal sealed record Scintillation(double S4, double SigmaPhiRadians = 0)
{
    public double StartSeconds { get; init; }
    public double Seconds { get; init; } = double.PositiveInfinity;
    public double CorrelationSeconds { get; init; } = 0.5;
    public int? Prn { get; init; }
}

/// <summary>Samples that both bands lose without notice, at a time counted in the samples that are delivered.</summary>
internal sealed record SampleDrop(double AtSeconds, long Samples);
