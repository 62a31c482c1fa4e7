using CodelessSdr.Formats;

namespace CodelessSdr.Input;

/// <summary>Files that are written at one go.</summary>
internal static class WholeFile
{
    /// <summary>Replaces a file with UTF-8 text. A reader sees the old content or the new, even after a power cut or a full disk.</summary>
    public static void Write(string path, string text)
    {
        string draft = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            using (var file = new RecordFile(draft))
            {
                file.Write(text);
                file.Sync();
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
