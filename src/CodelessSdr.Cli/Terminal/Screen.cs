using System.Text;
using Spectre.Console;

namespace CodelessSdr.Cli.Terminal;

/// <summary>The terminal behind standard error, where displays that redraw themselves go.</summary>
internal static class Screen
{
    public static bool IsTerminal =>
        !Console.IsErrorRedirected && !Console.IsOutputRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Lends the screen to a display. Meanwhile, lines written to standard error, such as warnings, appear above it.</summary>
    public static void Use(Action<IAnsiConsole> display)
    {
        TextWriter errors = Console.Error;
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(errors) });
        using var lines = new LineWriter(console);
        try
        {
            // Spectre learns the size of the terminal by comparing its writer with Console.Error, so ask before replacing that.
            (console.Profile.Width, console.Profile.Height) = (console.Profile.Width, console.Profile.Height);
            Console.SetError(lines);
            display(console);
        }
        finally
        {
            Console.SetError(errors);
        }
    }

    private sealed class LineWriter(IAnsiConsole console) : TextWriter
    {
        private readonly StringBuilder line = new();

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value)
        {
            if (value == '\n')
            {
                console.WriteLine(line.ToString().TrimEnd('\r'));
                line.Clear();
            }
            else
            {
                line.Append(value);
            }
        }
    }
}
