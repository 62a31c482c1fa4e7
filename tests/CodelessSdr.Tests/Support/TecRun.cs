using CodelessSdr.Chain;
using CodelessSdr.Cli;
using CodelessSdr.Exchange;
using CodelessSdr.Ionosphere.Analysis;

namespace CodelessSdr.Tests.Support;

/// <summary>The TEC chain on some texts, in this process.</summary>
internal sealed record TecRun(TecAnalysis Analysis, TecInputs Inputs, List<string> Warnings)
{
    public SlantRow[] Rows { get; } = [.. SlantRow.All(Analysis)];

    /// <summary>Takes the texts of the observations and the orbits, and those of the bias files.</summary>
    public static TecRun Of(string[] texts, string[]? biases = null, TecChainOptions? options = null)
    {
        using var scratch = new Scratch();
        string[] Saved(string kind, string[] contents) => [.. contents.Select((content, i) =>
        {
            File.WriteAllText(scratch[$"{kind}{i}"], content);
            return scratch[$"{kind}{i}"];
        })];
        options ??= new TecChainOptions();
        return OfPaths(Saved("input", texts), options with { Biases = [.. options.Biases, .. Saved("biases", biases ?? [])] });
    }

    public static TecRun OfPaths(string[] paths, TecChainOptions? options = null)
    {
        List<string> warnings = [];
        TecRequest request = (options ?? new TecChainOptions()).ToRequest() with { Warn = warnings.Add, NameOf = OptionNames.Of };
        var summary = TecSummary.Of(paths, request);
        return new TecRun(summary.Analysis, summary.Inputs, warnings);
    }

    /// <summary>Each row's calibrated slant TEC less the truth.</summary>
    public IEnumerable<double> Errors(SyntheticStation truth) =>
        Rows.Where(row => !row.TooShort)
            .Select(row => row.Tec - truth.SlantTecu(row.Raw.Time, row.Sight.AzimuthDegrees, row.Sight.ElevationDegrees));
}
