using CodelessSdr.Alignment;
using CodelessSdr.Dsp;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Open;

namespace CodelessSdr.Diagnostics;

/// <summary>What acquiring the second band alone shows of the strongest satellites on L1.</summary>
/// <param name="Tried">How many were looked for.</param>
/// <param name="SkewsNs">For each that was found, how much later its code is than on L1, to half a chip and modulo a millisecond.</param>
internal sealed record SecondBandProbe(int Tried, IReadOnlyList<double> SkewsNs)
{
    /// <summary>Older GPS satellites send no open signal on the second band, so one or two would not do.</summary>
    private const int MostSatellites = 6;

    /// <summary>Two periods of the longest code that is acquired.</summary>
    private const int DwellMilliseconds = 40;

    /// <summary>How far the second carrier may lie from where L1's puts it: 500 Hz between the LOs, and a margin.</summary>
    private const double LoReachHz = 600;

    /// <summary>A satellite of little Doppler is found in a mirrored band too, but hardly most of them.</summary>
    public bool IsPlain => 2 * SkewsNs.Count > Tried;

    /// <summary>The median skew, or null if nothing was found.</summary>
    public double? SkewNs => SkewsNs.Count > 0 ? SkewsNs.Order().ElementAt(SkewsNs.Count / 2) : null;

    /// <summary>Searches every code phase at the start of a source, so that no skew hides a signal.</summary>
    public static SecondBandProbe Look(ISampleSource source, IEnumerable<L1Sighting> satellites, CancellationToken stop)
    {
        double seconds = Math.Min((DwellMilliseconds + 1) * Signal.Millisecond, source.Info.Length!.Value / source.Info.RateHz);
        Snapshot snapshot = Snapshot.Of(source, seconds, decimation: 1);
        Planes onL1 = snapshot.Start(0, seconds);
        Planes onSecond = snapshot.Start(1, seconds);
        Dictionary<OpenSignal, Acquirer> acquirers = [];
        double? StartSeconds(Planes samples, OpenSignal signal, L1Sighting sighting, double reachHz)
        {
            Acquirer acquirer = acquirers.GetValueOrDefault(signal)
                ?? (acquirers[signal] = new Acquirer(signal, snapshot.RateHz, DwellMilliseconds));
            double hz = sighting.DopplerHz * signal.Band.PerL1;
            return acquirer.Suffice(samples.Length)
                && acquirer.Search(samples, [sighting.Satellite], hz - reachHz, hz + reachHz) is [var found]
                ? found.Start / snapshot.RateHz
                : null;
        }

        L1Sighting[] tried = [.. satellites.OrderByDescending(one => one.Cn0DbHz).Take(MostSatellites)];
        List<double> skewsNs = [];
        foreach (L1Sighting sighting in tried)
        {
            stop.ThrowIfCancellationRequested();
            OpenPair pair = source.Info.Plan.PairOf(sighting.Satellite);
            if (StartSeconds(onSecond, pair.Second, sighting, LoReachHz) is { } second
                && StartSeconds(onL1, pair.First, sighting, 0) is { } first)
            {
                skewsNs.Add(Math.IEEERemainder(second - first, Signal.Millisecond) * 1e9);
            }
        }

        return new SecondBandProbe(tried.Length, skewsNs);
    }
}
