using System.Text;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Biases;
using static CodelessSdr.Tests.Support.SyntheticFiles;

namespace CodelessSdr.Tests.Formats;

/// <summary>
/// A damaged file is read or refused with a message. Nothing else may come out, from the reader or from the chain behind it.
/// </summary>
public class ReaderMutationTests
{
    private const int Trials = 100;

    private static readonly SyntheticStation Station = new() { Hours = 0.05, Types = ["G C1C L1C C2W L2W", "R C1C L1C C2P L2P"] };

    private static readonly string Glonass = """
        R01 2024 05 10 00 15 00 7.000000000000E-05 0.000000000000E+00 4.320000000000E+05
             2.551000000000E+04 0.000000000000E+00 0.000000000000E+00 0.000000000000E+00
             0.000000000000E+00-1.770000000000E-01 0.000000000000E+00 1.000000000000E+00
             0.000000000000E+00 3.576000000000E+00 0.000000000000E+00 0.000000000000E+00

        """;

    [Test]
    public void Observations([Values("2", "3", "crx2", "crx3", "gz", "Z", "bz2", "zip")] string kind) => Mutate(
        kind switch
        {
            "2" or "3" => Encoding.ASCII.GetBytes(Station.Rinex(kind[0] - '0')),
            "crx2" or "crx3" => Encoding.ASCII.GetBytes(Station.Hatanaka(kind[3] - '0')),
            "gz" => Packing.Gzip(Station.Rinex()),
            "Z" => Packing.Compress(Station.Rinex()),
            "bz2" => Packing.Bzip2(Station.Rinex()),
            _ => Packing.Zip(("a", Packing.Gzip(Station.Rinex())), ("b", Encoding.ASCII.GetBytes(Station.Rinex()))),
        },
        (path, _) => Analyse([path]));

    [Test]
    public void Orbits([Values] bool precise) => Mutate(
        Encoding.ASCII.GetBytes(
            precise ? Station.Sp3(quarters: 7) : Station.Navigation().Replace("HEADER\n", "HEADER\n" + Glonass, StringComparison.Ordinal)),
        (path, observations) => Analyse([observations, path]));

    [Test]
    public void Products([Values("IONEX", "SINEX", "DCB")] string kind) => Mutate(
        Encoding.ASCII.GetBytes(kind switch { "IONEX" => Ionex(IonexBlock("", "C1W", "C2W")), "SINEX" => Station.BiasSinex(), _ => Dcb() }),
        (path, observations) => Analyse([observations], path));

    [Test]
    public void Receiver_rows()
    {
        using var text = new StringWriter();
        TecCsv.Write(text, Enumerable.Range(0, 20).Select(second => Results.ReceiverFolderTests.Row(second, 1, 25)));
        Mutate(Encoding.ASCII.GetBytes(text.ToString()), (path, _) => Analyse([path]));
    }

    [Test]
    public void An_endless_line_is_refused_at_once()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["line"], new string('x', 1 << 20));
        Assert.That(() => FileKinds.Of(scratch["line"]), Throws.TypeOf<InputException>().With.Message.Contains("16384 characters"));
    }

    private static void Analyse(string[] paths, params string[] biases)
    {
        TecRun run =
            TecRun.OfPaths(paths, new TecChainOptions { Systems = "all", Biases = biases, Site = Station.Site, Method = BiasMethod.None });
        _ = run.Rows.Sum(row => row.RotiPerMinute + row.RangeRateMetresPerSecond + row.KlobucharMetres + row.SecondOrderMetres);
        _ = run.Inputs.Maps.Above(Station.Site, SyntheticStation.Start + 60);
    }

    /// <summary>Hands each damaged copy on, together with the path of sound observations.</summary>
    private static void Mutate(byte[] clean, Action<string, string> read)
    {
        using var scratch = new Scratch();
        var random = new Random(6);
        File.WriteAllText(scratch["sound"], Station.Rinex());
        int refused = 0;
        for (int trial = 0; trial <= Trials; trial++)
        {
            List<byte> bytes = [.. clean];
            for (int edits = trial == 0 ? 0 : random.Next(1, 8); edits > 0; edits--)
            {
                // Cubing favours the header, where the sizes are.
                int at = (int)(Math.Pow(random.NextDouble(), 3) * bytes.Count);
                bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(4) == 0 ? random.Next(40) : 1));
                bytes.Insert(at, random.Next(8) == 0 ? (byte)random.Next(256) : (byte)"0123456789999 -.&>\nGE"[random.Next(21)]);
            }

            File.WriteAllBytes(scratch["file"], [.. bytes]);
            long allocated = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                read(scratch["file"], scratch["sound"]);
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
