using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Tests.Ionosphere.Maps;

/// <summary>The keograms and the frames, from rows on a lattice across the date line.</summary>
internal sealed class DisturbancesTests
{
    private const double PeakRoti = 4;

    private static readonly GpsTime Start = GpsTime.FromCalendar(new DateTime(2024, 3, 20));

    [Test]
    public void A_keogram_keeps_a_wave_that_crosses_its_meridian_obliquely()
    {
        Section keogram = Gather(hours: 1, stepDegrees: 0.2).DtecByLatitude;
        double[,] cells = keogram.Values();
        double[] misses =
        [
            .. from line in keogram.Coordinates.Index()
               from column in Enumerable.Range(0, keogram.Times.Count)
               where double.IsFinite(cells[line.Index, column])
               select cells[line.Index, column] - Wave(keogram.Times[column], line.Item, 0),
        ];
        Assert.That(misses, Has.Length.GreaterThan(1000).And.All.EqualTo(0).Within(0.25), "The wave is 1 high.");
    }

    [Test]
    public void A_peak_of_ROTI_in_one_row_shows_though_the_frames_are_coarser_than_the_rows()
    {
        Disturbances day = Gather(hours: 24, stepDegrees: 1);
        Assert.That(day.Points.Times.StepSeconds, Is.EqualTo(300));
        Assert.That(day.Points.Frames.SelectMany(frame => frame).Max(point => point.RotiTecuPerMinute), Is.EqualTo(PeakRoti));
        Assert.That(day.RotiByLatitude.Values().Cast<double>().Aggregate(double.MaxNumber), Is.EqualTo(PeakRoti));
    }

    [Test]
    public void A_dense_network_is_joined_into_a_bounded_number_of_points_that_keep_the_peak()
    {
        PierceRow[] points = [.. Gather(hours: 1, stepDegrees: 0.055).Points.Frames.SelectMany(frame => frame)];
        Assert.That(points, Has.Length.InRange(20_000, 120_000));
        Assert.That(points.Max(point => point.RotiTecuPerMinute), Is.EqualTo(PeakRoti));
    }

    /// <summary>It goes south-west with a period of 20 minutes. A mean along a parallel, over the lattice, would cancel it.</summary>
    private static double Wave(GpsTime time, double latitude, double degreesEastOfDateLine) =>
        double.SinPi(2 * ((time - Start) / 1200 + latitude / 4 + degreesEastOfDateLine / 2));

    private static Disturbances Gather(double hours, double stepDegrees)
    {
        int reach = (int)(1 / stepDegrees);
        int epochs = (int)(hours * 120);
        var gathered = new Disturbances([new Site(0, 179, 0), new Site(0, -179, 0)], new RowTimes(Start, Start + 30 * epochs, 30), null);
        gathered.Add(
            from epoch in Enumerable.Range(0, epochs)
            from north in Enumerable.Range(-reach, 2 * reach + 1)
            from east in Enumerable.Range(-reach, 2 * reach + 1)
            let time = Start + 30 * epoch
            let longitude = Math.IEEERemainder(180 + east * stepDegrees, 360)
            select new PierceRow(time, new ArcKey(default, 1000 * north + east), 45, north * stepDegrees, longitude)
            {
                DtecTecu = Wave(time, north * stepDegrees, east * stepDegrees),
                RotiTecuPerMinute = (epoch, north, east) == (33, 1, 1) ? PeakRoti : 0.1,
            });
        return gathered;
    }
}
