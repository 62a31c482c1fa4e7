using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Processing;

/// <summary>A scintillation index's column in the result files, the title of its chart, and its value in a row.</summary>
internal sealed record ScintillationIndex(string Column, string Title, Func<IRow, double?> Value);

/// <summary>The scintillation indices that the reports and the status page draw.</summary>
internal static class ScintillationCharts
{
    public const string Caption = "Each index is taken over 60 s. S4 has thermal noise taken out, and σφ the receiver's clock. "
        + "σφ is left out while too few satellites are quiet to show the clock.";

    /// <summary>About where weak scintillation ends, for S4 and for σφ in radians. Every chart of an index reaches this high.</summary>
    public const double Weak = 0.3;

    /// <summary>The indices of every plan.</summary>
    public static IEnumerable<ScintillationIndex> Indices => BandPlan.All.SelectMany(Of).DistinctBy(index => index.Column);

    public static ScintillationIndex[] Of(BandPlan plan) =>
    [
        new("s4", "S4 on L1", row => row.S4),
        new("sigma_phi_rad", "σφ on L1 (rad)", row => row.FirstScintillation?.SigmaPhiRadians),
        new(plan.S4Column, $"S4 on {plan.Name}", row => row.SecondScintillation?.S4),
        new(plan.SigmaPhiColumn, $"σφ on {plan.Name} (rad)", row => row.SecondScintillation?.SigmaPhiRadians),
    ];
}
