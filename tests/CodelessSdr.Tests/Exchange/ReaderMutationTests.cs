using System.Text;
using CodelessSdr.Ephemerides;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Biases;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Tests.Exchange;

/// <summary>
/// A damaged file is read or refused with a message. Nothing else may come out, from the reader or from the chain behind it.
/// </summary>
public class ReaderMutationTests
{
    private const int Trials = 150;

    [TestCase("aopr0010.17o")]
    [TestCase("aopr0010.17d")]
    [TestCase("14601736.18o")]
    [TestCase("VLNS0010.22O")]
    [TestCase("VLNS0010.22D")]
    [TestCase("ac660270.18o.Z")]
    [TestCase("NIST00USA_R_20230010100_05M_30S_MO.crx.gz")]
    public void Observations(string name) => Mutate(
        File.ReadAllBytes(StationDay.Oddity(name)), path => Analyse(RinexStation.Read([path], SignalSelection.Gps, new SampleStore(), new OrbitSet(), _ => { }), null));

    [TestCase("14601736.18n")]
    [TestCase("BRD400DLR_S_20261800000_01H_MN_trim.rnx")]
    public void Navigation(string name)
    {
        Station station = RinexStation.Read([StationDay.Oddity("14601736.18o")], SignalSelection.Gps, new SampleStore(), new OrbitSet(), _ => { });
        Mutate(File.ReadAllBytes(StationDay.Oddity(name)), path => Analyse(station, NavigationFile.Read(path)));
    }

    [Test]
    public void Maps() => Mutate(Excerpt(StationDay.Of("ASC1").Product, 800), path =>
    {
        IonexFile file = IonexFile.Read(path, _ => { });
        file.Maps.ForEach(map => new TecMaps(file.Maps).Above(new Site(-8, -14, 0), map.Time));
    });

    [Test]
    public void Bias_SINEX() => Mutate(Excerpt(StationDay.Of("DGAR").Product, 120), path => BiasFile.Read(path, _ => { }));

    [Test]
    public void CODE_DCB() => Mutate(File.ReadAllBytes(StationDay.Of("ZIMM")["P1C1.DCB"]), path => BiasFile.Read(path, _ => { }));

    [Test]
    public void Receiver_rows()
    {
        using var text = new StringWriter();
        TecCsv.Write(text, Enumerable.Range(0, 20).Select(second => ReceiverFolderTests.Row(second, 1, 25)));
        Mutate(
            Encoding.ASCII.GetBytes(text.ToString()),
            path => Analyse(
                ReceiverStation.Read([ReceiverFolder.Open(path)], SignalSelection.Gps, new SampleStore(5), _ => { }) with { Site = default(Site) }, null));
    }

    [Test]
    public void An_endless_line_is_refused_at_once()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["line"], new string('x', 1 << 20));
        Assert.That(() => FileKinds.Of(scratch["line"]), Throws.TypeOf<InputException>().With.Message.Contains("16384 characters"));
    }

    private static void Analyse(Station station, Orbits? orbits)
    {
        TecAnalysis analysis = TecAnalysis.Run(station, OrbitSet.Of(orbits?.All ?? []), new TecSettings { Method = BiasMethod.None }, _ => { });
        _ = SlantRow.All(analysis).Sum(row => row.RotiPerMinute + row.RangeRateMetresPerSecond + row.KlobucharMetres);
    }

    private static byte[] Excerpt(string path, int lineCount)
    {
        using var lines = new LineReader(path);
        var text = new StringBuilder();
        while (lines.Number < lineCount && lines.Read())
        {
            text.Append(lines.Line).Append('\n');
        }

        return Encoding.ASCII.GetBytes(text.ToString());
    }

    private static void Mutate(byte[] clean, Action<string> read)
    {
        using var scratch = new Scratch();
        var random = new Random(6);
        int refused = 0;
        for (int trial = 0; trial <= Trials; trial++)
        {
            List<byte> bytes = [.. clean];
            for (int edits = trial == 0 ? 0 : random.Next(1, 8); edits > 0; edits--)
            {
                // Squaring favours the header, where the sizes are.
                int at = (int)(Math.Pow(random.NextDouble(), 2) * bytes.Count);
                bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(4) == 0 ? random.Next(40) : 1));
                bytes.Insert(at, random.Next(8) == 0 ? (byte)random.Next(256) : (byte)"0123456789999 -.&>\nGE"[random.Next(21)]);
            }

            File.WriteAllBytes(scratch["file"], [.. bytes]);
            long allocated = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                read(scratch["file"]);
            }
            catch (InputException) when (trial > 0)
            {
                refused++;
            }

            Assert.That(GC.GetAllocatedBytesForCurrentThread() - allocated, Is.LessThan(120 << 20));
        }

        Assert.That(refused, Is.Positive);
    }
}
