using System.Collections.Concurrent;

namespace CodelessSdr.Dsp;

/// <summary>Threads that take turns at reading an input, work on what they read in parallel, and deliver in the order of reading.</summary>
internal static class OrderedWorkers
{
    /// <param name="threads">How many threads to run.</param>
    /// <param name="backlog">How many results may wait for the consumer.</param>
    /// <param name="newReader">Makes one thread's reader. A reader takes the next input and returns the work on it, or null at the
    /// end.</param>
    /// <param name="stop">Ends the input. What was read is still delivered.</param>
    /// <returns>The results, and in its place in the order any exception.</returns>
    public static IEnumerable<T> Run<T>(int threads, int backlog, Func<Func<Func<T>?>> newReader, CancellationToken stop)
    {
        using var results = new BlockingCollection<Task<T>>(backlog);
        var turn = new Lock();
        bool abandoned = false;

        void Work(Func<Func<T>?> read)
        {
            while (true)
            {
                Task<T> task;
                lock (turn)
                {
                    Func<T>? work;
                    try
                    {
                        work = results.IsAddingCompleted || stop.IsCancellationRequested || Volatile.Read(ref abandoned) ? null : read();
                    }
                    catch (Exception error)
                    {
                        results.Add(Task.FromException<T>(error), CancellationToken.None);
                        work = null;
                    }

                    if (work is null)
                    {
                        results.CompleteAdding();
                        return;
                    }

                    results.Add(task = new Task<T>(work), CancellationToken.None);
                }

                task.RunSynchronously(TaskScheduler.Default);
            }
        }

        Thread[] workers =
            [.. Enumerable.Range(0, threads).Select(_ => newReader()).Select(read => new Thread(() => Work(read)) { IsBackground = true })];
        Array.ForEach(workers, worker => worker.Start());
        try
        {
            foreach (Task<T> task in results.GetConsumingEnumerable(CancellationToken.None))
            {
                yield return task.GetAwaiter().GetResult();
            }
        }
        finally
        {
            // Draining frees a worker that waits for room, and the input must not be in use when the caller disposes it.
            Volatile.Write(ref abandoned, true);
            while (results.TryTake(out _, Timeout.Infinite, CancellationToken.None))
            {
            }

            Array.ForEach(workers, worker => worker.Join());
        }
    }
}
