using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Chain;

/// <summary>Adds to a warning of missing orbits or biases the file that has them for the run's date.</summary>
/// <param name="inputs">The run's inputs.</param>
/// <param name="window">The times of its results.</param>
internal sealed class ProductAdvice(TecInputs inputs, TimeWindow window)
{
    /// <summary>Products for other systems than GPS, and for its newer codes, were not published before this.</summary>
    private const int FirstMultiSystemYear = 2013;

    /// <summary>The IGS began to publish maps and biases in this year.</summary>
    private const int FirstBiasYear = 1998;

    private Station Station => inputs.Station;

    private DateOnly FirstDay => TimeWindow.DayOf(window.From > Station.Start ? window.From.Value : Station.Start);

    public ReceiverEvent AddTo(ReceiverEvent raised)
    {
        Message? advice = raised switch
        {
            DirectionsMissing => ForOrbits(),
            BiasesNotEstimated when inputs.Settings.Sources.Published.Count == 0 => ForBiases(allCodes: false),
            BiasesOutOfDate => ForBiases(allCodes: false),
            BiasesNotPublished or BiasOfOtherCodes { OfReceiver: false } => ForBiases(allCodes: true),
            _ => null,
        };
        return advice is null ? raised : new InputWarning($"{raised.Message} {advice}");
    }

    private static bool HasOtherSystems(IEnumerable<SampleSeries> all) => all.Any(series => series.Link.Satellite.System != GnssSystem.Gps);

    private Message? ForOrbits()
    {
        var lacking = Station.Series.Select(series => (Series: series, Since: FirstWithoutOrbit(series)))
            .Where(each => each.Since is not null).ToList();
        if (lacking.Count == 0)
        {
            return null;
        }

        DateOnly day = TimeWindow.DayOf(lacking.Min(each => each.Since!.Value));
        bool all = HasOtherSystems(lacking.Select(each => each.Series)) && day.Year >= FirstMultiSystemYear;
        string address = all ? ProductArchive.AllOrbits(day) : ProductArchive.GpsOrbits(day);
        return $"The orbits of {day:yyyy-MM-dd} are in {address} (with {ProductArchive.Login}).";
    }

    private GpsTime? FirstWithoutOrbit(SampleSeries series) =>
        series.Samples.Select(sample => (GpsTime?)sample.Time)
            .FirstOrDefault(time => inputs.Orbits.Path(series.Link.Satellite, time!.Value) is null);

    private Message? ForBiases(bool allCodes)
    {
        DateOnly day = FirstDay;
        bool onL5 = Station.Series.Any(series => series.Link.Pair.Second.Hz == FrequencyBand.L5.Hz);
        bool all = (allCodes || onL5 || HasOtherSystems(Station.Series)) && day.Year >= FirstMultiSystemYear;
        if (day.Year < FirstBiasYear || (allCodes && !all))
        {
            return null;
        }

        string address = all ? ProductArchive.AllBiases(day) : ProductArchive.GpsBiases(day);
        return $"The biases of {day:yyyy-MM-dd} are in {address} (with {ProductArchive.Login}).";
    }
}
