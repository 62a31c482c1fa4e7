namespace CodelessSdr.Ionosphere;

/// <summary>Finds each arc's unknown constant as the weighted mean of code TEC minus phase TEC.</summary>
internal static class Levelling
{
    /// <summary>Multipath, which is most of a geodetic receiver's code noise, repeats itself for about this long.</summary>
    private const double MultipathSeconds = 300;

    /// <summary>Multipath does not average to zero, and code delays vary a little with direction and temperature.</summary>
    private const double FloorTecu = 0.3;

    /// <summary>The code noise at the zenith, 0.3 m, for runs that are too short to show their own.</summary>
    private const double UsualNoiseTecu = 3;

    /// <summary>Code values further than this many sigmas from an arc's median are left out of its level.</summary>
    private const double Wild = 5;

    /// <summary>Shorter arcs come from a receiver that is struggling for lock, whose code is then wild too.</summary>
    private const int FewestSamples = 5;

    /// <summary>Code values this far apart share little of their noise, and the ionosphere has hardly changed between them.</summary>
    private const double StepSeconds = 30;

    /// <summary>The noise of TEC from L1's code and carrier, over that of TEC from two such codes: 0.23.</summary>
    private static readonly double DivergenceShare = 1 / (2 * Sample.L1MetresPerTecu) / (Math.Sqrt(2) * Sample.TecuPerMetre);

    public static Track[] Level(IReadOnlyList<Track> tracks)
    {
        double noise = ZenithNoiseTecu(tracks);
        return [.. tracks.Select(track => Level(track, noise))];
    }

    /// <summary>
    /// The rate, in TECU/s, at which phase TEC leaves code TEC on all tracks alike, as an error in a radio's LO makes it.
    /// It is 0 unless it is beyond doubt.
    /// </summary>
    public static double CommonDrift(IEnumerable<Track> tracks)
    {
        double information = 0, moment = 0;
        foreach (Sample[] samples in tracks.Select(track => track.Arc.Raw).Where(samples => samples[0].SlipFree))
        {
            double Weight(Sample sample) => 1 / (sample.TecCodeSigma * sample.TecCodeSigma);
            double middle = samples.Sum(sample => Weight(sample) * (sample.Time - samples[0].Time)) / samples.Sum(Weight);
            foreach (Sample sample in samples)
            {
                double seconds = sample.Time - samples[0].Time - middle;
                information += Weight(sample) * seconds * seconds;
                moment += Weight(sample) * seconds * (sample.TecPhase - sample.TecCode - (samples[0].TecPhase - samples[0].TecCode));
            }
        }

        return Math.Abs(moment) > Wild * Math.Sqrt(information) ? moment / information : 0;
    }

    private static Track Level(Track track, double zenithNoise)
    {
        Sample[] samples = track.Arc.Repaired;
        (double median, double[] misses) = Misses(track);
        if (double.IsNaN(median) || (track.Kept.Length < FewestSamples && !samples[0].SlipFree))
        {
            return track;
        }

        double scatter = Robust.Sigma(misses), weights = 0, level = 0, divergenceLevel = 0, excess = 0;
        for (int k = 0; k < misses.Length; k++)
        {
            int i = track.Kept[k];
            double sigma = samples[i].SlipFree ? samples[i].TecCodeSigma : zenithNoise / track.Sights[i].Closeness;
            if (Math.Abs(misses[k]) <= Wild * Math.Max(sigma, scatter))
            {
                double weight = 1 / (sigma * sigma);
                (weights, level, excess) = (weights + weight, level + weight * misses[k], excess + weight * misses[k] * misses[k]);
                divergenceLevel += weight * (samples[i].TecCode - samples[i].TecDivergence);
            }
        }

        // An arc that scatters more than its sigmas say has its error grown to match.
        int count = misses.Length;
        double alike = samples[0].SlipFree ? 1 : count / (1 + (track.End - track.Start) / MultipathSeconds);
        return track with
        {
            LevelTecu = median + level / weights,
            LevelSigmaTecu = double.Hypot(Math.Sqrt(Math.Max(1, alike) * Math.Max(1, excess / count) / weights), FloorTecu),
            DivergenceLevelTecu = divergenceLevel / weights,
            ZenithNoiseTecu = zenithNoise * (samples[0].CodeOnly ? 1 : double.IsNaN(samples[0].TecPhase) ? DivergenceShare : 0),
        };
    }

    private static double ZenithNoiseTecu(IReadOnlyList<Track> tracks)
    {
        List<double> residuals = [];
        foreach (Track track in tracks.Where(track => track.End - track.Start > MultipathSeconds))
        {
            double[] errors = track.Arc.Raw[0].CodeOnly ? Steps(track) : Misses(track).Misses;
            residuals.AddRange(errors.Select((error, k) => error * track.Sights[track.Kept[k]].Closeness));
        }

        return Robust.Sigma(residuals.ToArray()) is > FloorTecu and var noise ? noise : UsualNoiseTecu;
    }

    /// <summary>The median of code TEC minus relative TEC, and how far each kept sample lies from it.</summary>
    private static (double Median, double[] Misses) Misses(Track track)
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
