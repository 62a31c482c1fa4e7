using System.Text;

namespace CodelessSdr.Input;

/// <summary>Files that are written at one go.</summary>
internal static class WholeFile
{
    /// <summary>Replaces a file with UTF-8 text. A reader sees the old content or the new, even after a power cut or a full disk.</summary>
    public static void Write(string path, string text) => Write(path, [Encoding.UTF8.GetBytes(text)]);

    /// <summary>The same with bytes, given in pieces.</summary>
    public static void Write(string path, ReadOnlyMemory<byte>[] pieces)
    {
        string draft = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            using (var file = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0))
            {
                try
                {
                    Array.ForEach(pieces, piece => file.Write(piece.Span));
                    file.Flush(flushToDisk: true);
                }
                catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
                {
                    throw InputException.CannotWrite(path, error);
                }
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
