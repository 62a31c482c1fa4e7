using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>
/// Where and with which tuning a folder's rows were measured, as its run.json says. `codeless tec` applies one site to all of them, and
/// another rate or tuning has another receiver bias, so the folder is not continued with others.
/// </summary>
internal sealed class FolderOrigin
{
    /// <summary>Far more than a position fix is off by, and too little to move a pierce point.</summary>
    private const double SameSiteMetres = 1000;

    /// <summary>Rates as read back agree to this part, and correcting an LO by its synthesizer's rounding is no retuning.</summary>
    private const double SameRate = 1e-6, SameTuningHz = 1000;

    /// <summary>A solved position must lie elsewhere for this long, so that one bad fix does not end the logger.</summary>
    private const double MovedSeconds = 20;

    private const string Remedy = "Choose a new folder, so that each has one site and one tuning.";

    private readonly string folder;
    private (double RateHz, double L1Hz, double L2Hz)? tuning;
    private string? band;
    private double? elsewhereSinceSeconds;

    public FolderOrigin(string folder)
    {
        this.folder = folder;
        try
        {
            JsonInput run = JsonInput.Read(Path.Combine(folder, RunRecord.FileName));
            Site = run.Find("site") is { } site ? RunRecord.ReadSite(site) : null;
            JsonInput settings = run["settings"];

            // A run.json that names no band is from a version that knew only one.
            band = settings.Find("band")?.Text() ?? FrequencyBand.L2.Key;
            tuning = (settings["rate_hz"].Number(), settings["if1_hz"].Number(), settings["if2_hz"].Number());
        }
        catch (InputException)
        {
            // The folder is new, or its run.json is damaged and will be written afresh.
        }
    }

    /// <summary>The folder's site, once one is known.</summary>
    public Site? Site { get; private set; }

    /// <summary>Refuses a site that the station file gives, if it is not the folder's.</summary>
    public void Require(Site? given)
    {
        if (given is { } site)
        {
            Site = MetresFrom(site) > SameSiteMetres ? throw Moved(site, "the station file now gives") : site;
        }
    }

    /// <summary>Refuses a source with another band, rate or tuning than the folder's.</summary>
    public void Require(SourceInfo source)
    {
        FrequencyBand second = source.Plan.Second;
        if ((band ??= second.Key) != second.Key)
        {
            throw new InputException(
                folder, $"its rows were logged on L1 and {band.ToUpperInvariant()}, and the source now has L1 and {second}", Remedy);
        }

        (double rateHz, double l1Hz, double l2Hz) = tuning ??= (source.RateHz, source.L1OffsetHz, source.L2OffsetHz);
        if (Math.Abs(source.RateHz / rateHz - 1) > SameRate)
        {
            throw new InputException(
                folder, $"its rows were logged at a rate of {rateHz} Hz, and the source now has {source.RateHz}", Remedy);
        }

        if (Math.Max(Math.Abs(source.L1OffsetHz - l1Hz), Math.Abs(source.L2OffsetHz - l2Hz)) > SameTuningHz)
        {
            throw new InputException(folder,
                $"its rows were logged with another tuning: the carriers lay at {l1Hz:0} and {l2Hz:0} Hz, and now lie at "
                + $"{source.L1OffsetHz:0} and {source.L2OffsetHz:0}",
                Remedy);
        }
    }

    /// <summary>Whether an epoch with this position belongs in the folder. It throws once the position has stayed elsewhere.</summary>
    public bool Admits(Site? solved, double seconds)
    {
        Site ??= solved;
        if (solved is not { } site || MetresFrom(site) <= SameSiteMetres)
        {
            elsewhereSinceSeconds = null;
            return true;
        }

        if (seconds - (elsewhereSinceSeconds ??= seconds) >= MovedSeconds)
        {
            throw Moved(site, "the satellites now place the antenna at");
        }

        return false;
    }

    private double MetresFrom(Site site) => (site.ToEcef() - Site?.ToEcef())?.Length ?? 0;

    private InputException Moved(Site site, string source) => new(folder,
        $"its rows were logged at the site {Site?.LatitudeDegrees:F4}, {Site?.LongitudeDegrees:F4}, and {source} "
        + $"{site.LatitudeDegrees:F4}, {site.LongitudeDegrees:F4}, which is {MetresFrom(site) / 1000:F1} km away",
        Remedy);
}
