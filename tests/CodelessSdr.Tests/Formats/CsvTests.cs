using System.Globalization;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using nietras.SeparatedValues;

namespace CodelessSdr.Tests.Formats;

public class CsvTests
{
    private static readonly TecRow Row = new()
    {
        TimeSeconds = 10,
        GpsTime = GpsTime.FromCalendar(new DateTime(2024, 5, 10, 12, 0, 18, 500)),
        Track = 3,
        Prn = 7,
        DopplerL1Hz = -1234.5,
        Cn0DbHz = 13.1,
        DelayNs = 3.50465,
        DelaySigmaNs = 6.8,
        T1Ns = 0.123_456,
        T2Ns = 2.5,
        TecPhase = -1.25,
        TecPhaseSigma = 0.052,
        Tec = 10.5,
        TecSigma = 0.001,
        Fix = new IntegerFix(136, 16, 67_000_000.001),
        Marks = RowMarks.Aided | RowMarks.LoDrift,
    };

    [TestCase(null, "")]
    [TestCase(double.NaN, "")]
    [TestCase(double.PositiveInfinity, "")]
    [TestCase(-0.0004, "0.000")]
    [TestCase(-1234.5678, "-1234.568")]
    public void Numbers_are_plain_and_unknown_ones_are_empty(double? value, string cell) =>
        Assert.That(Csv.Number(value, 3), Is.EqualTo(cell));

    [TestCase("Roof", "Roof")]
    [TestCase("=1+1", "'=1+1")]
    [TestCase(" @x", "' @x")]
    [TestCase("a,\"b\"\nc", "\"a,\"\"b\"\" c\"")]
    public void Text_stays_text(string text, string cell) => Assert.That(Csv.Text(text), Is.EqualTo(cell));

    [Test, SetCulture("de-DE")]
    public void A_row_reads_back_by_column_name_to_a_picosecond_in_any_locale()
    {
        using var text = new StringWriter(CultureInfo.CurrentCulture);
        TecCsv.Write(text, [Row]);

        using SepReader reader = Sep.New(',').Reader().FromText(text.ToString());
        Assert.That(reader.MoveNext());
        string Cell(string name) => reader.Current[name].ToString();
        double Number(string name) => double.Parse(Cell(name), CultureInfo.InvariantCulture);
        Assert.That(
            new[] { "t_s", "gps_time", "track", "prn", "state", "n1", "n2", "flags", "az_deg" }.Select(Cell),
            Is.EqualTo(new[] { "10", "2024-05-10T12:00:18.5", "3", "G07", "fixed", "136", "16", "aided lo_drift", "" }));
        Assert.That(Number("tec_code"), Is.EqualTo(10).Within(1e-4));
        Assert.That(Number("t1_ns"), Is.EqualTo(0.123_456).Within(1e-5));
        Assert.That(Number("range_ns"), Is.EqualTo(67_000_000.001).Within(1e-4));
    }

    [Test]
    public void Every_mark_has_a_name_of_its_own() => Assert.That(
        Enum.GetValues<RowMarks>().Where(mark => mark != RowMarks.None).Select(RowCsv.Flags), Is.Unique.And.All.Match("^[a-z_]+$"));

    [Test, Platform("Linux")]
    public void A_full_disk_is_named_with_its_remedy()
    {
        using var file = new RecordFile("/dev/full");
        Assert.That(
            () => file.WriteLines([TecCsv.Header]),
            Throws.TypeOf<InputException>().With.Message.Contains("No space left").And.Message.Contains("Free some space"));
    }
}
