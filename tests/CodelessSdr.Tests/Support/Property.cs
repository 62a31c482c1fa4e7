using CsCheck;

namespace CodelessSdr.Tests.Support;

/// <summary>Checks a property on the same cases in every run. CsCheck's own seed fixes only the first case, so each gets one.</summary>
internal static class Property
{
    public static void Check<T>(this Gen<T> cases, Action<T> assert, int count = 100) =>
        Seeds(count).ForEach(seed => cases.Sample(assert, seed: seed, iter: 1, threads: 1));

    public static void Check<T>(this Gen<T> cases, Func<T, bool> holds, int count = 100) =>
        Seeds(count).ForEach(seed => cases.Sample(holds, seed: seed, iter: 1, threads: 1));

    public static void Check<T1, T2>(this Gen<(T1, T2)> cases, Func<T1, T2, bool> holds, int count = 100) =>
        cases.Check(one => holds(one.Item1, one.Item2), count);

    public static void Check<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, Func<T1, T2, T3, bool> holds, int count = 100) =>
        cases.Check(one => holds(one.Item1, one.Item2, one.Item3), count);

    public static void Check<T1, T2, T3, T4>(this Gen<(T1, T2, T3, T4)> cases, Func<T1, T2, T3, T4, bool> holds, int count = 100) =>
        cases.Check(one => holds(one.Item1, one.Item2, one.Item3, one.Item4), count);

    private static List<string> Seeds(int count)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count).Select(_ => new PCG(1, (ulong)random.NextInt64()).ToString())];
    }
}
