using CodelessSdr.Cli.Reports;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Cli.Processing;

/// <summary>The charts of a receiver's run. A satellite keeps one colour through all its tracks and all the charts.</summary>
/// <param name="history">The tracks.</param>
/// <param name="truth">The true TEC of a row, where the sky was simulated.</param>
internal sealed class TrackCharts(RunHistory history, Func<IRow, double?>? truth)
{
    private const string Time = "Time from the first sample (s)";
    private const string Levelled = "Levelled ± 1σ";
    private const string Phase = "Phase ± 1σ";

    private readonly IReadOnlyList<TrackHistory> tracks = history.PCode.Kept;
    private readonly List<string> labels = [.. history.Tracks.Select(track => track.Label).Distinct()];

    /// <summary>The best TEC of some tracks, with its error band, and a line where each new alignment begins.</summary>
    public Chart Overview(IReadOnlyList<TrackHistory> drawn, string title)
    {
        var chart = new Chart(Time, title) { Height = 400 };
        foreach (TrackHistory track in drawn)
        {
            chart.Band(Sigma(track), Colour(track), track.Label).Line(track.Series(row => row.Tec), Colour(track), track.Label, width: 2);
        }

        foreach (TrackHistory track in truth is null ? [] : drawn)
        {
            chart.Line(track.Series(truth!), Chart.Ink, "Truth", dashed: true, width: 1);
        }

        IEnumerable<IRow> rows = drawn.SelectMany(track => track.Rows).OrderBy(row => row.TimeSeconds);
        foreach (IRow first in rows.DistinctBy(row => row.Alignment).Skip(1))
        {
            chart.Boundary(first.TimeSeconds, $"Alignment {first.Alignment}");
        }

        return chart.WithoutHover("Truth");
    }

    /// <summary>P(Y)'s phase TEC less the open signals', which should be flat.</summary>
    public Chart Agreement(BandPlan plan)
    {
        var chart = new Chart(Time, $"P(Y) less {plan.Name} (TECU)") { Height = 300 };
        foreach (TrackHistory track in history.Open.Kept)
        {
            foreach ((double X, double Y)[] arc in track.Differences())
            {
                chart.Line(arc, Colour(track), track.Label, width: 1.2);
            }
        }

        return chart;
    }

    /// <summary>A scintillation index of every track that has it, or null if none has.</summary>
    public Chart? Index(string title, Func<IRow, double?> value)
    {
        var chart = new Chart(Time, title) { Width = Chart.HalfWidth, Height = 280 };
        foreach (TrackHistory track in history.Tracks)
        {
            chart.Line(track.Series(value), Colour(track), track.Label);
        }

        return chart.IsEmpty ? null : chart.FromZero(ScintillationCharts.Weak);
    }

    /// <summary>The TEC of tracks that have one row each, side by side with their error bars.</summary>
    public Chart Snapshot(IReadOnlyList<TrackHistory> drawn, string title)
    {
        var chart = new Chart("L1 Doppler (Hz)", title);
        foreach (TrackHistory track in drawn)
        {
            IRow row = track.Last;
            chart.Line([(row.DopplerL1Hz, row.Tec - row.TecSigma), (row.DopplerL1Hz, row.Tec + row.TecSigma)], Colour(track), track.Label)
                .Points([(row.DopplerL1Hz, row.Tec)], Colour(track), track.Label, radius: 4);
        }

        return chart.XRange(drawn.Min(track => track.Last.DopplerL1Hz) - 300, drawn.Max(track => track.Last.DopplerL1Hz) + 300);
    }

    /// <summary>How one track's level is found: code TEC, and the best TEC as it settles.</summary>
    public Chart Level(TrackHistory track)
    {
        Chart chart = Half(Time, "Slant TEC (TECU)", $"{track.Name}: level")
            .Points(track.Series(row => row.TecCode), Chart.Grey, "Code")
            .Band(Sigma(track), Colour(track), Levelled)
            .Line(track.Series(row => row.Tec), Colour(track), Levelled, width: 2);
        return truth is null ? chart : chart.Line(track.Series(truth), Chart.Ink, "Truth", dashed: true, width: 1);
    }

    /// <summary>How one track's TEC changes, which the phase alone shows.</summary>
    public Chart Change(TrackHistory track)
    {
        (double X, double Y)[] phase = TrackHistory.AboutMean(track.Series(row => row.TecPhase));
        Chart chart = Half(Time, "About the mean (TECU)", $"{track.Name}: change")
            .Band(phase.Zip(track.Rows, (at, row) => (at.X, at.Y - row.TecPhaseSigma, at.Y + row.TecPhaseSigma)), Colour(track), Phase)
            .Line(phase, Colour(track), Phase, width: 2);
        return truth is null ? chart
            : chart.Line(TrackHistory.AboutMean(track.Series(truth)), Chart.Ink, "Truth", dashed: true, width: 1);
    }

    /// <summary>The step in one track's error when its integers are fixed.</summary>
    public Chart Fixing(TrackHistory track)
    {
        double? Error(IRow row) => truth is null ? row.TecSigma : Math.Abs(row.Tec - truth(row) ?? double.NaN);
        Chart chart = new Chart(Time, "Error in TEC (TECU)", logarithmicY: true) { Title = $"{track.Name}: from float to fixed" }
            .Line(track.Series(row => row.TecSigma), Colour(track), "Stated sigma", width: 2);
        foreach ((bool isFixed, int colour, string state) in new[] { (false, 1, "float"), (true, 2, "fixed") })
        {
            chart.Points(
                track.Series(row => row.Fix is not null == isFixed ? Error(row) : null),
                colour, truth is null ? state : $"True error, {state}", radius: 4);
        }

        return chart;
    }

    /// <summary>One product's spectrum over the Dopplers that matter, with a dot on the line of each track.</summary>
    public Chart Spectrum(ToneSpectrum spectrum, string title, double toneHz)
    {
        List<TrackHistory> earliest = [.. tracks.Where(track => track.First.TimeSeconds == tracks[0].First.TimeSeconds)];
        double scale = toneHz / Signal.L1Hz / 1000;
        double reach = scale * (earliest.Max(track => (double?)Math.Abs(track.First.DopplerL1Hz)) + 4000) ?? double.PositiveInfinity;
        (double X, double Y)[] bins =
            [.. spectrum.Hz.Zip(spectrum.SnrDb, (hz, db) => (X: hz / 1000, db)).Where(bin => Math.Abs(bin.X) < reach)];
        Chart chart = Half("Frequency (kHz)", "Over the noise (dB)", title).Line(bins, Chart.Grey, width: 1);
        foreach (TrackHistory track in earliest)
        {
            IEnumerable<(double X, double Y)> nearest = bins.OrderBy(bin => Math.Abs(bin.X - scale * track.First.DopplerL1Hz)).Take(2);
            chart.Points(nearest.OrderBy(bin => bin.Y).TakeLast(1), Colour(track), track.Label, radius: 4);
        }

        return chart.OutOfLegend();
    }

    public Chart Lags(IEnumerable<(TrackHistory Track, TrackSummary Summary)> peaks)
    {
        Chart chart = Half("Lag, L2 later (ns)", "Relative amplitude", "Amplitude against lag");
        foreach ((TrackHistory track, TrackSummary summary) in peaks)
        {
            (double, double)[] peak = [.. summary.LagsNs.Zip(summary.Amplitudes)];
            chart.Line(peak, Colour(track), track.Label).Points(peak, Colour(track), track.Label);
        }

        return chart.OutOfLegend();
    }

    public Chart Strength() => tracks.Aggregate(
        Half(Time, "C/N0 (dB-Hz)", "Strength of P(Y), L1 × L2"),
        (chart, track) => chart.Line(track.Series(row => row.Cn0DbHz), Colour(track), track.Label)).OutOfLegend();

    public Chart Sky()
    {
        Chart chart = Chart.Sky();
        foreach (TrackHistory track in history.Tracks)
        {
            (double, double)[] path = [.. track.Rows.Where(row => row.ElevationDegrees is not null)
                .Select(row => (row.AzimuthDegrees!.Value, row.ElevationDegrees!.Value))];
            chart.Line(path, Colour(track), track.Label, width: 2)
                .Points(path.TakeLast(1), Colour(track), track.Label, radius: 5);
        }

        return chart;
    }

    private static Chart Half(string xTitle, string yTitle, string title) =>
        new(xTitle, yTitle) { Title = title, Width = Chart.HalfWidth, Height = 300 };

    private static IEnumerable<(double, double, double)> Sigma(TrackHistory track) =>
        track.Rows.Select(row => (row.TimeSeconds, row.Tec - row.TecSigma, row.Tec + row.TecSigma));

    private int Colour(TrackHistory track) => labels.IndexOf(track.Label);
}
