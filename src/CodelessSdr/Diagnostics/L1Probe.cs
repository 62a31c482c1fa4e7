using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Diagnostics;

/// <summary>An open signal on L1 at the start of a source.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="DopplerHz">The mean Doppler shift.</param>
/// <param name="CodeStartSeconds">When a code period starts, from the first sample and modulo a millisecond.</param>
/// <param name="Cn0DbHz">Its strength.</param>
internal sealed record L1Sighting(SatelliteId Satellite, double DopplerHz, double CodeStartSeconds, double Cn0DbHz);

/// <summary>A short look at the open signals in a source's first band.</summary>
internal static class L1Probe
{
    /// <summary>
    /// The satellites in order, and whether their codes drift against their carriers, which takes about half a second to show.
    /// GPS alone is searched many times faster than all systems.
    /// </summary>
    public static (List<L1Sighting> Satellites, bool Mirrored) Look(
        ISampleSource source, double seconds = 1, bool allSystems = false, CancellationToken stop = default)
    {
        SampleCorrelator.CheckRate(source.Info);
        var correlator = new SampleCorrelator(source);
        ReceiverMode mode = allSystems ? ReceiverMode.Auto : ReceiverMode.Aided;
        correlator.Configure(new FrameRequest(LagWindow.Around(source.Info.RateHz, 0), Mode: mode));
        List<(double Seconds, MasterMeasurement Value)> measured = [];
        bool mirrored = false;
        foreach (Frame frame in correlator.Frames(stop).TakeWhile(frame => frame.Seconds < seconds))
        {
            measured.AddRange(frame.Master.Measurements.Select(one => (frame.Seconds, one)));
            mirrored |= frame.Master.Mirrored;
            frame.Dispose();
        }

        return ([.. measured.GroupBy(pair => pair.Value.Satellite).OrderBy(satellite => satellite.Key).Select(Summarise)], mirrored);
    }

    private static L1Sighting Summarise(IGrouping<SatelliteId, (double Seconds, MasterMeasurement Value)> satellite)
    {
        (double seconds, MasterMeasurement first) = satellite.First();
        double hz = satellite.Average(pair => pair.Value.Carrier.Hz);
        double start = IntegerResolver.Wrap(
            seconds * (1 + hz / Signal.L1Hz) - first.Milliseconds * CaCode.PeriodSeconds, CaCode.PeriodSeconds);
        return new L1Sighting(satellite.Key, hz, start, 10 * Math.Log10(satellite.Average(pair => pair.Value.Cn0Hz)));
    }
}
