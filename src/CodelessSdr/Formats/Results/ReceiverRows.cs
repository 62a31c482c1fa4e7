using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Results;

/// <summary>One of our receiver's rows, as far as the analysis needs it.</summary>
/// <param name="Satellite">Its satellite.</param>
/// <param name="Track">Its track's number.</param>
/// <param name="Alignment">Its alignment's number, or null in a file from before alignments were numbered.</param>
/// <param name="Unaligned">It is flagged so.</param>
/// <param name="Observation">What was measured.</param>
/// <param name="Sample">Its time, direction, C/N0 and indices.</param>
internal readonly record struct ReceiverRow(
    SatelliteId Satellite, int Track, int? Alignment, bool Unaligned, TecObservation Observation, Sample Sample)
{
    /// <summary>It is flagged `fade`.</summary>
    public bool Faded { get; init; }
}

/// <summary>
/// Streams our receiver's rows of a plan's open signals, or with no plan of P(Y), and counts the rows that cannot serve.
/// </summary>
internal sealed class ReceiverRows(BandPlan? plan, Action<ReceiverEvent> warn)
{
    private const int Time = 0, Prn = 1, Track = 2, Code = 3, Phase = 4, DelaySigma = 5, Flags = 6;
    private const int Azimuth = 7, Elevation = 8, Alignment = 9, Cn0 = 10, FirstIndex = 11;

    /// <summary>Rows have four decimals, so a standard deviation can read as zero.</summary>
    private const double LeastSigmaTecu = 1e-3;

    private static readonly string[] Required = ["gps_time", "prn", "track", "tec_code", "tec_phase", "delay_sigma_ns", "flags"];
    private static readonly string[] Optional = ["az_deg", "el_deg", "alignment", "l1_cn0_dbhz", .. Sample.IndexNames];

    public long Count { get; private set; }

    /// <summary>The rows without a satellite's name or a GPS time.</summary>
    public long Nameless { get; private set; }

    /// <summary>The rows that are flagged mirrored, or have no TEC.</summary>
    public long Unusable { get; private set; }

    /// <summary>The time of a file's first row that has one.</summary>
    public static GpsTime? FirstTime(string path) =>
        new ReceiverRows(null, _ => { }).Read(path).Select(row => (GpsTime?)row.Sample.Time).FirstOrDefault();

    /// <summary>A file's plan, or null for rows of P(Y). Its name tells which, or its columns if it was renamed.</summary>
    public static BandPlan? PlanOf(string path)
    {
        string[] columns = ["t1_ns", "state", "technique", "doppler_l1_hz", "tec_phase_sigma", .. BandPlan.All.Select(one => one.S4Column)];
        using var file = new CsvReader(path, [], columns);
        bool Has(string column) => file.Has(Array.IndexOf(columns, column));
        if (Has("t1_ns") || Has("state") || Has("technique"))
        {
            return null;
        }

        string name = Path.GetFileName(path).ToLowerInvariant();
        BandPlan? named = BandPlan.All.FirstOrDefault(one => name.Contains(one.Key));
        bool renamed = Has("doppler_l1_hz") && Has("tec_phase_sigma") && !name.StartsWith("tec", StringComparison.Ordinal);
        return named is null && !renamed ? null : BandPlan.All.FirstOrDefault(one => Has(one.S4Column)) ?? named ?? BandPlan.L2;
    }

    public IEnumerable<ReceiverRow> Read(string path)
    {
        using var file = new CsvReader(path, Required, Optional);
        var faults = new SkippedFaults(file.Lines);
        long before = Count;
        while (true)
        {
            ReceiverRow? row = null;
            try
            {
                if (!file.Next())
                {
                    break;
                }

                row = Parse(file);
                Count++;
            }
            catch (InputException fault) when (faults.Note(fault))
            {
            }

            if (row is not null)
            {
                yield return row.Value;
            }
        }

        faults.Report(Count > before, "Such rows are left out.", warn);
        if (file.Torn)
        {
            warn(new InputWarning($"{path} is cut off at line {file.Lines.Number}. Its whole rows are used."));
        }
    }

    private static float[]? Indices(CsvReader file)
    {
        float[]? indices = null;
        for (int i = 0; i < Sample.IndexNames.Count; i++)
        {
            if (file.Number(FirstIndex + i) is var value and not double.NaN)
            {
                (indices ??= [.. Sample.IndexNames.Select(_ => float.NaN)])[i] = (float)value;
            }
        }

        return indices;
    }

    private ReceiverRow? Parse(CsvReader file)
    {
        if (file.Time(Time) is not { } time || file.Satellite(Prn) is not { } satellite)
        {
            Nameless++;
            return null;
        }

        bool Flagged(string name) => file[Flags].Contains(name, StringComparison.OrdinalIgnoreCase);
        SignalPair pair = plan is null ? SignalPair.P1P2
            : (plan.Pairs.FirstOrDefault(one => one.Satellites.Contains(satellite)) ?? plan.Pairs[0]).Signals;
        var observation = new TecObservation(
            satellite, pair, file.Number(Code), Math.Max(LeastSigmaTecu, file.Number(DelaySigma, least: 0) * pair.TecuPerNs),
            file.Number(Phase), double.NaN, Flagged("crossing") ? ObservationConditions.Crossing : ObservationConditions.None);
        if (Flagged("mirrored") || double.IsNaN(observation.TecCode + observation.TecPhase + observation.TecCodeSigma))
        {
            Unusable++;
            return null;
        }

        var sample = new Sample(time)
        {
            Direction = ((float)file.Number(Azimuth, -360, 360), (float)file.Number(Elevation, -90, 90)),
            Cn0DbHz = (float)file.Number(Cn0),
            Indices = Indices(file),
        };
        int? alignment = file[Alignment].IsEmpty ? null : file.Whole(Alignment);
        return new ReceiverRow(satellite, file.Whole(Track), alignment, Flagged("unaligned"), observation, sample)
        {
            Faded = Flagged("fade"),
        };
    }
}
