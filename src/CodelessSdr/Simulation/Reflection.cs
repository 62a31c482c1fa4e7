using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>A specular reflection: a weaker copy of all of a satellite's signals, which comes by a longer way.</summary>
/// <param name="Amplitude">Its amplitude over the direct signal's.</param>
/// <param name="ExtraMetres">How much longer its way is.</param>
/// <param name="ExtraMetresPerSecond">The rate of that.</param>
internal readonly record struct Reflection(double Amplitude, double ExtraMetres, double ExtraMetresPerSecond = 0)
{
    /// <summary>The direct signal itself.</summary>
    public static Reflection None => new(1, 0);

    public double ExtraSeconds => ExtraMetres / Signal.SpeedOfLight;

    /// <summary>The same reflection some time later. A way that would become shorter than the direct one grows again.</summary>
    public Reflection After(double seconds) => this with { ExtraMetres = Math.Abs(ExtraMetres + ExtraMetresPerSecond * seconds) };
}
