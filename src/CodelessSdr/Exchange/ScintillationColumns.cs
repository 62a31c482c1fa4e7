using CodelessSdr.Formats;
using CodelessSdr.Monitoring;

namespace CodelessSdr.Exchange;

/// <summary>The scintillation columns that end both tec.csv and l2c.csv.</summary>
internal static class ScintillationColumns
{
    public static (string Name, Func<T, string> Cell)[] Of<T>(Func<T, ScintillationIndices?> l1, Func<T, ScintillationIndices?> l2c) =>
    [
        ("sigma_phi_rad", row => Csv.Number(l1(row)?.SigmaPhiRadians, 3)),
        ("phase_p", row => Csv.Number(l1(row)?.SpectralSlope, 2)),
        ("phase_t", row => Csv.Scientific(l1(row)?.SpectralStrength)),
        ("s4_l2c", row => Csv.Number(l2c(row)?.S4, 3)),
        ("sigma_phi_l2c_rad", row => Csv.Number(l2c(row)?.SigmaPhiRadians, 3)),
    ];
}
