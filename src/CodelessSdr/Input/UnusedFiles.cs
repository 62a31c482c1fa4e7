namespace CodelessSdr.Input;

/// <summary>Files that were given, or lie in a folder or an archive that was, and have no part in the results.</summary>
/// <param name="Paths">At least one.</param>
/// <param name="Why">The cause, and what to do.</param>
internal sealed record UnusedFiles(IReadOnlyList<string> Paths, Message Why) : ReceiverEvent
{
    /// <summary>A warning lists so many. More get further warnings.</summary>
    private const int MostListed = 20;

    public override Message Message => $"{string.Join(", ", Paths)} {(Paths.Count == 1 ? "is" : "are")} not used. {Why}";

    /// <summary>Names every one of some files, if there are any.</summary>
    public static void Warn(IEnumerable<string> paths, Message why, Action<ReceiverEvent>? raise)
    {
        foreach (string[] some in paths.Distinct().Chunk(MostListed))
        {
            raise?.Invoke(new UnusedFiles(some, why));
        }
    }
}
