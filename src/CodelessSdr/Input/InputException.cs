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
        : base($"{subject}: {cause}. {remedy}", inner)
    {
    }

    /// <summary>Whether an error lies with the user's input or disk, and not with the program.</summary>
    internal static bool IsUsers(Exception error) => error is InputException or IOException or UnauthorizedAccessException;
}
