using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Chain;

/// <summary>What the user asks of the TEC chain, beside the observations. The program and the library's facade both make one.</summary>
internal sealed record TecRequest
{
    /// <summary>The word that stands in <see cref="Biases"/> for the TGD of GPS's navigation message.</summary>
    public const string Broadcast = "broadcast";

    public static (double Least, double Most) MaskRange => (0, 80);

    public static (double Least, double Most) ShellRange => (100, 3000);

    public static (double Least, double Most) IntervalRange => (0.01, 300);

    public IReadOnlyList<string> Orbits { get; init; } = [];

    public IReadOnlyList<string> Biases { get; init; } = [];

    public IReadOnlyList<string> Ionex { get; init; } = [];

    public string? Systems { get; init; }

    public string? Pair { get; init; }

    /// <summary>NaN asks for an estimate even where a product lists the station.</summary>
    public double? ReceiverBiasNs { get; init; }

    public Site? Site { get; init; }

    public double MaskDegrees { get; init; } = TecSettings.UsualMaskDegrees;

    public double? ShellKm { get; init; }

    public double? IntervalSeconds { get; init; }

    public PeriodBand Periods { get; init; } = PeriodBand.Usual;

    public GpsTime? From { get; init; }

    public GpsTime? Until { get; init; }

    public BiasMethod Method { get; init; } = BiasMethod.Local;

    public Mapping? Mapping { get; init; }

    public Action<string>? Warn { get; init; }

    /// <summary>The names that the caller's user knows the settings by.</summary>
    public Func<Setting, string> NameOf { get; init; } = setting => setting.ToString();

    public ThinShell Shell => new(
        ShellKm ?? TecSettings.UsualShellKm, Mapping ?? (ShellKm is null ? Ionosphere.Mapping.Modified : Ionosphere.Mapping.Thin));

    public TimeWindow Window => new(From, Until);

    /// <summary>The paths of the orbits, biases and maps.</summary>
    public IEnumerable<string> ProductPaths => [.. Orbits, .. Biases.Where(path => !IsBroadcast(path)), .. Ionex];

    public static bool IsBroadcast(string path) => path.Equals(Broadcast, StringComparison.OrdinalIgnoreCase);

    public void Raise(ReceiverEvent raised) => Warn?.Invoke(raised.Message.Word(NameOf));
}
