using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using MathNet.Numerics.LinearAlgebra;

namespace CodelessSdr.Navigation;

/// <summary>A place and a clock error from L1 pseudoranges of one instant.</summary>
/// <param name="Site">The antenna's place.</param>
/// <param name="ClockLeadSeconds">The receiver's time minus GPS time.</param>
/// <param name="ResidualMetres">
/// The RMS misfit per spare satellite, scaled to the zenith. It is zero with four, which nothing checks.
/// </param>
/// <param name="Satellites">How many ranges were used.</param>
internal sealed record PositionFix(Site Site, double ClockLeadSeconds, double ResidualMetres, int Satellites)
{
    private const int Unknowns = 4;

    /// <summary>Above what noise and a stormy ionosphere leave, and far below a wrong chip (293 m).</summary>
    private const double WorstResidualMetres = 20;

    /// <summary>The most by which the geometry may magnify a range error.</summary>
    private const double WorstDilution = 50;

    /// <summary>Below the Dead Sea.</summary>
    private const double LowestMetres = -1000;

    /// <summary>Above a balloon.</summary>
    private const double HighestMetres = 50_000;

    /// <summary>How much the geometry magnifies the error of a range at the zenith.</summary>
    public required double Dilution { get; init; }

    /// <summary>
    /// Solves by weighted least squares from the healthy satellites. One wrong range is left out if five remain to check that.
    /// Null means too few satellites, poor geometry or ranges that disagree.
    /// </summary>
    /// <param name="receiverTime">What the receiver's clock read.</param>
    /// <param name="ranges">For each satellite, c × (the receiver's time − the satellite's time in the signal).</param>
    /// <param name="klobuchar">The broadcast ionosphere, if known.</param>
    public static PositionFix? Solve(
        GpsTime receiverTime, IEnumerable<(Ephemeris Ephemeris, double PseudorangeMetres)> ranges, Klobuchar? klobuchar)
    {
        (Ephemeris Ephemeris, double PseudorangeMetres)[] usable = [.. ranges.Where(range => range.Ephemeris.Healthy
            && Math.Abs(receiverTime - range.Ephemeris.Toe - range.PseudorangeMetres / Signal.SpeedOfLight) <= Orbits.UsableSeconds)];
        PositionFix? all = Fit(receiverTime, usable, klobuchar);
        if (all is not null || usable.Length < Unknowns + 2)
        {
            return all;
        }

        // If leaving out either of two satellites would do, the wrong one cannot be told.
        PositionFix[] fits =
            [.. usable.Select((_, skip) => Fit(receiverTime, [.. usable.Where((_, i) => i != skip)], klobuchar)).OfType<PositionFix>()];
        return fits is [{ } only] ? only : null;
    }

    private static PositionFix? Fit(GpsTime time, (Ephemeris Ephemeris, double PseudorangeMetres)[] ranges, Klobuchar? klobuchar)
    {
        if (ranges.Length < Unknowns)
        {
            return null;
        }

        const double TypicalRangeMetres = 23e6;
        Ecef place = default;
        double leadMetres = ranges[0].PseudorangeMetres - TypicalRangeMetres;
        bool close = false;
        Matrix<double> design = Matrix<double>.Build.Dense(ranges.Length, Unknowns);
        Vector<double> misfit = Vector<double>.Build.Dense(ranges.Length);
        for (int iteration = 0; iteration < 15; iteration++)
        {
            Site site = Site.FromEcef(place);
            double lead = leadMetres / Signal.SpeedOfLight;
            for (int i = 0; i < ranges.Length; i++)
            {
                (Ephemeris ephemeris, double measured) = ranges[i];
                (Ecef sight, double clock) = ephemeris.SeenFrom(place, time - ephemeris.Toe - lead);
                (double air, double weight) = close ? Atmosphere(time - lead, site, sight, klobuchar) : (0, 1);
                Ecef slope = sight * (-weight / sight.Length);
                design.SetRow(i, [slope.X, slope.Y, slope.Z, weight]);
                misfit[i] = weight * (measured - (sight.Length + air + leadMetres - Signal.SpeedOfLight * (clock - ephemeris.Tgd)));
            }

            Matrix<double> covariance = design.TransposeThisAndMultiply(design).Inverse();
            Vector<double> step = covariance * design.TransposeThisAndMultiply(misfit);
            if (!(step.L2Norm() < 1e9))
            {
                return null;
            }

            if (close && step.L2Norm() < 1e-3)
            {
                double residual = ranges.Length == Unknowns ? 0 : misfit.L2Norm() / Math.Sqrt(ranges.Length - Unknowns);
                bool sound = residual <= WorstResidualMetres && covariance.Trace() is > 0 and < WorstDilution * WorstDilution
                    && site.HeightMetres is > LowestMetres and < HighestMetres;
                return sound ? new PositionFix(site, lead, residual, ranges.Length) { Dilution = Math.Sqrt(covariance.Trace()) } : null;
            }

            place += new Ecef(step[0], step[1], step[2]);
            leadMetres += step[3];
            close |= step.L2Norm() < 1e4;
        }

        return null;
    }

    /// <summary>The delay in the air, and a weight that falls with elevation as noise and that delay's error grow.</summary>
    private static (double DelayMetres, double Weight) Atmosphere(GpsTime time, Site site, Ecef sight, Klobuchar? klobuchar)
    {
        (double azimuth, double elevation) = site.Look(sight);
        elevation = Math.Max(elevation, 0);
        double ionosphere = klobuchar?.L1DelaySeconds(time, site, azimuth, elevation) ?? 0;
        return (Troposphere.DelayMetres(site, elevation) + Signal.SpeedOfLight * ionosphere, 1 / Klobuchar.Obliquity(elevation));
    }
}
