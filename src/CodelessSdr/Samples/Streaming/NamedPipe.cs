using System.Runtime.InteropServices;
using CodelessSdr.Input;
using Microsoft.Win32.SafeHandles;

namespace CodelessSdr.Samples.Streaming;

/// <summary>
/// A named pipe whose opening and reading can be cancelled. A thread that stayed blocked on it would take bytes from the next reader, and
/// so shift one band against the other.
/// </summary>
internal sealed partial class NamedPipe : Stream
{
    private const int ReadOnlyNonBlocking = 0x800, CloseOnExec = 0x80000, Interrupted = 4, WouldBlock = 11, PollMilliseconds = 100;
    private const short Readable = 1;

    /// <summary>Whole samples of any format, in case some arrive just as a pipe is probed.</summary>
    private const int ProbeBytes = 16;

    private readonly SafeFileHandle handle;
    private readonly CancellationToken stop;

    private NamedPipe(int descriptor, CancellationToken stop) =>
        (handle, this.stop) = (new SafeFileHandle(descriptor, ownsHandle: true), stop);

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>Whether a path is a pipe, as against an empty file. Only on Linux are the two told apart.</summary>
    public static bool Exists(string path)
    {
        const int CurrentFolder = -100, WantType = 1, ModeOffset = 28, TypeBits = 0xF000, Fifo = 0x1000;
        Span<byte> status = stackalloc byte[256];
        return OperatingSystem.IsLinux()
            ? statx(CurrentFolder, path, 0, WantType, status) == 0 && (BitConverter.ToUInt16(status[ModeOffset..]) & TypeBits) == Fifo
            : DataFile.IsPipe(path);
    }

    /// <summary>On Linux, a stream that ends when it is stopped. Elsewhere, or if the path cannot be opened, what any file gives.</summary>
    public static Stream Open(string path, CancellationToken stop) =>
        OperatingSystem.IsLinux() && open(path, ReadOnlyNonBlocking | CloseOnExec) is >= 0 and int descriptor
            ? new NamedPipe(descriptor, stop)
            : InputFile.Open(path);

    /// <summary>Makes a pipe, in place of any old one. Anything else of that name is left alone.</summary>
    public static void Replace(string path)
    {
        const uint OwnerOnly = 0b110_000_000;
        if (Exists(path))
        {
            File.Delete(path);
        }

        if (!Path.Exists(path) && !(OperatingSystem.IsLinux() && mkfifo(path, OwnerOnly) == 0))
        {
            string why = OperatingSystem.IsLinux() ? Marshal.GetLastPInvokeErrorMessage() : "that needs Linux";
            throw new InputException(path, $"the pipe cannot be made ({why})", "Name one in a folder that exists and can be written.");
        }
    }

    /// <summary>
    /// Whether a program has a pipe open for writing. A read tells that, but only one of an empty pipe, from which it takes nothing. The
    /// pipe stays open in <paramref name="opened"/>.
    /// </summary>
    public static bool HasWriter(string path, List<NamedPipe> opened)
    {
        if (!OperatingSystem.IsLinux() || open(path, ReadOnlyNonBlocking | CloseOnExec) is not (>= 0 and int descriptor))
        {
            return true;
        }

        opened.Add(new NamedPipe(descriptor, CancellationToken.None));
        var wanted = new PollRequest(descriptor, Readable, 0);
        bool holdsBytes = poll(ref wanted, 1, 0) > 0 && (wanted.Returned & Readable) != 0;
        return holdsBytes || read(descriptor, stackalloc byte[ProbeBytes], ProbeBytes) != 0;
    }

    /// <summary>
    /// A read gives nothing while no writer has come yet, but poll waits for one, so only after poll does nothing mean the end.
    /// </summary>
    public override int Read(Span<byte> buffer)
    {
        var wanted = new PollRequest((int)handle.DangerousGetHandle(), Readable, 0);
        while (!stop.IsCancellationRequested)
        {
            if (poll(ref wanted, 1, PollMilliseconds) <= 0)
            {
                continue;
            }

            nint count = read(wanted.Descriptor, buffer, (nuint)buffer.Length);
            if (count >= 0 || Marshal.GetLastPInvokeError() is not (Interrupted or WouldBlock))
            {
                return count >= 0 ? (int)count : throw new IOException(Marshal.GetLastPInvokeErrorMessage());
            }
        }

        return 0;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        handle.Dispose();
        base.Dispose(disposing);
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int statx(int folder, string path, int flags, uint mask, Span<byte> status);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial int mkfifo(string path, uint mode);

    [LibraryImport("libc")]
    private static partial int poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport("libc", SetLastError = true)]
    private static partial nint read(int descriptor, Span<byte> buffer, nuint count);

    [StructLayout(LayoutKind.Sequential)]
    private record struct PollRequest(int Descriptor, short Events, short Returned);
}
