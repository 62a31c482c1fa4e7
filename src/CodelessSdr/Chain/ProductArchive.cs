using static System.FormattableString;

namespace CodelessSdr.Chain;

/// <summary>The addresses of a day's orbits and biases at NASA's CDDIS, by the naming of that day. Nothing is fetched.</summary>
internal static class ProductArchive
{
    public const string Login = "a free Earthdata login";

    private const string Root = "https://cddis.nasa.gov/archive/gnss";

    /// <summary>The archive changed from Unix compress to gzip.</summary>
    private static readonly DateOnly GzipSince = new(2020, 12, 1);

    /// <summary>GPS week 2238, with which the IGS's products took long names.</summary>
    private static readonly DateOnly LongNamesSince = new(2022, 11, 27);

    /// <summary>The IGS's merged file of all systems is known to be there from this day on. DLR's is there for earlier ones.</summary>
    private static readonly DateOnly MergedSince = new(2019, 12, 31);

    /// <summary>CAS renamed its product from MGX to OPS during 2023, so either name may hold in that year.</summary>
    private const int CasRenamedYear = 2023;

    /// <summary>The merged broadcast orbits of GPS.</summary>
    public static string GpsOrbits(DateOnly day) =>
        Invariant($"{Root}/data/daily/{day.Year}/brdc/brdc{Short(day, 'n')}.{(day < GzipSince ? "Z" : "gz")}");

    /// <summary>Those of all systems.</summary>
    public static string AllOrbits(DateOnly day) => day < MergedSince
        ? Invariant($"{Root}/data/campaign/mgex/daily/rinex3/{day.Year}/brdm/brdm{Short(day, 'p')}.Z")
        : Invariant($"{Root}/data/daily/{day.Year}/brdc/BRDC00IGS_R_{Long(day)}_MN.rnx.gz");

    /// <summary>CODE's final map, with the P1-P2 biases of GPS.</summary>
    public static string GpsBiases(DateOnly day) => Invariant($"{Root}/products/ionex/{day.Year}/{day.DayOfYear:000}/")
        + (day < LongNamesSince ? $"codg{Short(day, 'i')}.Z" : $"COD0OPSFIN_{Long(day)}_01H_GIM.INX.gz");

    /// <summary>CAS's biases of all systems and codes.</summary>
    public static string AllBiases(DateOnly day)
    {
        string folder = Invariant($"{Root}/products/bias/{day.Year}/");
        string older = $"CAS0MGXRAP_{Long(day)}_01D_DCB.BSX.gz";
        string newer = $"CAS0OPSRAP_{Long(day)}_01D_DCB.BIA.gz";
        return folder + (day.Year < CasRenamedYear ? older : day.Year > CasRenamedYear ? newer : $"{older} or {newer}");
    }

    private static string Short(DateOnly day, char type) => Invariant($"{day.DayOfYear:000}0.{day.Year % 100:00}{type}");

    private static string Long(DateOnly day) => Invariant($"{day.Year}{day.DayOfYear:000}0000_01D");
}
