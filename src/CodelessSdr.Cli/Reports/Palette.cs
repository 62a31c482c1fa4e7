using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Reports;

/// <summary>The colours of the charts, as CSS.</summary>
internal static class Palette
{
    /// <summary>Hues this far apart never repeat, and neighbours in a list are never alike.</summary>
    private const double GoldenAngleDegrees = 137.508;

    /// <summary>The first six are Okabe and Ito's, which stay distinct for colour-blind readers.</summary>
    private static readonly int[] First =
        [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x6a3d9a, 0x8c510a, 0x7f8f00, 0xc51b3d, 0x01665e, 0x5f6b7a];

    private static readonly int[] LightnessPercent = [30, 44, 58];

    /// <summary>A satellite's colour, which is the same in every report.</summary>
    public static int Of(SatelliteId satellite) =>
        satellite.Number - 1 + (satellite.System == GnssSystem.Gps ? 0 : 100 * (int)satellite.System);

    /// <summary>The colour of a number from 0, or of one that <see cref="Chart"/> names.</summary>
    public static string Css(int colour, double opacity = 1)
    {
        if (colour >= First.Length)
        {
            return FormattableString.Invariant(
                $"hsla({(int)(colour * GoldenAngleDegrees % 360)},70%,{LightnessPercent[colour % LightnessPercent.Length]}%,{opacity})");
        }

        int rgb = colour switch { Chart.Ink => 0x1c2330, Chart.Grey => 0x9aa3b0, Chart.Red => 0xd7191c, _ => First[colour] };
        return FormattableString.Invariant($"rgba({rgb >> 16},{rgb >> 8 & 255},{rgb & 255},{opacity})");
    }
}
