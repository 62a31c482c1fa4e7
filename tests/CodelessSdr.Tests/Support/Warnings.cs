using CodelessSdr.Cli;
using CodelessSdr.Input;

namespace CodelessSdr.Tests.Support;

/// <summary>Takers of the library's events.</summary>
internal static class Warnings
{
    /// <summary>Collects them as the program words them.</summary>
    public static Action<ReceiverEvent> Into(List<string> texts) => OptionNames.Worded(texts.Add);

    public static void Fail(ReceiverEvent raised) => Assert.Fail(raised.ToString());
}
