using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Terminal;

/// <summary>Says at the end of a run why tracks stayed float.</summary>
internal static class FloatReasons
{
    /// <summary>The report has the rest.</summary>
    private const int MostLines = 4;

    /// <summary>More tracks than this with one reason are counted, and not listed.</summary>
    private const int MostListed = 8;

    /// <summary>One line for each reason, of the latest tracks if there are many.</summary>
    public static IEnumerable<string> Of(IEnumerable<TrackSummary> tracks) => tracks
        .Where(track => track.HeldAtFloat is not null)
        .GroupBy(track => track.HeldAtFloat, track => track.Track)
        .TakeLast(MostLines)
        .Select(group => $"{Subject([.. group])} float. {group.Key}");

    private static string Subject(int[] numbers) => numbers.Length switch
    {
        1 => $"Track {numbers[0]} stays",
        <= MostListed => $"Tracks {string.Join(", ", numbers)} stay",
        _ => $"{numbers.Length} tracks stay",
    };
}
