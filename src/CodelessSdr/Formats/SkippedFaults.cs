using CodelessSdr.Input;

namespace CodelessSdr.Formats;

/// <summary>Counts the faults of a file that each cost only a line or a record, to tell of them in one warning.</summary>
internal sealed class SkippedFaults(LineReader lines)
{
    /// <summary>A file with more is not worth reading on.</summary>
    private const int MostFaults = 5000;

    private InputException? first;
    private (long Line, string Cause) firstFault;
    private int count;

    /// <summary>Notes a fault of the current line, and says whether reading can go on. It is meant as an exception filter.</summary>
    public bool Note(InputException fault)
    {
        if (lines.CauseOf(fault) is not { } cause || ++count > MostFaults)
        {
            return false;
        }

        (first, firstFault) = first is null ? (fault, (lines.Number, cause)) : (first, firstFault);
        return true;
    }

    /// <summary>Warns of the faults, or throws the first if nothing else was in the file.</summary>
    /// <param name="anyRead">Whether the file gave anything.</param>
    /// <param name="loss">What the faults cost, as a sentence.</param>
    /// <param name="warn">Gets the warning.</param>
    public void Report(bool anyRead, string loss, Action<ReceiverEvent>? warn)
    {
        if (first is not null)
        {
            string others = anyRead ? count > 1 ? $", and {count - 1} more faults follow" : "" : throw first;
            warn?.Invoke(new InputWarning($"{lines.Path}, line {firstFault.Line}: {firstFault.Cause}{others}. {loss}"));
        }
    }
}
