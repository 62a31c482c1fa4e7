using System.Diagnostics.CodeAnalysis;

namespace CodelessSdr.Tests.Support;

/// <summary>Things outside the repository that some tests use. A missing one skips the test, or fails it when CI=true.</summary>
internal static class Needs
{
    public static string Repository { get; } = FindRepository();

    /// <summary>The full path of a file or folder in the shared reference data.</summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Repository, "..", "shared", relativePath));
        if (!Path.Exists(path))
        {
            Missing($"Put the shared reference data beside the checkout: ../shared/{relativePath} is missing.");
        }

        return path;
    }

    /// <summary>The full path of the first program of a name on PATH that passes any check.</summary>
    public static string Program(string name, string debianPackage, Func<string, bool>? suits = null)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(found => File.Exists(found) && suits?.Invoke(found) != false);
        if (path is null)
        {
            Missing($"Install {name}: apt-get install --no-install-recommends {debianPackage}");
        }

        return path;
    }

    [DoesNotReturn]
    public static void Missing(string remedy) =>
        throw (Environment.GetEnvironmentVariable("CI") == "true" ? new AssertionException(remedy) : new IgnoreException(remedy));

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "CodelessSdr.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside a checkout.");
        }

        return folder.FullName;
    }
}
