using System.Text.RegularExpressions;
using CodelessSdr.Samples;

namespace CodelessSdr.Tests;

/// <summary>
/// The library's folders, to the last level, stand in one order, and each uses only those before it. So there is no cycle.
/// </summary>
public partial class LayoutTests
{
    private static readonly string[] Folders =
    [
        "Input",
        "Signals",
        "Gps",
        "Ephemerides",
        "Dsp",

        "Samples",
        "Samples.Unpacking",
        "Samples.Streaming",
        "Samples.Formats",

        "Radio",
        "Alignment",

        "Tracking",
        "Tracking.Loops",
        "Tracking.Codeless",
        "Tracking.Open",
        "Tracking.SemiCodeless",
        "Monitoring",
        "Navigation",

        "Ionosphere",
        "Ionosphere.Arcs",
        "Ionosphere.Biases",
        "Ionosphere.Analysis",
        "Ionosphere.Maps",

        "Receiver",
        "Simulation",

        "Diagnostics",

        "Formats",
        "Formats.Rinex",
        "Formats.Ionex",
        "Formats.Biases",
        "Formats.Dumps",
        "Formats.Results",
        "Chain",
        "Exchange",
    ];

    private static readonly string Library = Path.Combine(Needs.Repository, "src", "CodelessSdr");

    [Test]
    public void Every_folder_has_a_place_in_the_order() => Assert.That(
        Directory.GetDirectories(Library, "*", SearchOption.AllDirectories)
            .Select(folder => Path.GetRelativePath(Library, folder).Replace(Path.DirectorySeparatorChar, '.')),
        Is.EquivalentTo(Folders));

    /// <summary>
    /// Code sees its parent namespaces without naming them, so the test below could not tell that it uses a later parent.
    /// </summary>
    [Test]
    public void A_folder_comes_after_its_parent() => Assert.That(
        Folders.Where((folder, place) => folder.Contains('.') && !Folders.Take(place).Contains(folder[..folder.LastIndexOf('.')])),
            Is.Empty);

    /// <summary>A type of another folder can be reached only through a using or a qualified name, and both name the folder.</summary>
    [TestCaseSource(nameof(Folders))]
    public void A_folder_uses_only_those_before_it(string folder)
    {
        string[] files = Directory.GetFiles(Path.Combine([Library, .. folder.Split('.')]), "*.cs");
        Assert.That(files.Select(File.ReadAllText), Is.Not.Empty.And.All.Contains($"namespace CodelessSdr.{folder};"));
        Assert.That(files.SelectMany(Offences), Is.Empty);

        // Recording is a released facade, whose namespace must stay. It stands after the folders under Samples, which must not use it.
        IEnumerable<string> Offences(string file)
        {
            int place = Array.IndexOf(Folders, Path.GetFileName(file) == "Recording.cs" ? "Samples.Formats" : folder);
            HashSet<string> later = [.. Folders[(place + 1)..].SelectMany(Spellings)];
            if (folder.StartsWith("Samples", StringComparison.Ordinal))
            {
                later.Add("Recording.Open");
            }

            return from line in Code(file)
                   from Match name in DottedName().Matches(line)
                   where later.Contains(name.Value) || later.Contains(name.Groups[1].Value)
                   select $"{Path.GetFileName(file)}: {line.Trim()}";
        }
    }

    /// <summary>Only the program knows its options. The library's messages name a <see cref="CodelessSdr.Input.Setting"/>.</summary>
    [Test]
    public void The_library_names_no_option_of_the_program()
    {
        string[] options = [.. Enum.GetValues<CodelessSdr.Input.Setting>().Select(CodelessSdr.Cli.OptionNames.Of)];
        Assert.That(
            Directory.GetFiles(Library, "*.cs", SearchOption.AllDirectories).SelectMany(Code).Where(line => options.Any(line.Contains)),
            Is.Empty);
    }

    private static IEnumerable<string> Code(string file) =>
        File.ReadLines(file).Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal));

    /// <summary>The ways to name a folder: whole in a using, or by its last part before one of its types.</summary>
    private static IEnumerable<string> Spellings(string folder) => typeof(Recording).Assembly.GetTypes()
        .Where(type => type.Namespace == $"CodelessSdr.{folder}" && !type.IsNested)
        .Select(type => $"{folder.Split('.')[^1]}.{type.Name}")
        .Append($"using CodelessSdr.{folder};");

    [GeneratedRegex(@"using [\w.]+;|\b(?=(\w+\.\w+))")]
    private static partial Regex DottedName();
}
