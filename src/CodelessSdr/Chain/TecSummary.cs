using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Chain;

/// <summary>An analysis in a few figures and words, the same on the terminal, in the report and in run.json.</summary>
internal sealed record TecSummary(TecAnalysis Analysis, TecInputs Inputs, TecRequest Request)
{
    public TecSettings Settings => Analysis.Settings;

    /// <summary>The usual TEC overhead at each time of day, which only a long run knows.</summary>
    public QuietDays Quiet { get; } = new(Analysis.Overhead);

    public IEnumerable<(string Name, string Value)> Facts
    {
        get
        {
            Track[] tracks = Analysis.Tracks;
            yield return ("Station", $"{Analysis.Station.Id}, {Pairs}");
            if (tracks.Length > 0)
            {
                (DateTime start, DateTime end) = (tracks[0].Start.Calendar, tracks.Max(track => track.End).Calendar);
                yield return ("GPS time", $"{start:yyyy-MM-dd HH:mm} to {end:yyyy-MM-dd HH:mm}");
            }

            yield return ("Rows", IntervalSeconds > 0 ? $"{Rows}, one per {IntervalSeconds} s" : $"{Rows}");
            yield return ("Arcs", $"{tracks.Length} from {Satellites} satellites, {Slips} slips repaired");
            if (Analysis.ReceiverBias is { SigmaNs: >= 0 } receiver)
            {
                yield return ("Receiver bias", $"{receiver.Ns:F2} ± {receiver.SigmaNs:F2} ns");
            }

            if (Analysis.Station.Paths.DistinctBy(path => path.Alignment).Count() is > 1 and var alignments)
            {
                yield return ("Alignments", $"{alignments}, each with its own receiver bias in biases.csv");
            }

            if (Analysis.Overhead.Count > 0)
            {
                yield return (
                    "Overhead TEC", $"{Analysis.Overhead.Min(each => each.Tec):F1} to {Analysis.Overhead.Max(each => each.Tec):F1} TECU");
            }

            foreach ((string name, double? rms) in
                new[] { ("Against Klobuchar", Against(Analysis.KlobucharOverhead)), ("Against IONEX", Against(Ionex)) })
            {
                if (rms is not null)
                {
                    yield return (name, $"{rms:F1} TECU RMS");
                }
            }
        }
    }

    /// <summary>Which biases are out of tec and vtec, and where they came from.</summary>
    public string BiasStatement => Applied.Count == 0
        ? "none removed, so tec and vtec are empty"
        : string.Join("; ", Applied.Select(bias => $"{bias.Kind}: {bias.Source}"));

    private double IntervalSeconds => Analysis.Station.IntervalSeconds;

    private string Systems => string.Concat(Analysis.Station.Series.Select(series => (char)series.Link.Satellite.System).Distinct());

    private string Pairs => Analysis.Station.Pair is null ? "L1 only" : string.Join(", ", Analysis.Station.Paths
        .Select(path => (Systems == "G" ? "" : $"{(char)path.System} ") + Analysis.Station.NameOf(path.Pair)).Distinct());

    private int Rows => Analysis.Tracks.Sum(track => track.Kept.Length);

    private int Satellites => Analysis.Tracks.DistinctBy(track => track.Satellite).Count();

    private int Slips => Analysis.Tracks.Sum(track => track.Arc.Slips.Count(track.Kept.Contains));

    /// <summary>run.json counts a delay as L2 minus L1, which is minus the DCB.</summary>
    private List<AppliedBias> Applied => Analysis is { ReceiverBias: { } receiver, Biases.Satellites.Count: > 0 }
        ?
        [
            new(AppliedBias.Receiver, receiver.Source, Rounded(-receiver.Ns), Rounded(receiver.SigmaNs)),
            new(AppliedBias.Satellites, string.Join(", ", Analysis.Biases.Satellites.Values.Select(bias => bias.Source).Distinct())),
        ]
        : [];

    /// <summary>Runs the chain on files that must all be of one station.</summary>
    public static TecSummary Of(IReadOnlyList<string> observations, TecRequest request) =>
        new TecPlan(observations, request).Whole().Run(request.Warn);

    public double Ionex(GpsTime time) => Analysis.Station.Site is { } site ? Inputs.Maps.Above(site, time) : double.NaN;

    public void Fill(RunRecord record)
    {
        record.Site = Analysis.Station.Site;
        record.BiasesApplied.AddRange([.. Inputs.AppliedBefore, .. Applied]);
        record.Settings["from_gps_time"] = Request.From?.ToString();
        record.Settings["until_gps_time"] = Request.Until?.ToString();
        record.Settings["station"] = Analysis.Station.Name;
        record.Settings["pair"] = Analysis.Station.Pair;
        record.Settings["systems"] = Systems;
        record.Settings["method"] = BiasEstimator.Name(Settings.Method);
        record.Settings["mask_deg"] = Settings.MaskDegrees;
        record.Settings["shell_km"] = Settings.Shell.HeightKm;
        record.Settings["mapping"] = Settings.Shell.Mapping.ToString().ToLowerInvariant();
        record.Settings["interval_s"] = IntervalSeconds > 0 ? IntervalSeconds : null;
        record.Settings["shortest_period_min"] = Settings.Periods.ShortestMinutes;
        record.Settings["longest_period_min"] = Settings.Periods.LongestMinutes;
        record.Results["rows"] = Rows;
        record.Results["satellites"] = Satellites;
        record.Results["arcs"] = Analysis.Tracks.Length;
        record.Results["slips_repaired"] = Slips;
        record.Results["receiver_dcb_ns"] = Rounded(Analysis.ReceiverBias?.Ns ?? double.NaN);
        record.Results["receiver_dcb_sigma_ns"] = Rounded(Analysis.ReceiverBias?.SigmaNs ?? double.NaN);
        record.Results["least_vtec"] = Rounded(Analysis.Overhead.Select(each => each.Tec).DefaultIfEmpty(double.NaN).Min());
        record.Results["most_vtec"] = Rounded(Analysis.Overhead.Select(each => each.Tec).DefaultIfEmpty(double.NaN).Max());
        record.Results["klobuchar_rms_tecu"] = Against(Analysis.KlobucharOverhead);
        record.Results["ionex_rms_tecu"] = Against(Ionex);
    }

    private static double? Rounded(double value) => double.IsFinite(value) ? Math.Round(value, 3) : null;

    /// <summary>The RMS of overhead TEC minus a model's, where both are known.</summary>
    private double? Against(Func<GpsTime, double> model) => Rounded(Math.Sqrt(
        Analysis.Overhead.Select(each => each.Tec - model(each.Time)).Where(double.IsFinite)
            .DefaultIfEmpty(double.NaN).Average(miss => miss * miss)));
}
