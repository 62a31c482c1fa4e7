using CodelessSdr.Chain;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;

namespace CodelessSdr.Exchange;

/// <summary>The chain of <c>codeless tec</c>: from one station's observations to calibrated slant and vertical TEC.</summary>
public static class TecChain
{
    /// <summary>Reads the observations, cuts them into arcs, levels those, and removes the biases.</summary>
    /// <param name="observations">RINEX observation files, or folders that the receiver wrote.</param>
    /// <param name="options">The orbits, the published biases and the other choices.</param>
    /// <exception cref="InputException">A file cannot be read, or an option is out of range.</exception>
    public static TecResult Run(IEnumerable<string> observations, TecChainOptions? options = null)
    {
        string[] paths = [.. observations];
        options ??= new TecChainOptions();
        var record = new RunRecord("tec") { Echo = options.Warn };
        TecRequest request = options.ToRequest() with { Warn = record.Warn };
        record.Inputs.AddRange([.. paths, .. request.ProductPaths]);
        return new TecResult(TecSummary.Of(paths, request), record);
    }
}

/// <summary>What <see cref="TecChain"/> found. TEC is in TECU, and NaN is unknown. Any number of threads may read it.</summary>
public sealed class TecResult
{
    private readonly TecSummary summary;
    private readonly RunRecord record;

    internal TecResult(TecSummary summary, RunRecord record)
    {
        (this.summary, this.record) = (summary, record);
        summary.Fill(record);
        Overhead = summary.Analysis.Overhead.ConvertAll(each => new OverheadTec(each.Time, each.Tec, each.SigmaTecu));
        Biases =
        [
            .. AnalysisCsv.NamedBiases(summary.Analysis)
                .Select(each => new CodeBias(each.Id, each.Signals, each.Bias.Ns, each.Bias.SigmaNs, each.Bias.Source)),
        ];
    }

    /// <summary>The station's name.</summary>
    public string Station => summary.Analysis.Station.Name;

    /// <summary>The antenna's place, if it is known.</summary>
    public Site? Site => summary.Analysis.Station.Site;

    /// <summary>Vertical TEC above the station on each quarter hour. It is empty while the biases are unknown.</summary>
    public IReadOnlyList<OverheadTec> Overhead { get; }

    /// <summary>The biases that were removed, the receiver's first.</summary>
    public IReadOnlyList<CodeBias> Biases { get; }

    /// <summary>One row for each satellite and epoch, in order of time. They are made as they are asked for.</summary>
    public IEnumerable<SlantTec> Rows => SlantRow.All(summary.Analysis).Select(row => new SlantTec
    {
        Time = row.Raw.Time,
        Satellite = row.Track.Satellite.ToString(),
        Track = row.Track.Number,
        AzimuthDegrees = row.Sight.AzimuthDegrees,
        ElevationDegrees = row.Sight.ElevationDegrees,
        PierceLatitudeDegrees = row.Sight.PierceLatitudeDegrees,
        PierceLongitudeDegrees = row.Sight.PierceLongitudeDegrees,
        TecLevelled = row.TecLevelled,
        Tec = row.Tec,
        TecSigma = row.TecSigma,
        VerticalTec = row.VerticalTec,
        RotiPerMinute = row.RotiPerMinute,
        Flags = row.Flags,
        Dtec = row.Dtec,
        L1Cn0DbHz = row.Raw.Cn0DbHz,
        PierceLocalHours = row.PierceLocalHours,
        PierceDipLatitudeDegrees = row.PierceDipLatitudeDegrees,
        ArcStart = row.ArcStart,
    });

    /// <summary>Writes tec.csv, biases.csv, station.csv and run.json as the program does, making the folder if need be.</summary>
    /// <exception cref="InputException">The folder holds such files from anything but the TEC chain.</exception>
    public void Write(string folder)
    {
        string[] paths = Array.ConvertAll(
            [RunRecord.FileName, AnalysisCsv.RowsName, AnalysisCsv.BiasesName, AnalysisCsv.StationName],
            name => Path.Combine(folder, name));
        if ((RunRecord.CommandOf(paths[0]) != "tec" && paths.Any(File.Exists))
            || (File.Exists(paths[1]) && FileKinds.Of(paths[1]) == FileKind.ReceiverRows))
        {
            throw new InputException(folder, "it holds other results, which these would overwrite", "Choose another folder.");
        }

        Directory.CreateDirectory(folder);
        lock (record)
        {
            record.Status = "running";
            record.Write(paths[0]);
            AnalysisCsv.WriteRows(paths[1], summary.Analysis);
            AnalysisCsv.WriteBiases(paths[2], summary.Analysis);
            AnalysisCsv.WriteStation(paths[3], summary.Analysis, summary.Inputs.Maps, summary.Quiet);
            record.Status = "complete";
            record.Write(paths[0]);
        }
    }
}

/// <summary>Vertical TEC above a station.</summary>
/// <param name="Time">The time.</param>
/// <param name="Tec">In TECU, the plasmasphere included.</param>
/// <param name="TecSigma">Its standard deviation, the biases' included.</param>
public sealed record OverheadTec(GpsTime Time, double Tec, double TecSigma);

/// <summary>A differential code bias: the first code's delay minus the second's.</summary>
/// <param name="Id">The station's four letters, or a satellite such as G07.</param>
/// <param name="Signals">The two codes and, for a receiver, the system and any GLONASS channel or alignment.</param>
/// <param name="Ns">The bias.</param>
/// <param name="SigmaNs">Its standard deviation.</param>
/// <param name="Source">The file, the option or the method that gave it.</param>
public sealed record CodeBias(string Id, string Signals, double Ns, double SigmaNs, string Source);

/// <summary>One satellite at one epoch. TEC is in TECU, and NaN is unknown.</summary>
public sealed record SlantTec
{
    /// <summary>The epoch.</summary>
    public GpsTime Time { get; init; }

    /// <summary>The satellite, such as G07.</summary>
    public string Satellite { get; init; } = "";

    /// <summary>The number of the phase arc.</summary>
    public int Track { get; init; }

    /// <summary>Clockwise from north.</summary>
    public double AzimuthDegrees { get; init; }

    /// <summary>Above the horizon.</summary>
    public double ElevationDegrees { get; init; }

    /// <summary>Where the ray meets the shell, north positive.</summary>
    public double PierceLatitudeDegrees { get; init; }

    /// <summary>Where the ray meets the shell, east positive.</summary>
    public double PierceLongitudeDegrees { get; init; }

    /// <summary>Phase TEC at the level of the code, with the biases still in it.</summary>
    public double TecLevelled { get; init; }

    /// <summary>Slant TEC without the biases.</summary>
    public double Tec { get; init; }

    /// <summary>The standard deviation of <see cref="Tec"/>.</summary>
    public double TecSigma { get; init; }

    /// <summary>Vertical TEC at the pierce point.</summary>
    public double VerticalTec { get; init; }

    /// <summary>ROTI: the standard deviation of the rate of TEC over five minutes.</summary>
    public double RotiPerMinute { get; init; }

    /// <summary>Any of slip_repaired, short_arc and unhealthy, with spaces between.</summary>
    public string Flags { get; init; } = "";

    /// <summary>Slant phase TEC through a zero-phase band-pass. It is unknown near the ends of an arc.</summary>
    public double Dtec { get; init; }

    /// <summary>The first band's carrier to noise density.</summary>
    public double L1Cn0DbHz { get; init; }

    /// <summary>Mean solar time at the pierce point, from 0 to 24.</summary>
    public double PierceLocalHours { get; init; }

    /// <summary>The dip latitude of the pierce point, north positive.</summary>
    public double PierceDipLatitudeDegrees { get; init; }

    /// <summary>In an arc's first row, why it began: rise, gap, marked or slip. Otherwise empty.</summary>
    public string ArcStart { get; init; } = "";
}
