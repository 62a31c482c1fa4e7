using System.CommandLine;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Inputs;

/// <summary>The choice of the second band, which options and station files name in lower case.</summary>
internal static class BandOption
{
    private const string Name = "--band";

    public static string[] Keys => [.. BandPlan.All.Select(plan => plan.Second.Key)];

    public static Option<BandPlan?> Create(string description) => new(Name)
    {
        Description = description,
        HelpName = string.Join('|', Keys),
        CustomParser = result => Named(result.Tokens[0].Value) ?? NumberOption.Refuse<BandPlan?>(result, Name, string.Join(" or ", Keys)),
    };

    public static BandPlan? Named(string name) =>
        BandPlan.All.FirstOrDefault(plan => plan.Second.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
