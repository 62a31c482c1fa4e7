using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace CodelessSdr.Cli.Inputs;

/// <summary>Options that take a number. They read a decimal point in every locale, and refuse a comma rather than guess at it.</summary>
internal static class NumberOption
{
    /// <summary>An option for a number within limits. The unit stands for the value in the help.</summary>
    public static Option<double?> Create(
        string name, string unit, double least, double most, string description, bool whole = false)
    {
        double? Read(ArgumentResult result) =>
            Parse(result.Tokens[0].Value) is { } value && value >= least && value <= most && (!whole || value % 1 == 0)
                ? value
                : Refuse<double?>(result, name, $"a {(whole ? "whole " : "")}number from {least:G10} to {most:G10}, with no comma or unit");

        return new Option<double?>(name) { Description = description, HelpName = unit, CustomParser = Read };
    }

    public static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    /// <summary>Reports that an option's value is not what it must be.</summary>
    public static T? Refuse<T>(ArgumentResult result, string name, string wanted)
    {
        result.AddError($"{name} is \"{result.Tokens[0].Value}\", but must be {wanted}.");
        return default;
    }
}
