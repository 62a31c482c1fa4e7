using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Cli.Tec;

/// <summary>The report.html of <c>codeless tec</c>.</summary>
internal static class TecReport
{
    /// <summary>About this many rows are drawn, however long the run.</summary>
    private const int DrawnRows = 2500;

    public static HtmlPage Page(TecSummary summary, RunRecord record)
    {
        (TecAnalysis analysis, TecSettings settings) = (summary.Analysis, summary.Settings);
        string inputs = string.Join(", ", record.Inputs.Select(input => Path.GetFileName(Path.TrimEndingDirectorySeparator(input))));
        HtmlPage page = new HtmlPage($"TEC at {analysis.Station.Name}", inputs)
            .Facts(summary.Facts).Note($"Biases: {summary.BiasStatement}.").Warnings(record.Warnings);
        int stride = 1 + analysis.Tracks.Sum(track => track.Kept.Length) / DrawnRows;
        SlantRow[][] arcs =
        [
            .. analysis.Tracks.Select(track => track.Kept.Where((_, k) => k % stride == 0 || k == track.Kept.Length - 1)
                .Select(index => new SlantRow(analysis, track, index)).ToArray()),
        ];
        if (analysis.Overhead.Count > 0)
        {
            page.Heading("Vertical TEC").Figure(
                $"Overhead with its one-sigma band, and in grey at each pierce point. Mapping: {TecOptions.Name(settings.Shell.Mapping)}.",
                Vertical(summary, arcs));
        }

        if (arcs.Length > 0)
        {
            AddSlant(page, analysis, arcs);
        }

        if (analysis.Station.Site is { } site && Has(arcs, row => row.Sight.ElevationDegrees))
        {
            double East(SlantRow row) =>
                site.LongitudeDegrees + Math.IEEERemainder(row.Sight.PierceLongitudeDegrees - site.LongitudeDegrees, 360);
            var map = new Chart("Longitude (°E)", "Latitude (°N)") { Width = Chart.HalfWidth, Height = Chart.HalfWidth };
            page.Heading("Where it was measured").Figure(
                $"The sky above the mask of {settings.MaskDegrees}°, and the pierce points at {settings.Shell.HeightKm} km.",
                Draw(Chart.Sky(), arcs, row => (row.Sight.AzimuthDegrees, row.Sight.ElevationDegrees)),
                Draw(map, arcs, row => (East(row), row.Sight.PierceLatitudeDegrees))
                    .Points([(site.LongitudeDegrees, site.LatitudeDegrees)], Chart.Ink, radius: 5));
        }

        AddBiases(page, analysis);
        return page;
    }

    private static Chart Vertical(TecSummary summary, SlantRow[][] arcs)
    {
        List<Overhead> overhead = summary.Analysis.Overhead;
        Chart chart = Draw(Chart.OverTime("Vertical TEC (TECU)"), arcs, row => (Chart.At(row.Raw.Time), row.VerticalTec), Chart.Grey);

        // Each unbroken stretch is drawn by itself, so that no line crosses a gap.
        for (int start = 0, end = 1; start < overhead.Count; end++)
        {
            if (end == overhead.Count || overhead[end].Time - overhead[end - 1].Time > 3600 * Overhead.StepHours + 1)
            {
                List<Overhead> stretch = overhead[start..end];
                chart.Band(stretch.Select(each => (Chart.At(each.Time), each.Tec - each.SigmaTecu, each.Tec + each.SigmaTecu)), 0);
                chart.Line(stretch.Select(each => (Chart.At(each.Time), each.Tec)), 0, start == 0 ? "Measured overhead" : null, width: 2.6);
                start = end;
            }
        }

        void Compare(string name, int colour, Func<GpsTime, double> model)
        {
            if (overhead.ConvertAll(each => (X: Chart.At(each.Time), Y: model(each.Time))) is var line
                && line.Exists(point => point.Y >= 0))
            {
                chart.Line(line, colour, name, dashed: true, width: 2);
            }
        }

        Compare("Klobuchar", 1, summary.Analysis.KlobucharOverhead);
        Compare("IONEX", 2, summary.Ionex);
        chart.Height = 400;
        return chart;
    }

    private static void AddSlant(HtmlPage page, TecAnalysis analysis, SlantRow[][] arcs)
    {
        (string Caption, Func<SlantRow, double> Value) slant =
            Has(arcs, row => row.Tec) ? ("Phase levelled to code, with the biases removed.", row => row.Tec)
            : analysis.Station.Pair is not null ? ("Phase levelled to code. The biases are still in it.", row => row.TecLevelled)
            : ("The change along each arc, from L1 group delay minus phase advance.", row => row.TecDivergence);
        page.Heading("Slant TEC").Figure(
            slant.Caption + " Each satellite keeps its colour in all figures.",
            Draw(Chart.OverTime("Slant TEC (TECU)"), arcs, row => (Chart.At(row.Raw.Time), slant.Value(row))));
        if (Has(arcs, row => row.RotiPerMinute))
        {
            Chart roti = Chart.OverTime("ROTI (TECU/min)").YRange(0, double.NaN);
            roti.Height = 240;
            page.Heading("Irregularities").Figure(
                "The standard deviation of the rate of TEC over five minutes. Above 0.5 TECU/min at 30 s is a sign of irregularities.",
                Draw(roti, arcs, row => (Chart.At(row.Raw.Time), row.RotiPerMinute)));
        }
    }

    private static void AddBiases(HtmlPage page, TecAnalysis analysis)
    {
        var table = new Table("Id", $"{analysis.Station.Pair} (ns)", "Sigma (ns)", "TECU", "Source");
        foreach ((string id, Bias bias) in AnalysisCsv.NamedBiases(analysis))
        {
            table.Add(id, Csv.Number(bias.Ns, 2), Csv.Number(bias.SigmaNs, 2), Csv.Number(bias.Tecu, 1), bias.Source);
        }

        if (table.Rows.Count > 0)
        {
            page.Heading("Biases")
                .Paragraph("The first code's delay minus the second's. The receiver's and the satellite's are added to levelled TEC.")
                .Table(table);
        }
    }

    private static bool Has(SlantRow[][] arcs, Func<SlantRow, double> value) =>
        arcs.Any(arc => arc.Any(row => double.IsFinite(value(row))));

    /// <summary>A line for each arc, in its satellite's colour unless one is given.</summary>
    private static Chart Draw(Chart chart, SlantRow[][] arcs, Func<SlantRow, (double X, double Y)> point, int? colour = null)
    {
        foreach (SlantRow[] arc in arcs)
        {
            chart.Line(arc.Select(point), colour ?? arc[0].Track.Prn, width: colour is null ? 1.3 : 0.8);
        }

        return chart;
    }
}
