using CodelessSdr.Ionosphere.Analysis;

namespace CodelessSdr.Cli.Reports;

/// <summary>Vertical TEC above a station, as the <c>tec</c> report and the status page both draw it.</summary>
internal static class OverheadLine
{
    private const string Label = "Measured overhead";

    /// <summary>Draws it with its one-sigma band on a chart from <see cref="Chart.OverTime"/>. No line crosses a gap.</summary>
    public static Chart Overhead(this Chart chart, IReadOnlyList<Overhead> overhead)
    {
        List<(double X, double Tecu, double Sigma)> points = [];
        foreach (Overhead each in overhead)
        {
            double x = Chart.At(each.Time);
            if (points.Count > 0 && x - points[^1].X > 3600 * Ionosphere.Analysis.Overhead.StepHours + 1)
            {
                points.Add((double.NaN, double.NaN, double.NaN));
            }

            points.Add((x, each.Tec, each.SigmaTecu));
        }

        return chart.Band(points.Select(point => (point.X, point.Tecu - point.Sigma, point.Tecu + point.Sigma)), 0, Label)
            .Line(points.Select(point => (point.X, point.Tecu)), 0, Label, width: 2.6);
    }
}
