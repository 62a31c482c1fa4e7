using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Navigation;

/// <summary>The antenna's place: as given, or the mean of the position fixes since it last moved.</summary>
internal sealed class SiteEstimator(Site? given, Action<ReceiverEvent> raise)
{
    /// <summary>The mean forgets fixes older than about this many.</summary>
    private const int MostFixes = 1000;

    /// <summary>The most that a range is off by, under a stormy ionosphere. The geometry magnifies it by the fix's dilution.</summary>
    private const double WorstRangeErrorMetres = 15;

    /// <summary>
    /// The antenna has moved when this many fixes in a row lie away from the mean, which one faulty range does not cause.
    /// </summary>
    private const int MovedFixes = 3;

    /// <summary>A site that is this far off turns the directions by about a twentieth of a degree.</summary>
    private const double WrongSiteMetres = 5000;

    /// <summary>An antenna that keeps moving is reported this often.</summary>
    private const double ReportPauseSeconds = 3600;

    private Ecef mean;
    private int fixes, fixesAway;
    private double meanDilution, reportDueSeconds;
    private bool warnedOfGiven;

    public Site? Site => given ?? (fixes > 0 ? Gps.Site.FromEcef(mean) : null);

    public void Add(PositionFix fix, double seconds)
    {
        Ecef place = fix.Site.ToEcef();
        double apart = (place - mean).Length;
        fixesAway = fixes > 0 && apart > WorstRangeErrorMetres * (fix.Dilution + meanDilution) ? fixesAway + 1 : 0;
        if (fixesAway == MovedFixes)
        {
            (fixes, fixesAway) = (0, 0);
            if (seconds >= reportDueSeconds)
            {
                reportDueSeconds = seconds + ReportPauseSeconds;
                raise(new AntennaMoved(apart, seconds, SiteGiven: given is not null));
            }
        }

        if (fixesAway == 0)
        {
            fixes = Math.Min(fixes + 1, MostFixes);
            mean += (place - mean) * (1.0 / fixes);
            meanDilution += (fix.Dilution - meanDilution) / fixes;
        }

        if (!warnedOfGiven && (given?.ToEcef() - mean)?.Length is double off and > WrongSiteMetres)
        {
            warnedOfGiven = true;
            raise(new SiteDisagrees(off, fix.Site));
        }
    }
}
