using System.Text.Json.Nodes;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Cli.Processing;

/// <summary>The report.html of a receiver's run: the results first, then the evidence for them.</summary>
/// <param name="run">The inputs, the settings, the biases and the warnings.</param>
/// <param name="history">The tracks.</param>
/// <param name="plan">The bands and their signals.</param>
/// <param name="receiver">The receiver, after its run.</param>
/// <param name="truth">The truth, where the sky was simulated.</param>
internal sealed class RunReport(RunRecord run, RunHistory history, BandPlan plan, CodelessReceiver receiver, ITruth? truth)
{
    /// <summary>The tracks that get charts of their own.</summary>
    private const int MostCharted = 12;

    private readonly TrackList pCode = history.PCode;
    private readonly TrackCharts charts = new(history, truth is null ? null : truth.Tecu);
    private readonly IReadOnlyList<TrackSummary> summaries = receiver.Tracks;
    private readonly List<TrackHistory> longest = history.PCode.Longest(MostCharted);

    /// <summary>Which biases are out of the results and which are still in, in a sentence or two.</summary>
    public static string Biases(RunRecord run, BandPlan plan) =>
        run.BiasesApplied.Find(bias => bias.Kind == AppliedBias.Receiver) is { } measured
        ? $"The receiver's bias of {measured.DelayNs:F3} ± {measured.SigmaNs:F3} ns is removed, by {measured.Source}. "
            + "A real satellite's own bias, up to ±30 TECU, is not; `codeless tec` removes it."
        : (run.BiasesApplied is [var stated]
                ? $"Only the stated {plan.Second} delay of {stated.DelayNs} ns is removed. "
                : "No bias is removed. ")
            + $"TEC includes the receiver's differential delay ({plan.Pairs[0].Signals.TecuPerNs:F2} TECU per ns) "
            + "and each satellite's (up to ±30 TECU). "
            + "`codeless calibrate` measures the first, and `codeless tec` removes both.";

    public HtmlPage Page(SourceInfo source)
    {
        var page = new HtmlPage(truth is null ? "Ionospheric TEC" : "Ionospheric TEC, simulated", string.Join(" and ", run.Inputs));
        GpsTime? start = history.LastEpoch?.GpsTime - history.LastEpoch?.TimeSeconds ?? source.Start;
        string recording = string.Join(" and ", run.Inputs.Select(input => Path.GetFileName(Path.TrimEndingDirectorySeparator(input))));
        page.Provenance = new Provenance(truth is null ? recording : "Simulation") { First = start?.Calendar };
        page.Facts(
            ("Start, GPS time", start?.Calendar.ToString("yyyy-MM-dd HH:mm:ss", null) ?? "unknown"),
            ("Recording", source.Length is { } length ? $"{length / source.RateHz:0.##} s" : "a stream"),
            ("Rate", $"2 × {source.RateHz / 1e6:G6} MS/s"),
            ("Bands", $"L1 and {plan.Second}"),
            ("Mode", $"{run.Settings["mode"]}"),
            ("Tracks", TrackCounts()),
            ("Rows fixed", plan.HasPCode ? $"{history.FixedRowCount} of {pCode.RowCount}" : ""),
            ($"P(Y) against {plan.Name}", AgreementText.Overall(receiver.Agreements)));
        page.Warnings(run.Warnings);
        if (truth is null && history.RowCount > 0)
        {
            page.Note(Biases(run, plan));
        }

        if (pCode.RowCount > 0)
        {
            AddTec(page.Heading("Slant TEC"), pCode.Kept, "Slant TEC (TECU)");
            if (truth is not null)
            {
                page.Table(truth.Comparison(history)).Paragraph(truth.Biases);
                page.Heading("The techniques side by side").Table(truth.Techniques()).Paragraph(ITruth.TechniquesLegend).Heading("Tracks");
            }

            AddList(page, pCode, OutputTable.PCodeFile, track => SummaryOf(track)?.End?.Describe() ?? "");
        }

        AddOpenSignals(page);
        AddScintillation(page);
        if (history.Tracks.Any(track => track.Last.ElevationDegrees is not null))
        {
            page.Heading("Sky").Figure("Where the satellites were. A dot marks the end of each track.", charts.Sky());
        }

        AddMultipath(page);
        if (pCode.RowCount > 0)
        {
            AddStates(page);
            AddTracks(page);
        }

        AddSignals(page);
        var settings = new Table("Setting", "Value");
        foreach ((string name, JsonNode? value) in run.Settings.Where(setting => setting.Value is not null))
        {
            settings.Add(name, value!.ToString());
        }

        return page.Heading("Settings").Table(settings);
    }

    private string TrackCounts() =>
        history.Open.TrackCount == 0 || !plan.HasPCode ? $"{pCode.TrackCount + history.Open.TrackCount}"
        : $"{pCode.TrackCount} of P(Y), {history.Open.TrackCount} of {plan.Name}";

    private void AddTec(HtmlPage page, IReadOnlyList<TrackHistory> tracks, string title)
    {
        if (tracks.All(track => track.Count == 1))
        {
            page.Figure("Each track has a single epoch. The bars are one sigma.", charts.Snapshot(tracks, title));
            return;
        }

        page.Figure(
            "The best TEC at each moment, from the data up to then. The band is one sigma; it narrows as a track grows."
                + (tracks[0].First.Alignment == tracks[^1].Last.Alignment ? "" : " The receiver's bias differs between alignments."),
            charts.Overview(tracks, title));
    }

    private void AddList(HtmlPage page, TrackList tracks, string file, Func<TrackHistory, string> end)
    {
        page.Table(history.Summary(tracks.Kept, end));
        if (tracks.TrackCount > tracks.Kept.Count)
        {
            page.Paragraph($"These are the {tracks.Kept.Count} longest of {tracks.TrackCount} tracks. {file} has them all.");
        }
    }

    private void AddOpenSignals(HtmlPage page)
    {
        if (history.Open.RowCount > 0)
        {
            page.Heading(plan.Name);
            if (plan.HasPCode)
            {
                page.Paragraph($"{plan.Name} against L1 C/A. These codes have other biases than P(Y), so the levels may differ.");
            }

            AddTec(page, history.Open.Kept, $"Slant TEC from {plan.Name} (TECU)");
            AddList(page, history.Open, OutputTable.FileOf(plan), _ => "");
        }

        if (AgreementText.Table(receiver.Agreements, plan) is { Rows.Count: > 0 } table)
        {
            page.Heading($"P(Y) against {plan.Name}").Paragraph(
                "The two phase TECs of a satellite should differ by a constant. Their scatter about it measures this run's quality, "
                + "with no truth needed. It should be near what the sigmas predict. The carriers on L2 should be a quarter cycle apart.");
            if (history.Open.Kept.Any(track => track.Count > 1))
            {
                page.Figure("The difference in phase TEC, about its mean in each arc.", charts.Agreement(plan));
            }

            page.Table(table);
        }
    }

    private void AddScintillation(HtmlPage page)
    {
        Chart[] indices = [.. ScintillationCharts.Of(plan).Select(index => charts.Index(index.Title, index.Value)).OfType<Chart>()];
        if (indices.Length > 0)
        {
            page.Heading("Scintillation").Figure(ScintillationCharts.Caption, indices);
        }
    }

    private void AddMultipath(HtmlPage page)
    {
        Chart[] skies =
        [
            .. history.PCodeMultipath.Charts("Multipath on P(Y) (TECU)"),
            .. history.OpenMultipath.Charts($"Multipath on {plan.Name} (TECU)"),
        ];
        if (skies.Length > 0)
        {
            page.Heading("Multipath").Figure(MultipathSky.Caption, skies);
        }
    }

    private void AddStates(HtmlPage page)
    {
        string? Why(TrackHistory track) =>
            track.Last.Fix is null ? SummaryOf(track)?.HeldAtFloat : $"Fixed at {track.FirstFix!.Value.After.TimeSeconds:0.###} s.";
        string Names(int[] numbers) =>
            numbers is [var one] ? $"Track {one}"
            : numbers.Length == pCode.TrackCount ? "Every track" : $"Tracks {string.Join(", ", numbers)}";

        page.Heading("Float or fixed").Paragraph(
            "A float track takes its level from the mean of its code TEC. A fixed track has its whole cycles resolved, "
            + "so its level is as precise as its phase.");
        page.List(pCode.Kept
            .GroupBy(Why, track => track.First.Track)
            .Where(group => group.Key is not null)
            .Select(group => $"{Names([.. group])}: {group.Key}"));
        foreach (TrackHistory track in longest.Where(track => track.FirstFix?.Before is not null))
        {
            page.Figure("The scale is logarithmic.", charts.Fixing(track));
        }
    }

    private void AddTracks(HtmlPage page)
    {
        List<TrackHistory> charted = longest.FindAll(track => track.Count > 1);
        if (charted.Count > 0)
        {
            page.Heading(pCode.TrackCount > MostCharted ? "The longest tracks" : "Each track")
                .Paragraph(
                    "First, code TEC (GTR-2) from the delay between the bands: absolute, and noisy. Then phase TEC (GTR-3) "
                    + "from the two carriers: precise, but known only up to a constant. Levelling joins the two.")
                .Figure("", charted.SelectMany(track => new[] { charts.Level(track), charts.Change(track) }));
        }
    }

    private void AddSignals(HtmlPage page)
    {
        if (receiver.SumSpectrum is not null || pCode.RowCount > 0)
        {
            page.Heading("Signals");
        }

        if (receiver.SumSpectrum is { } sum && receiver.DifferenceSpectrum is { } difference)
        {
            page.Figure(
                "The two products of L1 and L2 during the first search. A satellite makes a line in each, at 1.779 and 0.221 times "
                    + "its L1 Doppler; dots mark those of the first tracks. A strong line with no partner is interference.",
                charts.Spectrum(sum, "Sum tone, L1 × L2", Signal.SumHz),
                charts.Spectrum(difference, "Difference tone, L1 × conj(L2)", Signal.DifferenceHz));
        }

        if (pCode.RowCount > 0)
        {
            Chart lags = charts.Lags(longest.Where(track => SummaryOf(track) is not null).Select(track => (track, SummaryOf(track)!)));
            page.Figure(
                "Each track in its colour above."
                    + (lags.IsEmpty ? "" : " The peak lies at the delay between the bands, 0.35 ns for each TECU."),
                lags.IsEmpty ? [charts.Strength()] : [lags, charts.Strength()]);
        }
    }

    private TrackSummary? SummaryOf(TrackHistory track) => summaries.FirstOrDefault(summary => summary.Track == track.First.Track);
}

/// <summary>What is known of a simulated sky. Only reports see it, never the receiver.</summary>
internal interface ITruth
{
    const string TechniquesLegend = "RMS errors in one epoch against the truth, in TECU, from the same samples.";

    /// <summary>What to say of biases, in place of what is said of a real sky.</summary>
    string Biases { get; }

    /// <summary>The true slant TEC for a row, or null if no satellite matches it.</summary>
    double? Tecu(IRow row);

    /// <summary>Measured against true TEC.</summary>
    Table Comparison(RunHistory history);

    /// <summary>Scores every channel of an epoch, including those that gave no row.</summary>
    void Add(Epoch epoch);

    /// <summary>Each technique's errors on each satellite.</summary>
    Table Techniques();
}
