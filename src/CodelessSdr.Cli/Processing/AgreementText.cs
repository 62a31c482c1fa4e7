using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Processing;

/// <summary>How well the phase TECs of P(Y) and the open signals agreed, for a reader.</summary>
internal static class AgreementText
{
    /// <summary>The RMS over all satellites, for the more precise P(Y) technique that has one. Empty if none has.</summary>
    public static string Overall(IReadOnlyList<TechniqueAgreement> agreements)
    {
        List<TechniqueAgreement> known = [.. agreements.Where(each => double.IsFinite(each.ScatterTecu))];
        if (known.Exists(each => each.Technique == Technique.SemiCodeless))
        {
            known.RemoveAll(each => each.Technique != Technique.SemiCodeless);
        }

        double Rms(Func<TechniqueAgreement, double> tecu) =>
            Math.Sqrt(known.Sum(each => each.Epochs * tecu(each) * tecu(each)) / known.Sum(each => each.Epochs));
        return known.Count == 0 ? "" : $"{Tecu(Rms(each => each.ScatterTecu))} TECU RMS, {Tecu(Rms(each => each.ExpectedTecu))} predicted";
    }

    public static Table Table(IReadOnlyList<TechniqueAgreement> agreements, BandPlan plan)
    {
        var table = new Table("PRN", "P(Y) technique", "Epochs", "Scatter TECU", "Predicted TECU", "L2 carriers apart, cycles");
        foreach (TechniqueAgreement each in agreements)
        {
            table.Add(
                $"{each.Satellite}", RowCsv.Name(each.Technique, plan), $"{each.Epochs}", Tecu(each.ScatterTecu),
                Tecu(each.ExpectedTecu), Csv.Number(each.QuadratureCycles, 3));
        }

        return table.WithoutEmptyColumns();
    }

    private static string Tecu(double value) => double.IsFinite(value) ? Csv.Number(value, RunHistory.Decimals(value)) : "";
}
