using System.Runtime.ExceptionServices;

namespace CodelessSdr.Dsp;

internal static class Stages
{
    /// <summary>
    /// Feeds a stage that holds some of its input back. The stage is flushed when the input ends, and also when it fails, before the
    /// failure is passed on: damage late in a recording costs none of the rows before it.
    /// </summary>
    public static IEnumerable<TOut> Then<TIn, TOut>(this IEnumerable<TIn> input, Func<TIn, List<TOut>> push, Func<List<TOut>> flush)
    {
        ExceptionDispatchInfo? failure = null;
        using IEnumerator<TIn> items = input.GetEnumerator();
        for (bool more = true; more;)
        {
            try
            {
                more = items.MoveNext();
            }
            catch (Exception error)
            {
                (failure, more) = (ExceptionDispatchInfo.Capture(error), false);
            }

            foreach (TOut output in more ? push(items.Current) : flush())
            {
                yield return output;
            }
        }

        failure?.Throw();
    }

    /// <summary>Runs the stages so far on a thread of their own, up to some items ahead of those that follow.</summary>
    public static IEnumerable<T> OnOwnThread<T>(this IEnumerable<T> input, int backlog) => input.OnThreads(item => item, 1, backlog);

    /// <summary>Works on the items on several threads, and gives the results in order. No more than a backlog of them wait.</summary>
    public static IEnumerable<TOut> OnThreads<TIn, TOut>(this IEnumerable<TIn> input, Func<TIn, TOut> work, int threads, int backlog)
    {
        using IEnumerator<TIn> items = input.GetEnumerator();
        Func<TOut>? Next() => items.MoveNext() && items.Current is var item ? () => work(item) : null;
        foreach (TOut result in OrderedWorkers.Run<TOut>(threads, backlog, () => Next, CancellationToken.None))
        {
            yield return result;
        }
    }
}
