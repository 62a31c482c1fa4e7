using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CodelessSdr.Cli.Reports;
using CsCheck;

namespace CodelessSdr.Tests.Cli.Reports;

public class HtmlPageTests
{
    private const string Markup = "<script>alert(\"x\")</script> <!-- <b>%{x}</b> &amp; \u0001 東京";

    private static readonly (double, double)[] Ramp = [.. Enumerable.Range(0, 30).Select(i => (i * 12.0, i * 3.0))];

    [Test]
    public void Users_text_adds_no_markup_to_a_page()
    {
        static int Tags(string text)
        {
            Chart chart = new Chart(text, text) { Title = text }.Line(Ramp, 0, text).Markers([(1, 1, text)], 1).Threshold(1, text);
            return new HtmlPage(text, text).Heading(text).Paragraph(text).Note(text).Warnings([text]).List([text])
                .Facts((text, text)).Table(new Table(text).Add(text)).Figure(text, chart).ToString().Count(letter => letter == '<');
        }

        Assert.That(Tags(Markup), Is.EqualTo(Tags("plain")));
    }

    [Test]
    public void Plotly_is_inlined_with_its_licence_and_cannot_end_its_script_element()
    {
        var lines = new HtmlPage("Lines").Figure("", new Chart("x", "y").Line(Ramp, 0));
        var cells = new HtmlPage("Cells").Figure("", Chart.Map(0).HeatMap([0], [0], [("", new double[1, 1])], new ColourScale("z", 0, 1)));
        foreach (string html in new[] { lines.ToString(), cells.ToString() })
        {
            Assert.That(html.Contains("Licensed under the MIT license", StringComparison.Ordinal));
            Assert.That(Regex.Count(html, "</script|<!--", RegexOptions.IgnoreCase), Is.EqualTo(3), "The figure, plotly.js and page.js.");
        }

        Assert.That(lines.ToString(), Has.Length.LessThan(1_200_000));
    }

    [Test]
    public void Gaps_break_a_line_and_a_lone_point_becomes_a_dot()
    {
        Chart chart = new Chart("x", "y")
            .Line([(0, 1), (1, 2), (2, double.NaN), (3, 4), (4, double.PositiveInfinity), (5, 1e300), (86400.125, 1.23456789)], 0, "G01")
            .Line([], 1, "empty");
        var buffer = new ArrayBufferWriter<byte>();
        chart.Write(buffer);
        JsonArray traces = JsonNode.Parse(buffer.WrittenSpan)!["data"]!.AsArray();

        Assert.That(traces.Select(trace => $"{trace!["mode"]} {trace["showlegend"]} {trace["x"]!.ToJsonString()}"),
            Is.EqualTo(["lines true [0,1,null,5,86400.125]", "markers false [3]"]));
        Assert.That(traces[0]!["y"]!.ToJsonString(), Is.EqualTo("[1,2,null,1E+300,1.23457]"));
    }

    [Test]
    public void Any_number_is_written_as_JSON_to_six_digits_or_to_the_decimals_asked_for() =>
        Gen.OneOf(Gen.Double, Gen.Double[-200, 200], Gen.Double[1e9, 2e9], Gen.OneOfConst(0, -0.0, 0.9999999, double.MinValue, double.NaN))
            .Array[0, 20].Select(Gen.Int[0, 3]).Check(sample =>
            {
                (double[] values, int decimals) = sample;
                var buffer = new ArrayBufferWriter<byte>();
                using (var json = new Utf8JsonWriter(buffer))
                {
                    JsonNumbers.Write(json, values, decimals);
                }

                double?[] read = JsonSerializer.Deserialize<double?[]>(buffer.WrittenSpan)!;
                Assert.That(read.Select(value => value is null), Is.EqualTo(values.Select(value => !double.IsFinite(value))));
                foreach ((double? written, double value) in read.Zip(values).Where(pair => pair.First is not null))
                {
                    double rounding = Math.Min(5e-6 * Math.Abs(value), 0.5 * double.Exp10(-decimals));
                    Assert.That(written, Is.EqualTo(value).Within(rounding + 1e-15 * (1 + Math.Abs(value))));
                }
            });

    [Test]
    public void Packed_numbers_read_back_to_their_decimals() =>
        Gen.OneOf(Gen.Double[-200, 200], Gen.Double[1e9, 2e9], Gen.OneOfConst(0, 30, double.NaN)).Select(Gen.Int[1, 6]).Array[0, 20]
            .Check(runs =>
            {
                double[] values = [.. runs.SelectMany(run => Enumerable.Repeat(run.Item1, run.Item2))];
                var buffer = new ArrayBufferWriter<byte>();
                using (var json = new Utf8JsonWriter(buffer))
                {
                    json.WriteStartObject();
                    PackedNumbers.Write(json, "y", values, decimals: 3);
                    json.WriteEndObject();
                }

                Assert.That(WrittenChart.Numbers(JsonNode.Parse(buffer.WrittenSpan)!["y"]), Is.EqualTo(values).Within(0.000_501));
            });

    [Test]
    public void A_report_of_ten_days_is_small_holds_every_row_and_shows_the_departure_from_the_quiet_days()
    {
        using var scratch = new Scratch();
        string html = File.ReadAllText(SamplePages.Tec(scratch, hours: 240));
        double[] drawn = [.. WrittenChart.Traces(html, "S4 on L1").SelectMany(trace => WrittenChart.Numbers(trace["y"]))];

        Assert.That(html, Has.Length.LessThan(3_000_000));
        Assert.That(drawn.Count(double.IsFinite), Is.EqualTo(4 * 60 * 240));
        Assert.That(drawn.Max(), Is.EqualTo(SamplePages.PeakS4));
        Assert.That(
            WrittenChart.Numbers(WrittenChart.Traces(html, "Departure from quiet")[0]["y"]),
            Has.Length.GreaterThan(900)
                .And.EqualTo(CsvRow.Read(scratch["tec/station.csv"]).Select(row => row.Number("vtec") - row.Number("vtec_quiet")))
                .Within(0.002));
    }
}
