using CodelessSdr.Cli.Reports;
using CodelessSdr.Signals;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Cli.Reports;

public class MultipathSkyTests
{
    /// <summary>A wall in the east puts a swing of 8 TECU RMS into the code, under noise of 20 TECU in every row.</summary>
    [Test]
    public void A_reflector_shows_in_its_direction_and_noise_does_not()
    {
        var random = new Random(4);
        var sky = new MultipathSky();
        for (int second = 0; second < 6000; second++)
        {
            double swing = 8 * Math.Sqrt(2) * Math.Sin(Math.Tau * second / 600);
            sky.Add(SatelliteId.Gps(1), second, 92, 24, Normal.Sample(random, swing, 20), 20);
            sky.Add(SatelliteId.Gps(2), second, -88, 24, Normal.Sample(random, 0, 20), 20);
        }

        var cells = sky.Cells.OrderBy(cell => cell.AzimuthDegrees).ToArray();
        Assert.That(cells.Select(cell => cell.AzimuthDegrees), Is.EqualTo(new[] { 92.0, 272 }).Within(5));
        Assert.That(cells.Select(cell => cell.ElevationDegrees), Is.All.EqualTo(25));
        Assert.That(cells[0].Tecu, Is.EqualTo(8).Within(1));
        Assert.That(cells[1].Tecu, Is.LessThan(2));
    }
}
