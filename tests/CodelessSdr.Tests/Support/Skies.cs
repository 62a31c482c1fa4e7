using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Support;

/// <summary>Small scenarios for the receiver's tests.</summary>
internal static class Skies
{
    public static readonly Strengths Table1 = new(44, 41), Strong = new(52, 50), StrongWithCa = new(50, 49, 50), Bench = new(70, 67);
    public static readonly Clock Tcxo = new() { OffsetPpm = 1.3, WhiteAdev = 2e-10, WalkAdev = 3e-10 };

    /// <summary>Satellites spread over the Dopplers, Doppler rates and TEC of a real sky.</summary>
    public static Scenario Of(int count, Strengths strengths, double seconds, double rateHz = 24e6, long seed = 1) => new()
    {
        Seed = seed,
        Seconds = seconds,
        FrontEnd = new FrontEnd { RateHz = rateHz },
        Satellites =
        [
            .. Enumerable.Range(0, count).Select(i => new ListedSatellite(2 * i + 3)
            {
                RangeMetres = 20.3e6 + 371_234.5 * i,
                DopplerHz = -3900 + 7800.0 * (i + 0.37) / count + 13 * i * i,
                DopplerRateHzPerSecond = -0.9 * (i + 0.5) / count,
                Tecu = 10 + 37 * i % 140,
                TecuPerSecond = 0.02 * (i % 3 - 1),
                Cn0DbHz = strengths,
            }),
        ],
    };

    public static Scenario Each(this Scenario scenario, Func<ListedSatellite, ListedSatellite> change) =>
        scenario with { Satellites = [.. scenario.Satellites.Select(change)] };

    public static Scenario Through(this Scenario scenario, Func<FrontEnd, FrontEnd> change) =>
        scenario with { FrontEnd = change(scenario.FrontEnd) };

    /// <summary>One of the scenarios in iq-recordings.</summary>
    public static Scenario Named(string name) => ScenarioFile.Read(Path.Combine(Needs.Repository, "iq-recordings", $"{name}.toml"));
}
