namespace CodelessSdr.Input;

/// <summary>Finds what a mistyped word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The candidate that is a few keystrokes from a word, or that only adds or drops a unit, or null if none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates) => candidates
        .Select(candidate => (Candidate: candidate, Cost: Cost(word.ToLowerInvariant(), candidate.ToLowerInvariant())))
        .Where(match => match.Cost < 1).OrderBy(match => match.Cost).Select(match => match.Candidate).FirstOrDefault();

    /// <summary>Under 1 for words that are close.</summary>
    private static double Cost(string a, string b)
    {
        (string shorter, string longer) = a.Length <= b.Length ? (a, b) : (b, a);
        double allowed = 1.5 + shorter.Length / 4;
        double typing = longer.Length - shorter.Length < allowed ? Edits(a, b) / allowed : 1;
        return longer.StartsWith(shorter + "_", StringComparison.Ordinal) ? Math.Min(typing, 0.9) : typing;
    }

    /// <summary>The Levenshtein distance.</summary>
    private static int Edits(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 0; i < a.Length; i++)
        {
            int diagonal = row[0]++;
            for (int j = 0; j < b.Length; j++)
            {
                (diagonal, row[j + 1]) = (row[j + 1], Math.Min(diagonal + (a[i] == b[j] ? 0 : 1), 1 + Math.Min(row[j], row[j + 1])));
            }
        }

        return row[^1];
    }
}
