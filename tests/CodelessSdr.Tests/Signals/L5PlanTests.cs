using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Signals;

public class L5PlanTests
{
    private static readonly string[] Names = ["L5I", "L5Q", "E1B", "E1C", "E5AI", "E5AQ", "B1CD", "B1CP", "B2AD", "B2AP"];

    [TestCaseSource(nameof(Names))]
    public void Every_code_equals_its_test_vector(string name)
    {
        (Component component, IReadOnlyList<SatelliteId> satellites) = Find(name);
        ILookup<string, string> vectors = File.ReadLines(Needs.Shared("data/signals/test_vectors.csv"))
            .ToLookup(line => string.Join(',', line.Split(',')[..2]));
        Assert.That(satellites.Select(id => Vector($"{name},primary", id, component.Primary)), Is.SubsetOf(vectors[$"{name},primary"]));
        if (component.Secondary is { Length: >= 100 } own)
        {
            Assert.That(satellites.Select(id => Vector($"{name},secondary", id, own)), Is.SubsetOf(vectors[$"{name},secondary"]));
        }
    }

    /// <summary>Random codes would correlate by 1/√length RMS, and six times that is never reached.</summary>
    [TestCaseSource(nameof(Names))]
    public void Codes_are_balanced_and_unlike_each_other(string name)
    {
        (Component component, IReadOnlyList<SatelliteId> satellites) = Find(name);
        byte[][] codes = [.. satellites.Select(component.Primary.Chips)];
        int length = component.Primary.Length;
        double limit = 6 * Math.Sqrt(length);
        Assert.That(codes, Has.All.Length.EqualTo(length));
        Assert.That(codes.Select(code => length - 2 * code.AsSpan().Count((byte)1)), Has.All.InRange(-limit, limit));
        Assert.That(
            codes.Zip(codes.Skip(1), (a, b) => length - 2 * ShiftRegister.Combine(a, b).AsSpan().Count((byte)1)),
            Has.All.InRange(-limit, limit));
    }

    [TestCase("G01", "C1C-C5Q", 1, 20)]
    [TestCase("J02", "C1C-C5Q", 1, 20)]
    [TestCase("E36", "C1C-C5Q", 4, 100)]
    [TestCase("C63", "C1P-C5P", 10, 100)]
    public void Each_system_has_its_pair(string satellite, string codes, int firstPeriodMs, int secondPilotMs)
    {
        OpenPair pair = BandPlan.L5.PairOf(SatelliteId.Parse(satellite)!.Value);
        Assert.That(pair.Signals.ToString(), Is.EqualTo(codes));
        Assert.That(pair.Second.Band.Hz, Is.EqualTo(1176.45e6));
        Assert.That(pair.First.ShortMilliseconds, Is.EqualTo(firstPeriodMs));
        Assert.That(pair.Second.LongMilliseconds, Is.EqualTo(secondPilotMs));
    }

    private static (Component Component, IReadOnlyList<SatelliteId> Satellites) Find(string name)
    {
        (OpenSignal signal, IReadOnlyList<SatelliteId> satellites) = BandPlan.L5.Pairs
            .SelectMany(pair => new[] { (Signal: pair.First, pair.Satellites), (Signal: pair.Second, pair.Satellites) })
            .Single(one => one.Signal.Name[..^1] == name[..^1]);
        return (signal.Name == name ? signal.Pilot! : signal.Data, satellites);
    }

    private static string Vector(string label, SatelliteId satellite, SpreadingCode code)
    {
        byte[] chips = code.Chips(satellite);
        int ones = chips.AsSpan().Count((byte)1);
        return $"{label},{satellite.Prn},{chips.Length},{Number(chips[..24]):X6},{Number(chips[^24..]):X6},{ones},{Crc32(chips):X8}";
    }

    private static int Number(byte[] chips) => chips.Aggregate(0, (bits, chip) => 2 * bits + chip);

    private static uint Crc32(byte[] bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
            }
        }

        return ~crc;
    }
}
