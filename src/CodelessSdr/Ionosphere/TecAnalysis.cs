using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere;

/// <summary>The choices of the chain.</summary>
internal sealed record TecSettings
{
    public const double UsualMaskDegrees = 10, UsualShellKm = 450;

    public double MaskDegrees { get; init; } = UsualMaskDegrees;

    public ThinShell Shell { get; init; } = new(UsualShellKm, Mapping.Modified);

    public BiasMethod Method { get; init; } = BiasMethod.Local;

    /// <summary>Biases that are known already. The rest are estimated.</summary>
    public Biases Given { get; init; } = Biases.Unknown;
}

/// <summary>A navigation file's ionosphere terms, and the middle of its orbits' times.</summary>
internal sealed record DatedKlobuchar(GpsTime Time, Klobuchar Terms);

/// <summary>A run taken from raw slant TEC to calibrated vertical TEC: arcs, geometry, levelling, biases, and the value overhead.</summary>
internal sealed record TecAnalysis(Station Station, Orbits? Orbits, Track[] Tracks, Biases Biases, List<Overhead> Overhead)
{
    /// <summary>The satellites in orbit, where a navigation file is too short to tell.</summary>
    private const int UsualConstellation = 31, LeastConstellation = 24;

    /// <summary>A day-old orbit is some kilometres off, which is a hundredth of a degree.</summary>
    private const double OldestOrbitSeconds = 86_400;

    /// <summary>The broadcast ionosphere terms to compare with, which change every few days.</summary>
    public IReadOnlyList<DatedKlobuchar> Broadcasts { get; init; } = [];

    public static TecAnalysis Run(Station station, Orbits? orbits, TecSettings settings, Action<string> warn)
    {
        Track[] tracks = Levelling.Level(WithoutDrift(Place(station, orbits, settings, warn), warn));
        List<FitPoint> points = station.Site is { } site ? FitPoint.From(tracks, site, settings.Shell) : [];
        Biases biases = Calibrate(station, orbits, tracks, points, settings, warn);
        List<Overhead> overhead = Ionosphere.Overhead.Fit(points, biases);
        if (overhead.Where(each => each.Tec < -Math.Max(1, 2 * each.SigmaTecu)).MinBy(each => each.Tec) is { } lowest)
        {
            warn($"Vertical TEC comes out negative ({lowest.Tec:F1} TECU at {lowest.Time}), so a bias is wrong or changes during the run.");
        }

        return new TecAnalysis(station, orbits, tracks, biases, overhead);
    }

    /// <summary>The broadcast model's delay on L1, by the terms nearest in time, or NaN without any.</summary>
    public double KlobucharSeconds(GpsTime time, double azimuthDegrees, double elevationDegrees) =>
        Broadcasts.Count > 0 && Station.Site is { } site && elevationDegrees >= 0
            ? Broadcasts.MinBy(each => Math.Abs(each.Time - time))!.Terms.L1DelaySeconds(time, site, azimuthDegrees, elevationDegrees)
            : double.NaN;

    /// <summary>The broadcast model's vertical TEC above the station (Tan's TEC_zm).</summary>
    public double KlobucharOverhead(GpsTime time) => KlobucharSeconds(time, 0, 90) / Signal.L1SecondsPerTecu;

    /// <summary>Cuts the samples into arcs, finds their lines of sight, and numbers those that rise above the mask.</summary>
    private static Track[] Place(Station station, Orbits? orbits, TecSettings settings, Action<string> warn)
    {
        Track[] all =
        [
            .. station.Satellites.SelectMany(satellite => CycleSlips.Split(satellite.Value).Select(arc =>
            {
                Sight[] sights = Sights(satellite.Key, arc.Raw, station.Site, orbits, settings.Shell);
                int[] kept = [.. Enumerable.Range(0, sights.Length).Where(i => !(sights[i].ElevationDegrees < settings.MaskDegrees))];
                return new Track(satellite.Key, arc, sights, kept);
            })),
        ];
        int samples = all.Sum(track => track.Sights.Length), blind = all.Sum(track => track.Sights.Count(sight => !sight.Known));
        int below = all.Sum(track => track.Sights.Count(sight => sight.ElevationDegrees < -5));
        if (blind > 0)
        {
            warn((station.Site is null ? "The station's position is unknown. Give it with --site."
                : orbits is null ? "There are no orbits. Give a navigation file with --nav."
                : "The navigation data lack orbits. Check that they are for the same days.")
                + $" {blind} of {samples} rows have no direction, no mask and no vertical TEC.");
        }

        if (below > samples / 100)
        {
            warn($"{below} of {samples} rows are of satellites below the horizon, so the position, the time or the orbits are wrong, "
                + "and with them all vertical TEC. Check --site and --nav.");
        }

        Track[] tracks = [.. all.Where(track => track.Kept.Length > 0).OrderBy(track => track.Start)];
        if (tracks.Length == 0)
        {
            warn($"No satellite rises above the mask of {settings.MaskDegrees}°. Lower --mask.");
        }

        return [.. tracks.Select((track, index) => track with { Number = index + 1 })];
    }

    private static Sight[] Sights(int prn, Sample[] samples, Site? place, Orbits? orbits, ThinShell shell)
    {
        var sights = new Sight[samples.Length];
        (Site site, Ephemeris? orbit) = (place.GetValueOrDefault(), null);
        Ecef antenna = site.ToEcef();
        for (int i = 0; i < samples.Length; i++)
        {
            GpsTime time = samples[i].Time;
            orbit = orbit is not null && Math.Abs(time - orbit.Toe) <= Orbits.UsableSeconds / 2 ? orbit
                : orbits?.Find(SatelliteId.Gps(prn), time, OldestOrbitSeconds);
            (double azimuth, double elevation) =
                orbit is null ? samples[i].Direction : site.Look(orbit.SeenFrom(antenna, time - orbit.Toe).LineOfSight);
            sights[i] = place is not null && double.IsFinite(azimuth + elevation) ? shell.Pierce(site, azimuth, elevation) : Sight.Unknown;
        }

        return sights;
    }

    private static Track[] WithoutDrift(Track[] tracks, Action<string> warn)
    {
        double drift = Levelling.CommonDrift(tracks);
        if (drift == 0)
        {
            return tracks;
        }

        warn($"Phase TEC drifts from code TEC by {drift * 3600:G3} TECU/h on all tracks, as an LO error makes it. That is taken out.");
        return Array.ConvertAll(tracks, track =>
        {
            Sample Steady(Sample sample) => sample with { TecPhase = sample.TecPhase - drift * (sample.Time - track.Start) };
            return track with { Arc = track.Arc with { Repaired = Array.ConvertAll(track.Arc.Repaired, Steady) } };
        });
    }

    private static Biases Calibrate(
        Station station, Orbits? orbits, Track[] tracks, List<FitPoint> points, TecSettings settings, Action<string> warn)
    {
        if (station.Pair is null)
        {
            warn("Only L1 has a code, so TEC has no absolute level. tec_divergence gives its change along each arc.");
            return Biases.Unknown;
        }

        Biases given = settings.Given;
        int[] prns = [.. tracks.Select(track => track.Prn).Distinct().Order()];
        if (settings.Method == BiasMethod.None)
        {
            // An unknown error stays unknown, rather than passing for zero.
            var zero = new Bias(0, double.NaN, "taken as zero");
            var all = new Biases(
                given.Receiver ?? zero, prns.ToDictionary(prn => prn, prn => given.Satellites.GetValueOrDefault(prn, zero)));
            if (all.Satellites.Values.Append(all.Receiver).Any(bias => bias is { SigmaNs: double.NaN }))
            {
                warn("Biases that were not given are taken as zero. Whatever they really are is still in tec and vtec, "
                    + $"at {Sample.TecuPerNs:F2} TECU for each nanosecond.");
            }

            return all;
        }

        if (!tracks.Any(track => track.Sights.Any(sight => sight.Known)))
        {
            return given;
        }

        int constellation = orbits?.Satellites.Count() is >= LeastConstellation and var count ? count : UsualConstellation;
        Biases biases = BiasEstimator.Estimate(points, given, settings.Method, constellation, warn);
        int[] missing = [.. prns.Where(prn => biases.Total(prn) is null)];
        if (missing.Length > 0 && biases.Receiver is not null)
        {
            string which = missing.Length == prns.Length ? "any satellite" : string.Join(", ", missing.Select(CaCode.Name));
            warn($"There is too little data for the whole bias of {which}. Such rows have tec_levelled, but no tec or vtec.");
        }

        if (given.Satellites.Values.Any(bias => bias.Incomplete))
        {
            warn($"Some satellites' biases are given for P1-P2 but not for {station.Pair}. The difference, up to 3 ns, is estimated where "
                + "the data allow. A second --biases file, such as CODE's P1C1, supplies it.");
        }

        return biases;
    }
}
