using System.Buffers;
using System.IO.Pipelines;
using CodelessSdr.Input;

namespace CodelessSdr.Samples.Streaming;

/// <summary>Bytes that hold samples: a file, a member of an archive, a named pipe or standard input.</summary>
/// <param name="name">What messages call it.</param>
/// <param name="length">Finds its size in bytes, unless it is a pipe. A missing file is a fault only once it is needed.</param>
/// <param name="open">Opens it at its start, adding whatever must be disposed to the list.</param>
internal class DataFile(string name, Func<long?> length, Func<List<IDisposable>, Stream> open)
{
    public const string StandardInput = "-";

    private readonly Lazy<long?> size = new(length);

    public string Name => name;

    public long? Length => size.Value;

    /// <summary>The file, the named pipe or, for "-", standard input. Cancelling ends a pipe.</summary>
    public static DataFile At(string path, CancellationToken stop)
    {
        if (IsPipe(path))
        {
            return new PipeFile(path, new Pipe(PipeFile.Options), stop);
        }

        long? Measure()
        {
            using FileStream file = InputFile.Open(path);
            return file.Length;
        }

        return new DataFile(path, Measure, owned => Own(owned, InputFile.Open(path)));
    }

    /// <summary>
    /// Whether a path can be read only once. Opening a named pipe to find out would block, so whatever has no size counts as one.
    /// </summary>
    public static bool IsPipe(string path) =>
        path == StandardInput
        || (File.Exists(path) && (File.ResolveLinkTarget(Path.GetFullPath(path), true) ?? new FileInfo(path)) is FileInfo file
            && (!file.Exists || file.Length == 0));

    public static T Own<T>(List<IDisposable> owned, T item)
        where T : IDisposable
    {
        owned.Insert(0, item);
        return item;
    }

    public Stream Open(List<IDisposable> owned) => open(owned);

    /// <summary>Some bytes near the start, or fewer at the end, without using up a pipe.</summary>
    public virtual byte[] Peek(long offset, int count)
    {
        using var window = new ByteWindow(this);
        return window.Read(window.AddReader(), offset, count, offset).ToArray();
    }

    /// <summary>
    /// A thread opens and drains each pipe into a bounded buffer. One program that writes two pipes would otherwise block on one
    /// while we wait for the other.
    /// </summary>
    private sealed class PipeFile : DataFile
    {
        private const int BufferBytes = 32 << 20, BlockBytes = 1 << 16;
        private readonly PipeReader reader;

        public PipeFile(string path, Pipe pipe, CancellationToken stop)
            : base(path == StandardInput ? "standard input" : path, () => null, owned => Own(owned, pipe.Reader.AsStream()))
        {
            reader = pipe.Reader;
            new Thread(() => Drain(path, pipe, stop)) { IsBackground = true, Name = "pipe" }.Start();
        }

        public static PipeOptions Options => new(
            new BlockPool(BlockBytes),
            pauseWriterThreshold: BufferBytes,
            resumeWriterThreshold: BufferBytes - BlockBytes,
            useSynchronizationContext: false);

        public override byte[] Peek(long offset, int count)
        {
            int wanted = (int)Math.Min(offset + count, BufferBytes / 2);
            ReadOnlySequence<byte> bytes = reader.ReadAtLeastAsync(wanted).AsTask().GetAwaiter().GetResult().Buffer;
            ReadOnlySequence<byte> rest = bytes.Slice(Math.Min(offset, bytes.Length));
            byte[] peeked = rest.Slice(0, Math.Min(count, rest.Length)).ToArray();
            reader.AdvanceTo(bytes.Start);
            return peeked;
        }

        private static void Drain(string path, Pipe pipe, CancellationToken stop)
        {
            using CancellationTokenRegistration wake = stop.Register(pipe.Reader.CancelPendingRead);
            try
            {
                using Stream stream = path == StandardInput ? Console.OpenStandardInput() : NamedPipe.Open(path, stop);
                for (int count; !stop.IsCancellationRequested && (count = stream.Read(pipe.Writer.GetSpan(BlockBytes))) > 0;)
                {
                    pipe.Writer.Advance(count);
                    if (pipe.Writer.FlushAsync(CancellationToken.None).AsTask().GetAwaiter().GetResult().IsCompleted)
                    {
                        break;
                    }
                }

                // Ctrl-C also ends the program that writes the pipe, which must not look like the end of a band.
                pipe.Writer.Complete(stop.IsCancellationRequested ? new OperationCanceledException(stop) : null);
            }
            catch (Exception error) when (InputException.IsUsers(error))
            {
                pipe.Writer.Complete(error);
            }
        }
    }
}
