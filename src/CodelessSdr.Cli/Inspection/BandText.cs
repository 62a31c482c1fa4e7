using System.Text;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Diagnostics;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Cli.Inspection;

/// <summary>
/// A band's survey as plain text, with its plots in characters so that they work in any terminal and in a pasted message.
/// </summary>
internal static class BandText
{
    private const int Columns = 64, SpectrumRows = 6, HistogramRows = 4;
    private const string Margin = "             ";

    /// <summary>Describes a band. Only the start of a pipe has been read, which is then not its whole.</summary>
    public static string Describe(BandSurvey survey, bool whole)
    {
        (RecordedBand band, BandLevels levels) = (survey.Band, survey.Levels);
        var text = new StringBuilder(Table.Printable($"{band.Label}  {band.Channel.Name}") + "\n");
        void Line(string name, string value) => text.Append($"  {name}".PadRight(Margin.Length)).Append(value).Append('\n');
        int gaps = band.Channel.Runs.Zip(band.Channel.Runs.Skip(1)).Count(pair => pair.First.End != pair.Second.Index);
        Line("format",
            $"{Table.Printable(band.Channel.Format)}, {(band.RealFactor == 1 ? "complex" : "real")}, {band.StoredRateHz / 1e6} MS/s, "
            + $"carrier at {band.IfHz:0.####} Hz{(band.Inverted ? ", inverted" : "")}");
        Line("length", $"{(whole ? "" : "at least ")}{survey.Seconds:0.####} s{(gaps > 0 ? $", gaps: {gaps}" : "")}"
            + (band.Channel.StartSeconds is { } start ? $", from {Timestamp.ToGpsTime(start)} GPS time" : ""));
        Line("level", $"{levels.Rms:G4} rms, from {levels.Least:G6} to {levels.Most:G6}");
        if (survey.IsDead)
        {
            return text.ToString();
        }

        Line("clipping", levels.IsCoarse
            ? $"{levels.ExtremeShare:0%} of values are in the outer two of {levels.Histogram.Count} levels"
            : $"{levels.ExtremeShare:0.00%} of values are at the ends of their range");
        if (survey.Blanked.Count > 0)
        {
            Line("blanked", $"{survey.Blanked.Count} of the first {survey.Blanked.Of} samples are pulses or fill values");
        }

        Line("DC", levels.DcQ is { } q ? $"I {levels.DcI:G3}, Q {q:G3}" : $"{levels.DcI:G3}");
        if (levels.Imbalance is var (gainDb, degrees))
        {
            Line("imbalance", $"Q over I {gainDb:0.00} dB, {degrees:0.0} degrees from a right angle");
        }

        Line("histogram", Histogram(levels));
        Line("spectrum", Spectrum(survey.Spectrum));
        Line("pass band", $"{survey.Spectrum.PassBandHz / 1e6:0.0} MHz");
        string spurs = string.Join(", ", survey.Spectrum.Spurs.Select(spur => $"{spur.Hz / 1e3:+0;-0} kHz at {spur.Db:0} dB"));
        Line("spurs", spurs.Length == 0 ? "none" : $"{spurs} against all the noise");
        return text.ToString();
    }

    private static string Histogram(BandLevels levels)
    {
        if (levels.Histogram.Count <= 8)
        {
            return string.Join("   ", levels.Histogram.Select(bin => $"{bin.Value:+0.###;-0.###;0}: {bin.Share:0.0%}"));
        }

        double top = levels.Histogram.Max(bin => bin.Share);
        double[] heights = [.. levels.Histogram.SelectMany(bin => Enumerable.Repeat(bin.Share / top, Columns / levels.Histogram.Count))];
        return Plot(heights, HistogramRows, $"{top:0%}", "0%", $"{levels.Least:G6}", $"{levels.Most:G6}");
    }

    private static string Spectrum(BandSpectrum spectrum)
    {
        (double Hz, double Db)[] points = [.. spectrum.Points];
        double[] columns =
            [.. points.Chunk(BandSpectrum.Bins / Columns).Select(chunk => Math.Clamp(chunk.Max(point => point.Db), -99, 99))];
        double top = Math.Ceiling(columns.Max()), bottom = Math.Min(top - 12, Math.Max(top - 60, Math.Floor(columns.Min())));
        string Mhz(int bin) => $"{points[bin].Hz / 1e6:+0.00;-0.00} MHz";
        double[] heights = [.. columns.Select(db => (db - bottom) / (top - bottom))];
        return Plot(heights, SpectrumRows, $"{top:0} dB", $"{bottom:0} dB", Mhz(0), Mhz(points.Length - 1));
    }

    /// <summary>Bars of heights from 0 to 1, in steps of half a row.</summary>
    private static string Plot(double[] heights, int rows, string top, string bottom, string left, string right)
    {
        static char Cell(double filled) => filled > 0.75 ? '#' : filled > 0.25 ? '.' : ' ';
        string Row(int row) => string.Concat(heights.Select(height => Cell((height * rows) - row)))
            + (row == rows - 1 ? $" | {top}" : row == 0 ? $" | {bottom}" : " |");
        string axis = left + right.PadLeft(Math.Max(right.Length + 1, heights.Length - left.Length));
        return string.Join('\n' + Margin, Enumerable.Range(0, rows).Reverse().Select(Row).Append(axis));
    }
}
