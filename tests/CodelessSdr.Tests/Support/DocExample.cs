using System.Diagnostics;
using System.Runtime.InteropServices;

namespace CodelessSdr.Tests.Support;

/// <summary>
/// The examples of docs/library.md. They are compiled by the SDK's compiler as programs of their own, which see only the public API.
/// </summary>
internal static class DocExample
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; "
        + "global using System.Linq; global using System.Threading;";

    private static readonly string Runtime = RuntimeEnvironment.GetRuntimeDirectory(),
        Root = Path.GetFullPath(Path.Combine(Runtime, "..", "..", ".."));

    private static string[] Sections => File.ReadAllText(Path.Combine(Needs.Repository, "docs", "library.md")).Split("\n## ");

    /// <summary>The headings that have a C# example.</summary>
    public static IEnumerable<string> Headings =>
        Sections.Where(section => section.Contains("```csharp", StringComparison.Ordinal)).Select(section => section.Split('\n')[0]);

    public static string Code(string heading, string language = "csharp") =>
        Sections.Single(section => section.Split('\n')[0] == heading).Split($"```{language}\n")[1].Split("```")[0];

    /// <summary>Compiles the example under a heading and runs it in a folder, with some environment variables. It must succeed.</summary>
    public static Outcome Run(string heading, string folder, params (string Name, string Value)[] environment)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["Example.cs"], Code(heading));
        File.WriteAllText(scratch["Usings.cs"], ImplicitUsings);
        string dotnet = Path.Combine(Root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");
        string compiler =
            Directory.GetDirectories(Path.Combine(Root, "sdk")).Select(sdk => Path.Combine(sdk, "Roslyn", "bincore", "csc.dll"))
            .Where(File.Exists).MaxBy(File.GetLastWriteTimeUtc)!;
        string[] references =
        [
            .. new[] { "Private.CoreLib", "Runtime", "Console", "Collections", "Linq", "Memory", "Threading" }
                .Select(name => Path.Combine(Runtime, $"System.{name}.dll")),
            Path.Combine(AppContext.BaseDirectory, "CodelessSdr.dll"),
        ];
        Outcome built = Command.Run(
            dotnet,
            [
                compiler, "-nologo", "-nullable:enable", "-warnaserror", $"-out:{scratch["Example.dll"]}", scratch["Example.cs"],
                scratch["Usings.cs"],
                .. references.Select(path => $"-r:{path}"),
            ]);
        Assert.That(built.ExitCode, Is.Zero, built.Output);

        foreach (string library in Directory.GetFiles(AppContext.BaseDirectory, "*.dll"))
        {
            File.Copy(library, scratch[Path.GetFileName(library)]);
        }

        File.Copy(Path.Combine(AppContext.BaseDirectory, "codeless.runtimeconfig.json"), scratch["Example.runtimeconfig.json"]);
        var start = new ProcessStartInfo(dotnet, [scratch["Example.dll"]]) { WorkingDirectory = folder };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        Outcome outcome = Command.Run(start);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return outcome;
    }
}
