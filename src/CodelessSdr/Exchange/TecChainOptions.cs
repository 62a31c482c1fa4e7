using CodelessSdr.Chain;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Exchange;

/// <summary>What the TEC chain takes beside the observations. A path may also be a folder, a zip archive or a wildcard.</summary>
public sealed record TecChainOptions
{
    /// <summary>The word that stands in <see cref="Biases"/> for the TGD of GPS's navigation message.</summary>
    public const string Broadcast = TecRequest.Broadcast;

    /// <summary>RINEX navigation and SP3 files. Without orbits there is no vertical TEC.</summary>
    public IReadOnlyList<string> Orbits { get; init; } = [];

    /// <summary>IONEX, Bias-SINEX and CODE DCB files, or <see cref="Broadcast"/>. What they do not give is estimated.</summary>
    public IReadOnlyList<string> Biases { get; init; } = [];

    /// <summary>IONEX maps to compare with. Their biases are not used.</summary>
    public IReadOnlyList<string> Ionex { get; init; } = [];

    /// <summary>"all", or letters such as "GE" for GPS and Galileo. Null is GPS.</summary>
    public string? Systems { get; init; }

    /// <summary>The codes, such as "C1C-C2L", or several pairs with commas between. Null is the best that were observed.</summary>
    public string? Pair { get; init; }

    /// <summary>The receiver's bias from an earlier run. NaN asks for an estimate even where a product lists the station.</summary>
    public double? ReceiverBiasNs { get; init; }

    /// <summary>The antenna's place, if it is not the one in the files.</summary>
    public Site? Site { get; init; }

    /// <summary>The lowest elevation of a row.</summary>
    public double MaskDegrees { get; init; } = TecSettings.UsualMaskDegrees;

    /// <summary>The height of a thin shell. Null is CODE's modified single layer, with pierce points at 450 km.</summary>
    public double? ShellKm { get; init; }

    /// <summary>Seconds between rows. Null keeps every epoch of a short run, and thins a long one to 30 s.</summary>
    public double? IntervalSeconds { get; init; }

    /// <summary>The shortest period that <see cref="SlantTec.Dtec"/> keeps.</summary>
    public double ShortestPeriodMinutes { get; init; } = PeriodBand.Usual.ShortestMinutes;

    /// <summary>The longest period that <see cref="SlantTec.Dtec"/> keeps.</summary>
    public double LongestPeriodMinutes { get; init; } = PeriodBand.Usual.LongestMinutes;

    /// <summary>What is before this is left out.</summary>
    public GpsTime? From { get; init; }

    /// <summary>What is at or after this is left out.</summary>
    public GpsTime? Until { get; init; }

    /// <summary>Told about whatever was left out, assumed or found implausible.</summary>
    public Action<string>? Warn { get; init; }

    internal BiasMethod Method { get; init; } = BiasMethod.Local;

    private PeriodBand Periods => new(ShortestPeriodMinutes, LongestPeriodMinutes);

    /// <exception cref="InputException">A number is out of range.</exception>
    internal TecRequest ToRequest()
    {
        Check();
        return new TecRequest
        {
            Orbits = Orbits,
            Biases = Biases,
            Ionex = Ionex,
            Systems = Systems,
            Pair = Pair,
            ReceiverBiasNs = ReceiverBiasNs,
            Site = Site,
            MaskDegrees = MaskDegrees,
            ShellKm = ShellKm,
            IntervalSeconds = IntervalSeconds,
            Periods = Periods,
            From = From,
            Until = Until,
            Method = Method,
            Warn = Warn,
        };
    }

    private void Check()
    {
        if (!Periods.Valid)
        {
            throw new InputException(
                $"{nameof(ShortestPeriodMinutes)} and {nameof(LongestPeriodMinutes)}",
                $"{ShortestPeriodMinutes} and {LongestPeriodMinutes} are no band", $"Give {PeriodBand.Rule}.");
        }

        (string Name, double? Value, (double Least, double Most) Range)[] numbers =
        [
            (nameof(MaskDegrees), MaskDegrees, TecRequest.MaskRange), (nameof(ShellKm), ShellKm, TecRequest.ShellRange),
            (nameof(IntervalSeconds), IntervalSeconds, TecRequest.IntervalRange), (nameof(Site), Site?.LatitudeDegrees, (-90, 90)),
            (nameof(Site), Site?.LongitudeDegrees, (-180, 360)), (nameof(Site), Site?.HeightMetres, (-1000, 100_000)),
            (nameof(ReceiverBiasNs), ReceiverBiasNs is double.NaN ? null : ReceiverBiasNs, (-1e6, 1e6)),
        ];
        foreach ((string name, double? value, (double least, double most)) in numbers.Where(number => number.Value is not null))
        {
            if (!(value >= least && value <= most))
            {
                throw new InputException($"{name}", $"{value} is out of range", $"Give a number from {least} to {most}.");
            }
        }
    }
}
