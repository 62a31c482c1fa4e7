using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>A phase arc with its geometry.</summary>
/// <param name="Link">The satellite and its signals.</param>
/// <param name="Arc">Its samples.</param>
/// <param name="Sights">The line of sight of each.</param>
/// <param name="Kept">The indices of the samples that are not under the mask.</param>
internal sealed record Track(Link Link, PhaseArc Arc, Sight[] Sights, int[] Kept)
{
    /// <summary>The number in the result files, from 1.</summary>
    public int Number { get; init; }

    /// <summary>What brings the arc's relative TEC to the level of its code TEC. NaN with L1 alone, and for a very short arc.</summary>
    public double LevelTecu { get; init; } = double.NaN;

    public double LevelSigmaTecu { get; init; } = double.NaN;

    /// <summary>The same for the single-frequency TEC, which is Jorgensen's merger of his two methods.</summary>
    public double DivergenceLevelTecu { get; init; } = double.NaN;

    /// <summary>The noise of each sample's relative TEC at the zenith. It counts only where a carrier is missing.</summary>
    public double ZenithNoiseTecu { get; init; }

    /// <summary>The band-passed phase TEC of each sample, or NaN.</summary>
    public double[] Dtec { get; init; } = [];

    /// <summary>Why the first row above the mask begins an arc.</summary>
    public ArcStart Cause => Kept[0] > 0 ? ArcStart.Rise : Arc.Start;

    /// <summary>The arc has earlier rows, in the results of the day before.</summary>
    public bool GoesOn { get; init; }

    /// <summary>These are our own receiver's rows in fades, whose phase is set aside because its cycles are not counted.</summary>
    public bool Faded => Arc.Raw[0] is { SlipFree: true, CodeOnly: true };

    public SatelliteId Satellite => Link.Satellite;

    public GpsTime Start => Arc.Raw[Kept[0]].Time;

    public GpsTime End => Arc.Raw[Kept[^1]].Time;

    /// <summary>Slant TEC with the precision of the phase and the level of the code, biases included (Kantor's TEC_L).</summary>
    public double Levelled(int index) => Arc.Repaired[index].TecRelative + LevelTecu;

    /// <summary>The one-sigma error of <see cref="Levelled"/>.</summary>
    public double LevelledSigma(int index) =>
        double.Hypot(LevelSigmaTecu, Faded ? Arc.Raw[index].TecCodeSigma : ZenithNoiseTecu / Sights[index].ElevationSine);
}
