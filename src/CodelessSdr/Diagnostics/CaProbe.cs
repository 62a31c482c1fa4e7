using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Diagnostics;

/// <summary>A C/A signal at the start of a source.</summary>
/// <param name="Prn">The satellite.</param>
/// <param name="DopplerHz">The mean Doppler shift.</param>
/// <param name="CodeStartSeconds">When a code period starts, from the first sample and modulo a millisecond.</param>
/// <param name="Cn0DbHz">Its strength.</param>
internal sealed record CaSighting(int Prn, double DopplerHz, double CodeStartSeconds, double Cn0DbHz);

/// <summary>A short look at the C/A signals in a source's first band.</summary>
internal static class CaProbe
{
    /// <summary>
    /// The satellites in order, and whether their codes drift against their carriers, which takes about half a second to show.
    /// </summary>
    public static (List<CaSighting> Satellites, bool Mirrored) Look(
        ISampleSource source, double seconds = 1, CancellationToken stop = default)
    {
        SampleCorrelator.CheckRate(source.Info);
        var correlator = new SampleCorrelator(source);
        correlator.Configure(new FrameRequest(LagWindow.Around(source.Info.RateHz, 0), Mode: ReceiverMode.Aided));
        List<(double Seconds, MasterMeasurement Value)> measured = [];
        bool mirrored = false;
        foreach (Frame frame in correlator.Frames(stop).TakeWhile(frame => frame.Seconds < seconds))
        {
            measured.AddRange(frame.Master.Measurements.Select(ca => (frame.Seconds, ca)));
            mirrored |= frame.Master.Mirrored;
            frame.Dispose();
        }

        return ([.. measured.GroupBy(pair => pair.Value.Satellite.Prn).OrderBy(satellite => satellite.Key).Select(Summarise)], mirrored);
    }

    private static CaSighting Summarise(IGrouping<int, (double Seconds, MasterMeasurement Value)> satellite)
    {
        (double seconds, MasterMeasurement first) = satellite.First();
        double hz = satellite.Average(pair => pair.Value.Carrier.Hz);
        double start = IntegerResolver.Wrap(
            seconds * (1 + hz / Signal.L1Hz) - first.Milliseconds * CaCode.PeriodSeconds, CaCode.PeriodSeconds);
        return new CaSighting(satellite.Key, hz, start, 10 * Math.Log10(satellite.Average(pair => pair.Value.Cn0Hz)));
    }
}
