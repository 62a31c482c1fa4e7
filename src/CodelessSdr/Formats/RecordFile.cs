using System.Text;
using CodelessSdr.Input;
using Microsoft.Win32.SafeHandles;

namespace CodelessSdr.Formats;

/// <summary>A text file that grows by whole records. If the disk fills, it is cut back to the last whole one.</summary>
internal sealed class RecordFile : IDisposable
{
    private readonly FileStream stream;
    private readonly SafeFileHandle handle;
    private long wholeBytes;

    /// <summary>Starts the file afresh, or with <paramref name="append"/> carries on at its end.</summary>
    public RecordFile(string path, bool append = false)
    {
        stream = new FileStream(path, append ? FileMode.OpenOrCreate : FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        wholeBytes = stream.CanSeek ? stream.Seek(0, SeekOrigin.End) : 0;
        handle = stream.SafeFileHandle;
    }

    /// <summary>The file's length.</summary>
    public long Bytes => wholeBytes;

    /// <summary>Waits until all that was written is on the disk. Another thread may be writing meanwhile.</summary>
    public void Sync() => RandomAccess.FlushToDisk(handle);

    /// <summary>Writes lines, each with its line end, as one record.</summary>
    public void WriteLines(IEnumerable<string> lines) => Write(string.Concat(lines.Select(line => line + "\n")));

    /// <summary>Writes all of the text or none of it.</summary>
    /// <exception cref="InputException">The disk is full, or the file has reached the largest size allowed.</exception>
    public void Write(string record) => Write(Encoding.UTF8.GetBytes(record));

    /// <inheritdoc cref="Write(string)"/>
    public void Write(byte[] bytes)
    {
        try
        {
            stream.Write(bytes);
            wholeBytes += bytes.Length;
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            if (stream.CanSeek && stream.Length > wholeBytes)
            {
                stream.SetLength(wholeBytes);
            }

            throw InputException.CannotWrite(stream.Name, error);
        }
    }

    /// <summary>Takes back the records since the file had some length.</summary>
    public void CutTo(long bytes)
    {
        if (stream.CanSeek)
        {
            stream.SetLength(wholeBytes = bytes);
        }
    }

    public void Dispose() => stream.Dispose();
}
