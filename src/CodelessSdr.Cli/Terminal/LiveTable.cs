using System.Runtime.CompilerServices;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Receiver;
using Spectre.Console;
using Table = CodelessSdr.Cli.Reports.Table;

namespace CodelessSdr.Cli.Terminal;

/// <summary>A table of the satellites now tracked, redrawn in place. It shows only on a terminal.</summary>
internal static class LiveTable
{
    /// <summary>Does some work, which hands each epoch to the action that it is given. The footer goes under the table.</summary>
    public static void Run(string label, Action<Action<Epoch>> work, Func<string>? footer = null) => Show(label, show => work(epoch => show(
        $"{label}: {epoch.GpsTime?.ToString() ?? $"{epoch.TimeSeconds:F1} s"}\n"
        + (epoch.Rows.Count > 0 ? Satellites(epoch.Rows).ToString()
            : epoch.PairRows.Count > 0 ? Satellites(epoch.PairRows).ToString() : "Searching; no satellite is tracked.")
        + (footer is null ? "" : $"\n{footer()}"))));

    /// <summary>Does some work, which hands the text to show to the action that it is given.</summary>
    public static void Show(string label, Action<Action<string>> work)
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

    /// <summary>One line for each row of an epoch.</summary>
    public static Table Satellites(IEnumerable<IRow> rows)
    {
        var table = new Table("Track", "PRN", "Az", "El", "Doppler Hz", "C/N0 dB-Hz", "TEC", "Sigma", "State", "Flags");
        foreach (IRow row in rows)
        {
            table.Add(
                Csv.Integer(row.Track), $"{row.Id}", Csv.Number(row.AzimuthDegrees, 0), Csv.Number(row.ElevationDegrees, 0),
                Csv.Number(row.DopplerL1Hz, 1), Csv.Number(row.Cn0DbHz, 1), Csv.Number(row.Tec, 3), Csv.Number(row.TecSigma, 3),
                RowCsv.State(row), RowCsv.Flags(row.Marks));
        }

        return table.WithoutEmptyColumns();
    }

    /// <summary>Kept apart so that a run without a terminal never loads Spectre.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Draw(string label, Action<Action<string>> work) => Screen.Use(console => console
        .Live(new Text($"{label}: starting"))
        .AutoClear(true)
        .Start(context =>
        {
            context.Refresh();
            work(text => context.UpdateTarget(new Text(text)));
        }));
}
