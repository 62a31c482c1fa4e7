using System.Security.Cryptography;
using System.Text;
using CodelessSdr.Formats;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using static System.FormattableString;

namespace CodelessSdr.Chain;

/// <summary>One station's run, or one day of it. No job depends on another.</summary>
/// <param name="Station">The station.</param>
/// <param name="Request">The user's choices. Its window is that of the results.</param>
/// <param name="Files">The products' files.</param>
/// <param name="Products">Their content, which other jobs may share.</param>
internal sealed record TecJob(StationFiles Station, TecRequest Request, ProductFiles Files, Lazy<TecProducts> Products)
{
    /// <summary>The day, where each has a job of its own.</summary>
    public DateOnly? Day { get; init; }

    /// <summary>How far the observations are read on both sides of the results, so that the arcs there are whole.</summary>
    public double MarginSeconds { get; init; }

    /// <summary>Every file that the job reads.</summary>
    public IEnumerable<string> Paths => Sources.Select(source => source.Path).Concat(Files.Paths);

    private ObservationSource[] Sources => Station.Within(Request.Window.Widened(MarginSeconds));

    /// <summary>Changes with anything that the results depend on: the program, the choices, and each file's name, size and date.</summary>
    public string Fingerprint()
    {
        // A record's text has every one of its properties, so no option can be forgotten here.
        TecRequest choices = Request with { Orbits = [], Biases = [], Ionex = [], Warn = null };
        IEnumerable<string> files = Sources.Select(source => source.Path)
            .Concat(Files.Orbits.Select(file => file.Path))
            .Concat(Files.Biases.Select(file => file?.Path ?? TecRequest.Broadcast).Prepend(nameof(Files.Biases)))
            .Concat(Files.Ionex.Select(file => file.Path).Prepend(nameof(Files.Ionex)));
        string text = string.Join('\n', [ProgramVersion.Text, choices.ToString(), .. files.Select(Stamp)]);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }

    public TecSummary Run(Action<string>? warn)
    {
        TecRequest request = Request with { Warn = warn };
        TecInputs inputs = Read(request);
        if (Day is not null && request.Window is { From: { } from, Until: { } until })
        {
            // Of a product for several days, take this day's biases and not those of the evening before.
            GpsTime middle = from + (until - from) / 2;
            BiasSources dated = inputs.Settings.Sources with { Dates = (middle, middle) };
            inputs = inputs with { Settings = inputs.Settings with { Sources = dated } };
        }

        var advice = new ProductAdvice(inputs, request.Window);
        var analysis = TecAnalysis.Run(inputs.Station, inputs.Orbits, inputs.Settings, raised => request.Raise(advice.AddTo(raised)));
        return new TecSummary(Day is null ? analysis : Cut(analysis, request.Window), inputs, request);
    }

    /// <summary>A member of a zip archive has the archive's size and date, and a link those of its target.</summary>
    private static string Stamp(string path)
    {
        string? real = path;
        while (!string.IsNullOrEmpty(real) && !File.Exists(real))
        {
            real = Path.GetDirectoryName(real);
        }

        if (string.IsNullOrEmpty(real))
        {
            return path;
        }

        var file = (FileInfo?)File.ResolveLinkTarget(real, returnFinalTarget: true) ?? new FileInfo(real);
        return Invariant($"{Path.GetFileName(path)} {file.Length} {file.LastWriteTimeUtc:s}");
    }

    /// <summary>Keeps the rows within a window. Their levels, biases and filtered values remain those of the whole arcs.</summary>
    private static TecAnalysis Cut(TecAnalysis whole, TimeWindow window)
    {
        Track[] tracks =
        [
            .. whole.Tracks
                .Select(track => track with
                {
                    Kept = Array.FindAll(track.Kept, index => window.Contains(track.Arc.Raw[index].Time)),
                    GoesOn = track.Start < window.From,
                })
                .Where(track => track.Kept.Length > 0)
                .OrderBy(track => track.Start)
                .Select((track, index) => track with { Number = index + 1 }),
        ];
        List<Overhead> overhead = whole.Overhead.FindAll(each => window.Contains(each.Time));
        return new TecAnalysis(whole.Station, whole.Orbits, whole.Settings, tracks, whole.Biases, overhead);
    }

    private TecInputs Read(TecRequest request)
    {
        ObservationSource[] own = Station.Within(request.Window);
        if (own.Length == 0)
        {
            throw TecInputs.NothingLeft(Station.Sources[0]);
        }

        TimeWindow wide = request.Window.Widened(MarginSeconds);
        TecRequest reading = request with { From = wide.From, Until = wide.Until };
        TecProducts products = Products.Value;
        ObservationSource[] all = Sources;
        TecInputs inputs;
        try
        {
            inputs = TecInputs.Read(all, products, reading);
        }
        catch (InputException fault) when (all.Length > own.Length)
        {
            // One bad file must not cost three days.
            inputs = TecInputs.Read(own, products, reading);
            request.Raise(new InputWarning($"{fault.Text} The files of the neighbouring days are left out, so arcs end at midnight."));
        }

        return inputs.Station.Series.Any(series => series.Samples.Exists(sample => request.Window.Contains(sample.Time)))
            ? inputs
            : throw TecInputs.NothingLeft(own[0]);
    }
}
