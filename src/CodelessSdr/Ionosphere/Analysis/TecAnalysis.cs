using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>The choices of the chain.</summary>
internal sealed record TecSettings
{
    public const double UsualMaskDegrees = 10, UsualShellKm = 450;

    public double MaskDegrees { get; init; } = UsualMaskDegrees;

    public ThinShell Shell { get; init; } = new(UsualShellKm, Mapping.Modified);

    public PeriodBand Periods { get; init; } = PeriodBand.Usual;

    public BiasMethod Method { get; init; } = BiasMethod.Local;

    /// <summary>Where biases may be found. The rest are estimated.</summary>
    public BiasSources Sources { get; init; } = new();
}

/// <summary>A run taken from raw slant TEC to calibrated vertical TEC: arcs, geometry, levelling, biases, and the value overhead.</summary>
internal sealed record TecAnalysis(
    Station Station, Orbits Orbits, TecSettings Settings, Track[] Tracks, BiasSet Biases, List<Overhead> Overhead)
{
    /// <summary>GPS's satellites in orbit, where a navigation file has too few to be whole.</summary>
    private const int UsualGpsSatellites = 31, FewestGpsSatellites = 24;

    private readonly (double, double)[] trackBiases = Array.ConvertAll(Tracks, track => Biases.Total(track.Link));

    /// <summary>The geomagnetic field, for the higher-order terms.</summary>
    public GeomagneticField Field { get; } = new(Station.Start);

    /// <summary>The bias of the receiver's first path that has one.</summary>
    public Bias? ReceiverBias => Station.Paths.Select(Biases.Receivers.GetValueOrDefault).FirstOrDefault(bias => bias is not null);

    public static TecAnalysis Run(Station station, Orbits orbits, TecSettings settings, Action<ReceiverEvent> warn)
    {
        BiasSet given = settings.Sources.For(station, settings.Method, warn);
        Track[] tracks = TrackGeometry.Tracks(station, orbits, settings, warn);

        // Our own rows state their noise. RINEX does not, even where we wrote it.
        bool noiseStated = Array.TrueForAll(tracks, track => double.IsFinite(track.Arc.Raw[0].TecCodeSigma));
        tracks = noiseStated ? ReceiverLevels.Level(tracks, station.MultipathTecu, warn) : TrackLevels.Level(tracks);
        tracks = DifferentialTec.Add(tracks, settings.Periods, warn);
        List<FitPoint> points = station.Site is { } site ? FitPoint.From(tracks, site, settings.Shell) : [];
        BiasSet biases = ImpossibleSatellites.LeaveOut(
            tracks, points, (sound, tell) => Calibrate(station, orbits, sound, points, given, settings.Method, tell), warn);
        bool estimated = given.Receivers.Count == 0 && settings.Method is not (BiasMethod.None or BiasMethod.Night);
        (biases, List<Overhead> overhead) = Plausibility.Constrain(points, biases, estimated, warn);
        return new TecAnalysis(station, orbits, settings, tracks, biases, overhead);
    }

    /// <summary>What the biases add to a track's TEC. NaN unless they are known.</summary>
    public (double Tecu, double SigmaTecu) BiasOf(Track track) => trackBiases[track.Number - 1];

    /// <summary>The broadcast model's delay on L1, by the terms nearest in time, or NaN without any.</summary>
    public double KlobucharSeconds(GpsTime time, double azimuthDegrees, double elevationDegrees) =>
        Station.Site is { } site && elevationDegrees >= 0 && Orbits.KlobucharAt(time) is { } terms
            ? terms.L1DelaySeconds(time, site, azimuthDegrees, elevationDegrees)
            : double.NaN;

    /// <summary>The broadcast model's vertical TEC above the station (Tan's TEC_zm).</summary>
    public double KlobucharOverhead(GpsTime time) => KlobucharSeconds(time, 0, 90) / Signal.L1SecondsPerTecu;

    private static BiasSet Calibrate(
        Station station, Orbits orbits, Track[] tracks, List<FitPoint> points, BiasSet given, BiasMethod method,
        Action<ReceiverEvent> warn)
    {
        if (station.Pair is null)
        {
            warn(new SingleFrequency());
            return BiasSet.Unknown;
        }

        Link[] links = [.. tracks.Select(track => track.Link).Where(link => link.TwoCodes).Distinct().OrderBy(link => link.Satellite)];
        if (method == BiasMethod.None)
        {
            return WithZeros(station, links, given, warn);
        }

        if (!tracks.Any(track => track.Sights.Any(sight => sight.Known)))
        {
            return given;
        }

        int Constellation(GnssSystem system) => orbits.Satellites.Count(satellite => satellite.System == system) is var count
            && system == GnssSystem.Gps && count < FewestGpsSatellites ? UsualGpsSatellites : count;
        BiasSet biases = BiasEstimator.Estimate(points, given, method, Constellation, warn);
        if (given.Receivers.Count > 0)
        {
            BiasSet free = BiasSet.Unknown with { Satellites = given.Satellites };
            Plausibility.Compare(station, given, BiasEstimator.Estimate(points, free, BiasMethod.Local, Constellation, _ => { }), warn);
        }

        Link[] missing = Array.FindAll(links, link => !biases.Covers(link));
        if (missing.Length > 0 && biases.Receivers.Count > 0)
        {
            string Whose(Link link) => link.Alignment == 0 || biases.Receivers.ContainsKey(link.Receiver)
                ? link.Satellite.ToString()
                : $"alignment {link.Alignment}";
            warn(new SomeBiasesNotEstimated(
                missing.Length == links.Length ? "any satellite" : string.Join(", ", missing.Select(Whose).Distinct())));
        }

        return biases;
    }

    private static BiasSet WithZeros(Station station, Link[] links, BiasSet given, Action<ReceiverEvent> warn)
    {
        // An unknown error stays unknown, rather than passing for zero.
        var zero = new Bias(0, double.NaN, "taken as zero");
        var all = new BiasSet(
            station.Paths.ToDictionary(path => path, path => given.Receivers.GetValueOrDefault(path, zero)),
            links.Select(link => link.Satellite).Distinct().ToDictionary(id => id, id => given.Satellites.GetValueOrDefault(id, zero)));
        if (all.Satellites.Values.Concat(all.Receivers.Values).Any(bias => double.IsNaN(bias.SigmaNs)))
        {
            warn(new BiasesTakenAsZero(station.Paths[0].Pair.TecuPerNs));
        }

        return all;
    }
}
