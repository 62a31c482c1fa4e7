namespace CodelessSdr.Cli.Outputs;

/// <summary>The room on a disk.</summary>
internal static class FreeSpace
{
    /// <summary>The bytes that this user may still write in a folder, or null where the system cannot say.</summary>
    public static long? Bytes(string folder)
    {
        try
        {
            return new DriveInfo(Path.GetFullPath(folder)).AvailableFreeSpace;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
