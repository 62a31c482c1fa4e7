using CodelessSdr.Chain;
using CodelessSdr.Cli.Processing;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Cli.Tec;

/// <summary>The report.html of <c>codeless tec</c>.</summary>
internal static class TecReport
{
    /// <summary>The usual sign of irregularities, for rates of TEC taken over 30 s.</summary>
    private const double RotiThresholdTecuPerMinute = 0.5;

    public static HtmlPage Page(TecSummary summary, RunRecord record)
    {
        (TecAnalysis analysis, TecSettings settings) = (summary.Analysis, summary.Settings);
        string inputs = string.Join(", ", record.Inputs.Select(input => Path.GetFileName(Path.TrimEndingDirectorySeparator(input))));
        HtmlPage page = new HtmlPage($"TEC at {analysis.Station.Name}", inputs)
            .Facts(summary.Facts).Note($"Biases: {summary.BiasStatement}.").Warnings(record.Warnings);
        page.Provenance = ProvenanceOf(analysis);
        var charts = new TecCharts(analysis);
        if (analysis.Overhead.Count > 0)
        {
            page.Heading("Vertical TEC").Figure(
                $"Overhead with its one-sigma band, and in grey at each pierce point. Mapping: {TecOptions.Name(settings.Shell.Mapping)}.",
                charts.Vertical(("Klobuchar", analysis.KlobucharOverhead), ("IONEX", summary.Ionex), ("Quiet days", summary.Quiet.At)));
        }

        if (charts.Departure(summary.Quiet) is { IsEmpty: false } departure)
        {
            page.Figure("TEC overhead less the median of the other days at the same time of day. A storm stands out here.", departure);
        }

        if (analysis.Tracks.Length > 0)
        {
            AddSlant(page, charts, analysis);
            AddWaves(page, charts, settings.Periods);
            AddIrregularities(page, charts);
        }

        if (analysis.Station.Site is { } site && charts.Has(row => row.Sight.ElevationDegrees))
        {
            AddPlaces(page, charts, site, settings);
        }

        AddBiases(page, analysis);
        return page;
    }

    private static Provenance ProvenanceOf(TecAnalysis analysis) => new(analysis.Station.Name)
    {
        First = analysis.Tracks.Min(track => (DateTime?)track.Start.Calendar),
        Last = analysis.Tracks.Max(track => (DateTime?)track.End.Calendar),
        Satellites = [.. analysis.Tracks.Select(track => track.Satellite).Distinct()],
    };

    private static void AddSlant(HtmlPage page, TecCharts charts, TecAnalysis analysis)
    {
        (string Caption, Func<SlantRow, double> Value) slant =
            charts.Has(row => row.Tec) ? ("Phase levelled to code, with the biases removed.", row => row.Tec)
            : analysis.Station.Pair is not null ? ("Phase levelled to code. The biases are still in it.", row => row.TecLevelled)
            : ("The change along each arc, from L1 group delay minus phase advance.", row => row.TecDivergence);
        page.Heading("Slant TEC").Figure(
            slant.Caption + charts.Thinning + (analysis.Station.Paths.DistinctBy(path => path.Alignment).Count() > 1
                ? " Each alignment has a receiver bias of its own." : ""),
            charts.Slant(slant.Value));
    }

    private static void AddWaves(HtmlPage page, TecCharts charts, PeriodBand periods)
    {
        if (charts.Has(row => row.Dtec))
        {
            string band = $"{periods.ShortestMinutes} to {periods.LongestMinutes}";
            page.Heading("Waves").Figure(
                $"Slant phase TEC through a zero-phase band-pass of {band} minutes. It needs no bias, and leaves out the ends of each arc. "
                    + "Low rays are the noisiest: double-click a satellite's name to see it alone.",
                charts.BySatellite($"dTEC, {band} min (TECU)", row => row.Dtec));
        }
    }

    private static void AddIrregularities(HtmlPage page, TecCharts charts)
    {
        if (charts.Has(row => row.RotiPerMinute))
        {
            page.Heading("Irregularities").Figure(
                "The standard deviation of the rate of TEC over five minutes. The threshold is the usual sign of irregularities in "
                    + "data at 30 s; faster data read higher.",
                charts.BySatellite("ROTI (TECU/min)", row => row.RotiPerMinute).FromZero(2 * RotiThresholdTecuPerMinute)
                    .Threshold(RotiThresholdTecuPerMinute, $"{RotiThresholdTecuPerMinute} TECU/min"));
        }

        List<Chart> indices = [];
        foreach ((string column, string title, _) in ScintillationCharts.Indices)
        {
            int place = Sample.IndexNames.ToList().IndexOf(column);
            double Value(SlantRow row) => row.Raw.Indices?[place] ?? double.NaN;
            indices.AddRange(charts.Has(Value) ? [charts.BySatellite(title, Value).FromZero(ScintillationCharts.Weak)] : []);
        }

        if (indices.Count > 0)
        {
            page.Heading("Scintillation").Figure(ScintillationCharts.Caption, indices);
        }
    }

    private static void AddPlaces(HtmlPage page, TecCharts charts, Site site, TecSettings settings)
    {
        (string, Func<SlantRow, double>)? colour =
            charts.Has(row => row.VerticalTec) ? ("Vertical TEC (TECU)", row => row.VerticalTec) : null;
        double north = charts.EquatorLatitudeDegrees(site, settings.Shell.HeightKm) - site.LatitudeDegrees;
        page.Heading("Where it was measured").Figure(
            $"The sky above the mask of {settings.MaskDegrees}°, and the pierce points at {settings.Shell.HeightKm} km. "
                + $"The magnetic equator lies {Math.Abs(north):F0}° {(north > 0 ? "north" : "south")} of the station.",
            charts.Sky(), charts.PiercePoints(site, settings.Shell.HeightKm, colour));
        if (charts.Multipath() is [_, ..] multipath)
        {
            page.Heading("Multipath").Figure(MultipathSky.Caption, multipath);
        }
    }

    private static void AddBiases(HtmlPage page, TecAnalysis analysis)
    {
        var table = new Table("Id", "Signals", "Bias (ns)", "Sigma (ns)", "TECU", "Source");
        foreach (NamedBias each in AnalysisCsv.NamedBiases(analysis))
        {
            table.Add(
                each.Id, each.Signals, Csv.Number(each.Bias.Ns, 2), Csv.Number(each.Bias.SigmaNs, 2), Csv.Number(each.Tecu, 1),
                each.Bias.Source);
        }

        if (table.Rows.Count > 0)
        {
            page.Heading("Biases")
                .Paragraph("The first code's delay minus the second's. The receiver's and the satellite's are added to levelled TEC.")
                .Table(table);
        }
    }
}
