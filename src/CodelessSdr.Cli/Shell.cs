using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Input;

namespace CodelessSdr.Cli;

/// <summary>The contract with the shell: signals, messages on standard error, and exit codes.</summary>
internal static class Shell
{
    public const int Success = 0, Failure = 1, BadInput = 2;

    private static readonly CancellationTokenSource Stop = new();

    /// <summary>Cancelled by the first Ctrl-C or SIGTERM, so that a command can finish its files. A second one ends the process.</summary>
    public static CancellationToken Stopping => Stop.Token;

    public static void Warn(string message) => Say($"warning: {message}");

    public static int Run(RootCommand root, string[] args)
    {
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            string help = parsed.CommandResult.Command == root ? "codeless --help" : $"codeless {parsed.CommandResult.Command.Name} --help";
            return Fail($"{string.Join(' ', parsed.Errors.Select((ParseError error) => error.Message))} See `{help}`.", BadInput);
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception error)
        {
            (string message, int exitCode) = Explain(error);
            bool interrupted = error is OperationCanceledException;
            FolderLocks.MarkStopped(interrupted ? "interrupted" : "failed", interrupted ? "It was interrupted." : message);
            return Fail(message, exitCode);
        }
        finally
        {
            FolderLocks.ReleaseAll();
        }
    }

    /// <summary>What to say of the error that ended a command, and the exit code.</summary>
    public static (string Message, int ExitCode) Explain(Exception error) => error switch
    {
        InputException input => (OptionNames.Word(input.Text), BadInput),
        IOException or UnauthorizedAccessException =>
            ($"{error.Message} Check the path, its permissions and the free space. What was written so far is kept.", BadInput),
        OperationCanceledException => ("interrupted.", Failure),
        _ when error.GetBaseException() is OutOfMemoryException => (
            "the memory ran out. Give fewer files or a shorter time (for `tec`: --each-day, --from and --until, or a longer --interval), "
            + "or fewer --threads. What was written so far is kept.",
            BadInput),
        _ => ($"this is a fault in codeless; please report it with the lines below.\n{error}", Failure),
    };

    private static void OnSignal(PosixSignalContext context)
    {
        context.Cancel = !Stop.IsCancellationRequested;
        Stop.Cancel();
    }

    private static int Fail(string message, int exitCode)
    {
        Say($"error: {message}");
        return exitCode;
    }

    /// <summary>Messages quote the names and the content of files, which must not drive the terminal.</summary>
    private static void Say(string message) => Console.Error.WriteLine(string.Join('\n', message.Split('\n').Select(Table.Printable)));
}
