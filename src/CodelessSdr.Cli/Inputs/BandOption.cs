using System.CommandLine;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Inputs;

/// <summary>The choice of the second band, which options and station files name in lower case.</summary>
internal static class BandOption
{
    private const string Name = "--band";

    public static Option<BandPlan?> Create(string description) => new(Name)
    {
        Description = description,
        HelpName = string.Join('|', BandPlan.All.Select(Key)),
        CustomParser = result => Named(result.Tokens[0].Value)
            ?? NumberOption.Refuse<BandPlan?>(result, Name, string.Join(" or ", BandPlan.All.Select(Key))),
    };

    public static string Key(BandPlan plan) => plan.Second.Name.ToLowerInvariant();

    public static BandPlan? Named(string name) =>
        BandPlan.All.FirstOrDefault(plan => plan.Second.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
