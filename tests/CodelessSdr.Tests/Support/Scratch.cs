namespace CodelessSdr.Tests.Support;

/// <summary>A temporary folder, deleted with all it holds.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("codeless-test-").FullName;

    /// <summary>The path of a name inside the folder.</summary>
    public string this[string name] => Path.Combine(Folder, name);

    /// <summary>One that starts with all that another folder holds.</summary>
    public static Scratch CopyOf(string folder)
    {
        var scratch = new Scratch();
        foreach (string path in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            string copy = scratch[Path.GetRelativePath(folder, path)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(path, copy);
        }

        return scratch;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
