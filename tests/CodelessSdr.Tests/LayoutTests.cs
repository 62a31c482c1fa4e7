using System.Text.RegularExpressions;

namespace CodelessSdr.Tests;

public partial class LayoutTests
{
    private static readonly string[] Layers =
        ["Input", "Gps", "Dsp", "Samples", "Tones", "Radio", "Simulation", "Receiver", "Ionosphere", "Exchange"];
    private static readonly string Library = Path.Combine(Needs.Repository, "src", "CodelessSdr");

    [Test]
    public void Every_folder_has_a_place_in_the_order() =>
        Assert.That(Directory.GetDirectories(Library).Select(Path.GetFileName), Is.EquivalentTo(Layers));

    /// <summary>A type of another folder can be reached only through a using or a qualified name, and both name the folder.</summary>
    [TestCaseSource(nameof(Layers))]
    public void A_folder_uses_only_those_before_it(string layer)
    {
        string[] allowed = Layers[..(Array.IndexOf(Layers, layer) + 1)];
        string[] files = Directory.GetFiles(Path.Combine(Library, layer), "*.cs", SearchOption.AllDirectories);
        IEnumerable<string> offences =
            from file in files
            from line in File.ReadLines(file)
            where !line.TrimStart().StartsWith("//", StringComparison.Ordinal)
            from Match match in Qualifier().Matches(line)
            where Layers.Contains(match.Groups[1].Value) && !allowed.Contains(match.Groups[1].Value)
            select $"{Path.GetFileName(file)}: {line.Trim()}";
        Assert.That(offences, Is.Empty);
        Assert.That(files.Select(File.ReadAllText), Is.Not.Empty.And.All.Contains($"namespace CodelessSdr.{layer}"));
    }

    [GeneratedRegex(@"(?:CodelessSdr\.|(?<![\w.])(?=\w+\.[A-Z]\w+[ .(<]))(\w+)")]
    private static partial Regex Qualifier();
}
