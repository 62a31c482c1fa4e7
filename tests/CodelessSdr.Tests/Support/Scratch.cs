namespace CodelessSdr.Tests.Support;

/// <summary>A temporary folder, deleted with all it holds.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("codeless-test-").FullName;

    /// <summary>The path of a name inside the folder.</summary>
    public string this[string name] => Path.Combine(Folder, name);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
