using System.Diagnostics;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>
/// Vertical TEC for the status, by the chain and the defaults of `codeless tec`. It keeps this run's last day, averaged to one sample a
/// minute, and analyses that on another thread so that the receiver never waits.
/// </summary>
/// <param name="intervalSeconds">The length of an epoch.</param>
/// <param name="publish">Takes each result, on that other thread.</param>
/// <param name="raise">Is told of a fault in the analysis.</param>
internal sealed class VerticalEstimator(double intervalSeconds, Action<VerticalTec> publish, Action<ReceiverEvent> raise)
{
    private const double SampleSeconds = 60;

    /// <summary>In a day every satellite passes, at all the elevations that it reaches.</summary>
    private const double KeptSeconds = 86_400;

    /// <summary>
    /// A satellite gives up to 700 samples a day. Only one that keeps losing lock has more, since each track has its own.
    /// </summary>
    private const int MostSamplesPerLink = 2000;

    /// <summary>The analysis may take this share of one core.</summary>
    private const double MostLoad = 0.05;

    /// <summary>The value overhead is given on each quarter hour.</summary>
    private const double RecentSeconds = 900;

    private readonly Dictionary<Link, (SampleSeries Series, int Track)> links = [];
    private readonly Stopwatch sinceStart = new();
    private Task<TimeSpan> analysis = Task.FromResult(TimeSpan.Zero);
    private GpsTime analysed;

    public void Add(IReadOnlyList<IRow> rows, Site? site, GpsTime time)
    {
        foreach (IRow row in rows)
        {
            if (row is { Id: { } satellite, AzimuthDegrees: { } azimuth, ElevationDegrees: { } elevation }
                && !row.Marks.HasFlag(RowMarks.Mirrored))
            {
                var link = new Link(satellite, row.Signals, row.Alignment);
                (SampleSeries series, int track) = links.GetValueOrDefault(link, (new SampleSeries(link), row.Track));
                var observation = new TecObservation(
                    link.Satellite, link.Pair, row.TecCode, row.DelaySigmaNs * link.Pair.TecuPerNs, row.TecPhase, row.TecPhaseSigma,
                    (track != row.Track ? ObservationConditions.LostLock : 0)
                    | (row.Marks.HasFlag(RowMarks.Crossing) ? ObservationConditions.Crossing : 0));
                if (!(time <= series.Latest))
                {
                    Sample sample = Sample.From(time, observation, intervalSeconds) with { Direction = ((float)azimuth, (float)elevation) };
                    series.Add(series.AllowingForFades(sample, row.Marks.HasFlag(RowMarks.Fade)), SampleSeconds);
                    links[link] = (series, row.Track);
                }
            }
        }

        if (Math.Abs(time - analysed) >= SampleSeconds && analysis.IsCompleted && sinceStart.Elapsed >= analysis.Result / MostLoad)
        {
            Start(rows, site, time);
        }
    }

    /// <summary>Analyses all that has been added, and waits for the result.</summary>
    internal void AnalyseNow(IReadOnlyList<IRow> rows, Site? site, GpsTime time)
    {
        analysis.Wait();
        Start(rows, site, time);
        analysis.Wait();
    }

    private static VerticalTec Analyse(Station station, GpsTime now)
    {
        var analysis = TecAnalysis.Run(station, new Orbits(), new TecSettings(), _ => { });
        VerticalPoint[] points =
        [
            .. SlantRow.All(analysis)
                .Where(row => now - row.Raw.Time < LoggerStatus.HistoryHours * 3600 && double.IsFinite(row.VerticalTec))
                .Select(row => new VerticalPoint(row.Raw.Time, row.Track.Satellite, row.VerticalTec, row.Sight.ElevationDegrees)),
        ];
        double hours = FitPoint.HoursCovered(FitPoint.From(analysis.Tracks, station.Site!.Value, analysis.Settings.Shell));
        string? missing = points is [.., var last] && now - last.Time < RecentSeconds ? null
            : now - station.End >= RecentSeconds ? "No satellite has been measured lately."
            : hours < BiasEstimator.SatelliteHours
                ? $"Estimating the biases takes {BiasEstimator.SatelliteHours} hours of rows, and this run has at most {hours:0.##}."
            : points.Length > 0 ? "The bands have a new alignment, whose receiver bias needs more rows."
            : "The rows so far do not determine the biases. They need more hours, or satellites at more elevations.";
        Overhead? overhead =
            analysis.Overhead.Where(each => Math.Abs(each.Time - now) < RecentSeconds).MinBy(each => Math.Abs(each.Time - now));
        return new VerticalTec(missing, points) { OverheadTecu = missing is null ? overhead?.Tec : null };
    }

    private void Start(IReadOnlyList<IRow> rows, Site? site, GpsTime time)
    {
        analysed = time;
        List<SampleSeries> copies = [];
        foreach ((Link link, (SampleSeries series, int track)) in links.OrderBy(pair => (pair.Key.Satellite, pair.Key.Alignment)))
        {
            // Samples from after now are from before a step back of the clock.
            Sample[] kept = [.. series.Samples.Where(sample => time - sample.Time is >= 0 and < KeptSeconds).TakeLast(MostSamplesPerLink)];
            links.Remove(link);
            if (kept.Length > 0)
            {
                links[link] = (Series(link, kept), track);
                copies.Add(Series(link, kept));
            }
        }

        if (site is null || copies.Count == 0)
        {
            publish(new VerticalTec(
                rows.Count == 0 ? "No satellite is being measured."
                : "The satellites' directions are not known yet. They need the orbits and the site: from the navigation message within "
                    + "a few minutes, or from nav and [site].",
                []));
            return;
        }

        sinceStart.Restart();
        analysis = Task.Run(() =>
        {
            long started = Stopwatch.GetTimestamp();
            try
            {
                publish(Analyse(new Station("", site, copies) { Codeless = true, IntervalSeconds = SampleSeconds }, time));
            }
            catch (Exception error)
            {
                raise(new StatusFailed("Vertical TEC", error));
                publish(new VerticalTec("Its analysis has failed. The warnings say why.", []));
            }

            return Stopwatch.GetElapsedTime(started);
        });
    }

    private static SampleSeries Series(Link link, Sample[] samples)
    {
        var series = new SampleSeries(link);
        Array.ForEach(samples, sample => series.Add(sample, 0));
        return series;
    }
}
