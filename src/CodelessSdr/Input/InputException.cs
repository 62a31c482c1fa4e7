using System.Runtime.CompilerServices;

namespace CodelessSdr.Input;

/// <summary>A fault in what the user gave: a file, an option or a setting. The message names the input, the cause and the remedy.</summary>
public sealed class InputException : Exception
{
    /// <summary>Describes a fault as "subject: cause. Remedy."</summary>
    /// <param name="subject">The file (with its line, where known) or the option at fault.</param>
    /// <param name="cause">What is wrong, without a closing full stop.</param>
    /// <param name="remedy">What to do about it, as a sentence.</param>
    /// <param name="inner">The lower-level error, if there is one.</param>
    public InputException(string subject, string cause, string remedy, Exception? inner = null)
        : this((Message)$"{subject}: {cause}. {remedy}", inner)
    {
    }

    /// <summary>The same, for a fault whose text names a <see cref="Setting"/>.</summary>
    [OverloadResolutionPriority(1)]
    internal InputException(Message subject, Message cause, Message remedy, Exception? inner = null)
        : this((Message)$"{subject}: {cause}. {remedy}", inner)
    {
    }

    private InputException(Message text, Exception? inner)
        : base(text.ToString(), inner) => Text = text;

    /// <summary>The message before its settings are given their names.</summary>
    internal Message Text { get; }

    /// <summary>The message of any error.</summary>
    internal static Message TextOf(Exception error) => (error as InputException)?.Text ?? error.Message;

    /// <summary>A full disk, or a file at its largest size, which .NET reports as an argument out of range.</summary>
    internal static InputException CannotWrite(string path, Exception error)
    {
        // .NET adds the path to its messages after " : ".
        string cause = error is IOException ? error.Message.Split(" : ")[0].TrimEnd('.') : "File too large";
        return new(path, $"cannot be written ({cause})", "Free some space or choose another disk. The rows so far are kept.", error);
    }

    /// <summary>Whether an error lies with the user's input or disk, and not with the program.</summary>
    internal static bool IsUsers(Exception error) => error is InputException or IOException or UnauthorizedAccessException;
}
