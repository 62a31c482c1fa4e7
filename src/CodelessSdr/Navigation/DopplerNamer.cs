using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Navigation;

/// <summary>A track's Doppler on L1, and its rate over some span, which is zero if there is no rate yet.</summary>
internal readonly record struct DopplerSighting(SatelliteId? Satellite, double Hz, double HzPerSecond, double SpanSeconds);

/// <summary>
/// Names satellites with no code, by matching the tracks' Dopplers and rates to the orbits. The clock adds one unknown offset to all of
/// them, so it takes several tracks to agree on it; where it is ambiguous there is no name.
/// </summary>
internal sealed class DopplerNamer
{
    /// <summary>Allows for a site some kilometres off and a time a few seconds off.</summary>
    private const double ToleranceHz = 2.5, TimeErrorSeconds = 3;

    /// <summary>Allows for an OCXO's drift in Hz/s, and for the noise of the Dopplers that a rate is made from.</summary>
    private const double RateTolerance = 0.03, RateNoiseHz = 0.5;

    /// <summary>Refraction and a raised antenna can show a satellite this far down.</summary>
    private const double LowestDegrees = -2;

    /// <summary>So many tracks must agree on the clock's offset. Rates measured over a few seconds are worth one more track.</summary>
    private const int LeastTracks = 4, RateSpanSeconds = 3;

    /// <summary>Most tracks must match, or the time or the site is wrong and the matches are chance.</summary>
    private const double LeastMatchedShare = 0.6;

    /// <summary>An offset this far from the best is a rival to it, and the best must lead every rival by so many tracks.</summary>
    private const double RivalHz = 4 * ToleranceHz, LeastLead = 2;

    /// <summary>
    /// A disciplined clock has no offset, and any clock keeps the one that it had. Agreeing with that counts as one more track.
    /// </summary>
    private double expectedOffsetHz;

    /// <summary>The Doppler and its rate that a satellite has at a site, or null if it is below the horizon.</summary>
    public static DopplerSighting? Predict(Ephemeris orbit, Site site, GpsTime time)
    {
        double Cycles(double seconds)
        {
            (Ecef sight, double clock) = orbit.SeenFrom(site.ToEcef(), time - orbit.Toe + seconds);
            return (clock - sight.Length / Signal.SpeedOfLight) * Signal.L1Hz;
        }

        if (site.Look(orbit.At(time - orbit.Toe).Position - site.ToEcef()).ElevationDegrees < LowestDegrees)
        {
            return null;
        }

        double before = Cycles(-1), after = Cycles(1);
        return new DopplerSighting(orbit.Satellite, (after - before) / 2, after - 2 * Cycles(0) + before, 0);
    }

    /// <summary>The satellite of each track, or null.</summary>
    public SatelliteId?[] Name(IReadOnlyList<DopplerSighting> tracks, IReadOnlyList<DopplerSighting> sky)
    {
        int Matched(double offsetHz) => tracks.Count(track => sky.Any(satellite => Matches(track, satellite, offsetHz, 1)));
        int Score(double offsetHz) => Matched(offsetHz) + (Math.Abs(offsetHz - expectedOffsetHz) < ToleranceHz ? 1 : 0);

        (double Hz, int Score)[] offsets =
        [
            .. from track in tracks
               from satellite in sky
               let hz = track.Hz - satellite.Hz
               where Matches(track, satellite, hz, 1)
               let agreeing = Score(hz)
               orderby agreeing descending
               select (hz, agreeing),
        ];
        int needed = tracks.Any(track => track.SpanSeconds >= RateSpanSeconds) ? LeastTracks - 1 : LeastTracks;
        if (offsets is not [var (best, score), ..] || score < needed || Matched(best) < LeastMatchedShare * tracks.Count
            || offsets.Any(other => Math.Abs(other.Hz - best) > RivalHz && other.Score > score - LeastLead))
        {
            return new SatelliteId?[tracks.Count];
        }

        expectedOffsetHz = best;
        return [.. tracks.Select(Sole)];

        // A name needs one satellite for the track and one track for the satellite, even at twice the tolerance.
        SatelliteId? Sole(DopplerSighting track) =>
            sky.Where(satellite => Matches(track, satellite, best, 2)).ToArray() is [var only] && Matches(track, only, best, 1)
                && tracks.Count(other => other.Satellite == only.Satellite || Matches(other, only, best, 2)) == 1
                ? only.Satellite
                : null;
    }

    private static bool Matches(DopplerSighting track, DopplerSighting satellite, double offsetHz, double slack) =>
        (track.Satellite is null || track.Satellite == satellite.Satellite)
        && Math.Abs(track.Hz - offsetHz - satellite.Hz) < slack * (ToleranceHz + TimeErrorSeconds * Math.Abs(satellite.HzPerSecond))
        && (track.SpanSeconds == 0
            || Math.Abs(track.HzPerSecond - satellite.HzPerSecond) < slack * (RateTolerance + RateNoiseHz / track.SpanSeconds));
}
