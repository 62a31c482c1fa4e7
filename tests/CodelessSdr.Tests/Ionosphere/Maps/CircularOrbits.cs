using System.Globalization;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Tests.Ionosphere.Maps;

/// <summary>Five satellites with perfect clocks in each of six planes, and the RINEX 2 files of a station that sees them.</summary>
internal static class CircularOrbits
{
    public const int Count = 30;

    private const double Metres = 26_560e3, Inclination = 0.96, EarthRadiansPerSecond = 7.2921151467e-5, Light = 299_792_458;
    private const double L1Hz = 1575.42e6, L2Hz = 1227.6e6;

    private static readonly double RadiansPerSecond = Math.Sqrt(3.986005e14 / Math.Pow(Metres, 3));

    /// <summary>Where a satellite was some seconds before a time, in the Earth's frame at that time.</summary>
    public static Ecef Position(int prn, GpsTime time, double secondsBefore = 0)
    {
        (double sinU, double cosU) = Math.SinCos(Anomaly(prn, time) - RadiansPerSecond * secondsBefore);
        (double sinNode, double cosNode) = Math.SinCos(Node(prn) - EarthRadiansPerSecond * time.SecondsOfWeek);
        (double sinI, double cosI) = Math.SinCos(Inclination);
        return new Ecef(cosNode * cosU - sinNode * sinU * cosI, sinNode * cosU + cosNode * sinU * cosI, sinU * sinI) * Metres;
    }

    public static IEnumerable<string> Navigation(GpsTime time) =>
    [
        $"{"2.11",9}{"",11}{"N: GPS NAV DATA",-40}RINEX VERSION / TYPE", $"{"",60}END OF HEADER",
        .. Enumerable.Range(1, Count).SelectMany(prn => new double[][]
        {
            [1, 0, 0, Math.IEEERemainder(Anomaly(prn, time), Math.Tau)], [0, 0, 0, Math.Sqrt(Metres)],
            [time.SecondsOfWeek, 0, Node(prn), 0], [Inclination, 0, 0, 0], [0, 1, time.Week, 0], [2, 0, 0, 1], [time.SecondsOfWeek, 4],
        }.Select(row => "   " + Numbers(row)).Prepend(Text($"{prn,2} {time.Calendar:yy MM dd HH mm}  0.0{Numbers(0, 0, 0)}"))),
    ];

    /// <summary>
    /// Exact ranges through <see cref="SimulatedNetwork.Truth"/>, with no troposphere and no biases. A wave adds slant TEC, given the time
    /// and the pierce point.
    /// </summary>
    public static IEnumerable<string> Observations(
        Site site, GpsTime start, double hours = 1, string name = "USER", Func<GpsTime, double, double, double>? wave = null)
    {
        Ecef antenna = site.ToEcef();
        yield return $"{"2.11",9}{"",11}{"OBSERVATION DATA",-20}{"G",-20}RINEX VERSION / TYPE";
        yield return $"{name,-60}MARKER NAME";
        yield return Text($"{antenna.X,14:F4}{antenna.Y,14:F4}{antenna.Z,14:F4}{"",18}APPROX POSITION XYZ");
        yield return $"{"     5    C1    L1    L2    P1    P2",-60}# / TYPES OF OBSERV";
        yield return $"{"",60}END OF HEADER";
        for (GpsTime time = start; time < start + 3600 * hours; time += 60)
        {
            int[] seen =
                [.. Enumerable.Range(1, Count).Where(prn => site.Look(Position(prn, time) - antenna).ElevationDegrees > 15).Take(12)];
            string names = string.Concat(seen.Select(prn => $"G{prn:00}"));
            yield return Text($" {time.Calendar:yy MM dd HH mm}  0.0000000  0{seen.Length,3}{names}");
            foreach (int prn in seen)
            {
                Ecef ray = Position(prn, time, (Position(prn, time, 0.075) - antenna).Length / Light) - antenna;
                (double azimuth, double elevation) = site.Look(ray);
                (_, _, double north, double east, double factor) = new ThinShell(450).Pierce(site, azimuth, elevation);
                double tecu = factor * SimulatedNetwork.Truth(time, north, east) + (wave?.Invoke(time, north, east) ?? 0);
                double Code(double hz) => ray.Length + 40.308e16 * tecu / (hz * hz);
                double Phase(double hz) => (2 * ray.Length - Code(hz)) * hz / Light;
                yield return Text($"{Code(L1Hz),14:F3}  {Phase(L1Hz),14:F3}  {Phase(L2Hz),14:F3}  {Code(L1Hz),14:F3}  {Code(L2Hz),14:F3}");
            }
        }
    }

    private static double Anomaly(int prn, GpsTime time) =>
        RadiansPerSecond * time.SecondsOfWeek + Math.Tau * (prn / 6 / 5.0 + prn % 6 / 30.0);

    private static double Node(int prn) => Math.Tau * (prn % 6 - 2.5) / 6;

    private static string Numbers(params double[] values) => string.Concat(values.Select(value => Text($"{value,19:0.000000000000E+00}")));

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
