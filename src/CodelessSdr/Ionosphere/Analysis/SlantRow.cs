using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>Everything known of one satellite at one epoch: a row of the analysis. TEC is in TECU, and NaN is unknown.</summary>
internal sealed class SlantRow(TecAnalysis analysis, Track track, int index)
{
    /// <summary>ROTI is the standard deviation of ROT over this window, centred on the row.</summary>
    private const double RotiSeconds = 300;

    private const int LeastRotiValues = 5;

    /// <summary>No satellite's range accelerates by as much, so a larger change in its rate is a step of the receiver's clock.</summary>
    private const double MostMetresPerSecondSquared = 1;

    private const double HoursPerDay = 24;

    private const double DegreesPerHour = 360 / HoursPerDay;

    private readonly (double Tecu, double SigmaTecu) bias = analysis.BiasOf(track);

    public Track Track => track;

    public ref readonly Sample Raw => ref track.Arc.Raw[index];

    public ref readonly Sight Sight => ref track.Sights[index];

    public double TecLevelled => track.Levelled(index);

    public double Tec => TecLevelled + bias.Tecu;

    public double TecSigma => double.Hypot(track.LevelledSigma(index), bias.SigmaTecu);

    public double VerticalTec => Tec / Sight.SlantFactor;

    /// <summary>The change since the track's first row, from L1 alone.</summary>
    public double TecDivergence => Samples[index].TecDivergence - Samples[track.Kept[0]].TecDivergence;

    /// <summary>The same at the level of the two-frequency code, less the biases.</summary>
    public double TecMerged => Samples[index].TecDivergence + track.DivergenceLevelTecu + bias.Tecu;

    /// <summary>Slant phase TEC within the run's band of periods. NaN near the ends of an arc.</summary>
    public double Dtec => track.Dtec[index];

    /// <summary>Mean solar time at the pierce point, from 0 to 24 h.</summary>
    public double PierceLocalHours =>
        (Raw.Time.ToUtc().TimeOfDay.TotalHours + Sight.PierceLongitudeDegrees / DegreesPerHour + HoursPerDay) % HoursPerDay;

    public double PierceDipLatitudeDegrees =>
        analysis.Field.DipLatitudeDegrees(Sight.PierceLatitudeDegrees, Sight.PierceLongitudeDegrees, analysis.Settings.Shell.HeightKm);

    /// <summary>In a track's first row, the word for why its arc began. Otherwise empty.</summary>
    public string ArcStart => index == track.Kept[0] && !track.GoesOn ? track.Cause.ToString().ToLowerInvariant() : "";

    public double RotPerMinute => Rot(index);

    public double RotiPerMinute
    {
        get
        {
            int from = index;
            while (from > 0 && Raw.Time - Samples[from - 1].Time < RotiSeconds / 2)
            {
                from--;
            }

            (int count, double sum, double squares) = (0, 0, 0);
            for (int i = Math.Max(1, from); i < Samples.Length && Samples[i].Time - Raw.Time <= RotiSeconds / 2; i++)
            {
                double rot = Rot(i);
                (count, sum, squares) = (count + 1, sum + rot, squares + rot * rot);
            }

            return count < LeastRotiValues ? double.NaN : Math.Sqrt(Math.Max(0, squares - sum * sum / count) / count);
        }
    }

    /// <summary>The range rate without the ionosphere: from the Doppler shifts, or else from the phases on either side.</summary>
    public double RangeRateMetresPerSecond
    {
        get
        {
            if (!double.IsNaN(Raw.RangeRateMetresPerSecond) || index == 0 || index == Samples.Length - 1)
            {
                return Raw.RangeRateMetresPerSecond;
            }

            double back = Raw.Time - Samples[index - 1].Time, ahead = Samples[index + 1].Time - Raw.Time;
            double before = (Samples[index].PhaseRangeMetres - Samples[index - 1].PhaseRangeMetres) / back;
            double after = (Samples[index + 1].PhaseRangeMetres - Samples[index].PhaseRangeMetres) / ahead;
            bool smooth = Math.Abs(after - before) < MostMetresPerSecondSquared * Math.Max(2, back + ahead);
            return smooth ? (before * ahead + after * back) / (back + ahead) : double.NaN;
        }
    }

    /// <summary>The broadcast model's slant delay on L1.</summary>
    public double KlobucharMetres =>
        Signal.SpeedOfLight * analysis.KlobucharSeconds(Raw.Time, Sight.AzimuthDegrees, Sight.ElevationDegrees);

    /// <summary>The second-order code delay that this TEC makes on GPS's L1.</summary>
    public double SecondOrderMetres => double.IsNaN(Tec) || analysis.Station.Site is not { } site
        ? double.NaN
        : HigherOrder.SecondOrderMetres(
            Tec, analysis.Field.AlongRayTesla(site, Sight.AzimuthDegrees, Sight.ElevationDegrees, analysis.Settings.Shell.HeightKm));

    public double ThirdOrderMetres => HigherOrder.ThirdOrderMetres(Tec);

    /// <summary>The names of the flags that are set, with spaces between.</summary>
    public string Flags =>
        string.Concat(
            SlipRepaired ? "slip_repaired " : "", TooShort ? "short_arc " : "", track.Faded ? "fade " : "", Unhealthy ? "unhealthy" : "")
            .TrimEnd();

    public bool SlipRepaired => track.Arc.Slips.Contains(index);

    public bool TooShort => track.Link.TwoCodes && double.IsNaN(track.LevelTecu);

    public bool Unhealthy => analysis.Orbits.Unhealthy(track.Satellite, Raw.Time);

    private Sample[] Samples => track.Arc.Repaired;

    /// <summary>All rows of an analysis, by time and then by satellite.</summary>
    public static IEnumerable<SlantRow> All(TecAnalysis analysis)
    {
        var next = new PriorityQueue<(Track Track, int Kept), (long Ticks, SatelliteId Satellite)>();
        Array.ForEach(analysis.Tracks, track => next.Enqueue((track, 0), (track.Start.Ticks, track.Satellite)));
        while (next.TryDequeue(out (Track Track, int Kept) head, out _))
        {
            (Track track, int kept) = head;
            yield return new SlantRow(analysis, track, track.Kept[kept]);
            if (++kept < track.Kept.Length)
            {
                next.Enqueue((track, kept), (track.Arc.Raw[track.Kept[kept]].Time.Ticks, track.Satellite));
            }
        }
    }

    /// <summary>The rate of phase TEC since the previous sample (Tan, equation 39).</summary>
    private double Rot(int at) =>
        at == 0 ? double.NaN : 60 * (Samples[at].TecPhase - Samples[at - 1].TecPhase) / (Samples[at].Time - Samples[at - 1].Time);
}
