using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Levels the whole tracks of RINEX files. Having all of an arc at hand, it first screens the code for outliers, and measures the noise
/// that RINEX does not state.
/// </summary>
internal static class TrackLevels
{
    /// <summary>The correlation time of multipath, which is most of a geodetic receiver's code noise.</summary>
    private const double MultipathSeconds = 300;

    /// <summary>Multipath does not average to zero, and code delays vary a little with direction and temperature.</summary>
    public const double FloorTecu = 0.3;

    /// <summary>The code noise at the zenith, 0.3 m, for runs that are too short to show their own.</summary>
    private const double UsualNoiseTecu = 3;

    /// <summary>Code values further than this many standard deviations from an arc's median are left out of its level.</summary>
    public const double OutlierSigmas = 5;

    /// <summary>Shorter arcs come from a receiver that is struggling for lock, whose code is then unreliable too.</summary>
    private const int FewestSamples = 5;

    /// <summary>Code values this far apart share little of their noise, and the ionosphere has hardly changed between them.</summary>
    private const double StepSeconds = 30;

    public static Track[] Level(Track[] tracks)
    {
        Dictionary<GnssSystem, double> noises =
            tracks.GroupBy(track => track.Satellite.System).ToDictionary(each => each.Key, ZenithNoiseTecu);
        return Array.ConvertAll(tracks, track => Level(track, noises[track.Satellite.System]));
    }

    private static Track Level(Track track, double zenithNoise)
    {
        Sample[] samples = track.Arc.Repaired;
        (double median, double[] residuals) = Residuals(track);
        if (double.IsNaN(median) || track.Kept.Length < FewestSamples)
        {
            return track;
        }

        (Leveller phase, Leveller divergence, Gps.GpsTime start) = (new(), new(), track.Start);
        double scatter = Robust.Sigma(residuals), chiSquare = 0, span = track.End - start;
        for (int k = 0; k < residuals.Length; k++)
        {
            ref Sample sample = ref samples[track.Kept[k]];
            double sigma = zenithNoise / track.Sights[track.Kept[k]].ElevationSine;
            if (Math.Abs(residuals[k]) <= OutlierSigmas * Math.Max(sigma, scatter))
            {
                phase.Add(new CodeEpoch(sample.Time - start, residuals[k], sigma), default);
                divergence.Add(new CodeEpoch(sample.Time - start, sample.TecCode - sample.TecDivergence, sigma), default);
                chiSquare += residuals[k] * residuals[k] / (sigma * sigma);
            }
        }

        // The noise of RINEX codes is mostly multipath, so the samples within its correlation time count as one.
        double correlated = Math.Max(1, residuals.Length / (1 + span / MultipathSeconds));
        (double level, double variance) = phase.At(span, default);
        variance = Math.Max(variance, correlated * Math.Max(1, chiSquare / residuals.Length) * phase.StatedVariance);
        return track with
        {
            LevelTecu = median + level,
            LevelSigmaTecu = Math.Sqrt(variance + FloorTecu * FloorTecu),
            DivergenceLevelTecu = divergence.At(span, default).Tecu,
            ZenithNoiseTecu =
                zenithNoise * (samples[0].CodeOnly ? 1 : double.IsNaN(samples[0].TecPhase) ? DivergenceNoise(track.Link.Pair) : 0),
        };
    }

    /// <summary>The noise of TEC from one code and its carrier, over that of TEC from two such codes: 0.23 for L1 and L2.</summary>
    private static double DivergenceNoise(SignalPair pair) => 1 / (2 * pair.First.MetresPerTecu) / (Math.Sqrt(2) * pair.TecuPerMetre);

    private static double ZenithNoiseTecu(IEnumerable<Track> tracks)
    {
        List<double> scaled = [];
        foreach (Track track in tracks.Where(track => track.End - track.Start > MultipathSeconds))
        {
            double[] errors = track.Arc.Raw[0].CodeOnly ? Steps(track) : Residuals(track).Residuals;
            for (int k = 0; k < errors.Length; k++)
            {
                scaled.Add(errors[k] * track.Sights[track.Kept[k]].ElevationSine);
            }
        }

        return Robust.Sigma(scaled.ToArray()) is > FloorTecu and var noise ? noise : UsualNoiseTecu;
    }

    /// <summary>The median of code TEC minus relative TEC, and how far each kept sample lies from it.</summary>
    public static (double Median, double[] Residuals) Residuals(Track track)
    {
        double[] offsets = Array.ConvertAll(track.Kept, i => track.Arc.Repaired[i].TecCode - track.Arc.Repaired[i].TecRelative);
        double median = Robust.Median(offsets);
        return (median, Array.ConvertAll(offsets, offset => offset - median));
    }

    /// <summary>With no carrier to compare it to, the code's noise shows only in its own steps, each of which holds it twice.</summary>
    private static double[] Steps(Track track)
    {
        double[] codes = Array.ConvertAll(track.Kept, i => track.Arc.Raw[i].TecCode);
        int stride = Math.Max(1, (int)Math.Round(StepSeconds * (codes.Length - 1) / (track.End - track.Start)));
        return [.. codes.Zip(codes.Skip(stride), (before, after) => (after - before) / Math.Sqrt(2))];
    }
}
