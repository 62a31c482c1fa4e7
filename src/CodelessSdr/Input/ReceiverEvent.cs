using System.Text.Json;

namespace CodelessSdr.Input;

/// <summary>
/// A warning. Each kind is a type of its own, declared beside the code that raises it, so that a caller can count it or act on it
/// without reading its text.
/// </summary>
internal abstract record ReceiverEvent
{
    /// <summary>The name under which a log counts it, such as alignment_lost.</summary>
    public string Kind => JsonNamingPolicy.SnakeCaseLower.ConvertName(GetType().Name);

    /// <summary>What happened, what follows from it, and what to do.</summary>
    public abstract Message Message { get; }

    /// <summary>Hands events to a library user's callback as text.</summary>
    public static Action<ReceiverEvent> AsText(Action<string>? warn) => raised => warn?.Invoke(raised.ToString());

    public sealed override string ToString() => Message.ToString();
}

/// <summary>A flaw in an input that was worked around, and that no caller needs to tell from other such flaws.</summary>
internal sealed record InputWarning(Message Text) : ReceiverEvent
{
    public override Message Message => Text;
}
