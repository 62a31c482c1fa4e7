using CodelessSdr.Monitoring;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Processing;

/// <summary>The scintillation indices that the reports and the status page draw.</summary>
internal static class ScintillationCharts
{
    public const string Caption = "Each index is taken over 60 s. S4 has thermal noise taken out, and σφ the receiver's clock. "
        + "σφ is left out while too few satellites are quiet to show the clock.";

    /// <summary>About where weak scintillation ends, for S4 and for σφ in radians. Every chart of an index reaches this high.</summary>
    public const double Weak = 0.3;

    /// <summary>Each index's column in the result files, the title of its chart, and its value in a row.</summary>
    public static IReadOnlyList<(string Column, string Title, Func<TecRow, double?> Value)> Indices { get; } =
    [
        ("s4", "S4 on L1", row => row.S4),
        ("sigma_phi_rad", "σφ on L1 (rad)", row => row.L1Scintillation?.SigmaPhiRadians),
        ("s4_l2c", "S4 on L2C", row => row.L2cScintillation?.S4),
        ("sigma_phi_l2c_rad", "σφ on L2C (rad)", row => row.L2cScintillation?.SigmaPhiRadians),
    ];

    /// <summary>The indices of a row's own open signal: L2C for an L2C row, and L1 C/A for the others.</summary>
    public static ScintillationIndices? Of(TecRow row) => row.Technique == Technique.L2c ? row.L2cScintillation : row.L1Scintillation;
}
