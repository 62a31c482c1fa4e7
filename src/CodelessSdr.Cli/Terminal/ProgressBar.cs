using System.Runtime.CompilerServices;
using Spectre.Console;

namespace CodelessSdr.Cli.Terminal;

/// <summary>A progress bar that shows only on a terminal, and leaves nothing behind.</summary>
internal static class ProgressBar
{
    /// <summary>Does some work, which reports the fraction done, from 0 to 1, to the action that it is given.</summary>
    public static void Run(string label, Action<Action<double>> work)
    {
        if (Screen.IsTerminal)
        {
            Draw(label, work);
        }
        else
        {
            work(_ => { });
        }
    }

    /// <summary>Kept apart so that a run without a terminal never loads Spectre.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Draw(string label, Action<Action<double>> work) => Screen.Use(console => console.Progress()
        .AutoClear(true)
        .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
        .Start(context =>
        {
            ProgressTask task = context.AddTask(Markup.Escape(label), maxValue: 1);
            task.IsIndeterminate = true;
            work(fraction => (task.IsIndeterminate, task.Value) = (false, Math.Clamp(fraction, 0, 1)));
        }));
}
