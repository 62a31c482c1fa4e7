namespace CodelessSdr.Formats;

/// <summary>The version that our files give for the program that wrote them.</summary>
internal static class ProgramVersion
{
    public static string Text { get; } = typeof(ProgramVersion).Assembly.GetName().Version!.ToString(3);
}
