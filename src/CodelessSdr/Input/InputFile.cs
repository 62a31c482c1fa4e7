namespace CodelessSdr.Input;

/// <summary>Opens the user's files, and says in plain words why one cannot be opened.</summary>
internal static class InputFile
{
    /// <summary>An unbuffered stream of a file or a named pipe. Another program may still be writing it.</summary>
    public static FileStream Open(string path)
    {
        try
        {
            const FileShare Anyone = FileShare.ReadWrite | FileShare.Delete;
            return new FileStream(path, FileMode.Open, FileAccess.Read, Anyone, 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(path, "there is no such file", "Check the name and the folder.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw Directory.Exists(path)
                ? new InputException(path, "this is a folder, not a file", "Name a file in it.", error)
                : new InputException(path, "you may not read this file", "Check its permissions.", error);
        }
        catch (Exception error) when (error is IOException or ArgumentException)
        {
            throw new InputException($"\"{path}\"", $"it cannot be opened ({error.Message.TrimEnd('.')})", "Check the name.", error);
        }
    }
}
