using CodelessSdr.Input;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Levels the whole tracks of our own receiver with the live receiver's model: its stated noise, the station's multipath, and the drift
/// of an LO error.
/// </summary>
internal static class ReceiverLevels
{
    /// <summary>The length of the only epoch of a track, which no neighbour shows.</summary>
    private const double UsualEpochSeconds = 1;

    /// <summary>Levels the tracks, with the multipath that was stated at 30°, or else with what they show.</summary>
    public static Track[] Level(Track[] tracks, double? multipathTecu, Action<ReceiverEvent> warn)
    {
        Track[] steady = Array.FindAll(tracks, track => !track.Faded);
        Drift drift = DriftMonitor.OfWholeArcs(reflections: multipathTecu != 0, assumed =>
        {
            StationMultipath assuming = Survey(steady, multipathTecu, assumed);
            return steady.Select(track => DriftOf(track, assuming.Of(track.Link.Pair), assumed));
        });
        StationMultipath multipath = Survey(steady, multipathTecu, drift);
        if (drift.TecuPerSecond != 0)
        {
            warn(new PhaseDriftRemoved(-drift.TecuPerSecond));
            tracks = Array.ConvertAll(tracks, track => WithoutDrift(track, drift.TecuPerSecond));
        }

        return Array.ConvertAll(tracks, track => track.Faded
            ? OnCodeAlone(track, multipath.Of(track.Link.Pair))
            : Level(track, multipath.Of(track.Link.Pair), drift with { TecuPerSecond = 0 }));
    }

    private static StationMultipath Survey(Track[] tracks, double? multipathTecu, Drift drift)
    {
        var multipath = new StationMultipath(multipathTecu);
        foreach (Track track in tracks)
        {
            var meter = new MultipathMeter(multipath.Of(track.Link.Pair));
            foreach ((CodeEpoch epoch, double elevation) in Epochs(track))
            {
                meter.Add(epoch, elevation, drift);
            }
        }

        return multipath;
    }

    /// <summary>The epochs above the mask and their elevations, but for wild code values.</summary>
    private static IEnumerable<(CodeEpoch Epoch, double ElevationDegrees)> Epochs(Track track)
    {
        Sample[] samples = track.Arc.Repaired;
        double length = samples.Length > 1 ? (samples[^1].Time - samples[0].Time) / (samples.Length - 1) : UsualEpochSeconds;
        (_, double[] residuals) = TrackLevels.Residuals(track);
        double scatter = Robust.Sigma(residuals);
        foreach ((int index, double residual) in track.Kept.Zip(residuals))
        {
            Sample sample = samples[index];
            if (Math.Abs(residual) <= TrackLevels.OutlierSigmas * Math.Max(sample.TecCodeSigma, scatter))
            {
                var epoch = new CodeEpoch(sample.Time - track.Start, sample.TecCode - sample.TecPhase, sample.TecCodeSigma);
                yield return (epoch with { LengthSeconds = length }, track.Sights[index].ElevationDegrees);
            }
        }
    }

    private static Leveller Accumulate(Track track, MultipathSurvey survey, Drift drift)
    {
        var leveller = new Leveller();
        foreach ((CodeEpoch epoch, double elevation) in Epochs(track))
        {
            leveller.Add(epoch with { Multipath = survey.At(elevation) }, drift);
        }

        return leveller;
    }

    private static ArcDrift DriftOf(Track track, MultipathSurvey survey, Drift drift) =>
        new(track.Satellite, track.Link.Pair, Accumulate(track, survey, drift).DriftEvidence, track.End - track.Start);

    private static Track WithoutDrift(Track track, double tecuPerSecond)
    {
        Sample Steady(Sample sample) => sample with { TecPhase = sample.TecPhase + tecuPerSecond * (sample.Time - track.Start) };
        return track with { Arc = track.Arc with { Repaired = Array.ConvertAll(track.Arc.Repaired, Steady) } };
    }

    private static Track Level(Track track, MultipathSurvey survey, Drift drift)
    {
        (double level, double variance) = Accumulate(track, survey, drift).At(track.End - track.Start, drift);
        return track with { LevelTecu = level, LevelSigmaTecu = double.Hypot(Math.Sqrt(variance), TrackLevels.FloorTecu) };
    }

    /// <summary>In fades each row is its code TEC, which needs no level but has the whole of the multipath.</summary>
    private static Track OnCodeAlone(Track track, MultipathSurvey survey) => track with
    {
        LevelTecu = 0,
        LevelSigmaTecu = double.Hypot(
            Math.Sqrt(track.Kept.Average(index => survey.At(track.Sights[index].ElevationDegrees).Variance)), TrackLevels.FloorTecu),
    };
}

/// <summary>Phase TEC gained on code TEC at one rate on all tracks, and the analysis has taken that out.</summary>
internal sealed record PhaseDriftRemoved(double TecuPerSecond) : ReceiverEvent
{
    public override Message Message =>
        $"Phase TEC drifts from code TEC by {TecuPerSecond * 3600:G3} TECU/h on all tracks, as an LO error makes it. That is taken out.";
}
