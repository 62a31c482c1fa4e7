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
    SatelliteId Satellite, int Track, int? Alignment, bool Unaligned, TecObservation Observation, Sample Sample);

/// <summary>Streams a tec.csv or l2c.csv of our receiver, and counts the rows that cannot serve.</summary>
internal sealed class ReceiverRows(SignalPair pair, Action<ReceiverEvent> warn)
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
        new ReceiverRows(SignalPair.P1P2, _ => { }).Read(path).Select(row => (GpsTime?)row.Sample.Time).FirstOrDefault();

    /// <summary>Whether a file holds L2C rows, by its name or, if it was renamed, by the columns that only the P(Y) rows have.</summary>
    public static bool IsL2c(string path)
    {
        using var file = new CsvReader(path, [], "t1_ns", "state", "doppler_l1_hz", "tec_phase_sigma", "technique");
        string name = Path.GetFileName(path);
        return !(file.Has(0) || file.Has(1) || file.Has(4)) && (name.Contains("l2c", StringComparison.OrdinalIgnoreCase)
            || (file.Has(2) && file.Has(3) && !name.StartsWith("tec", StringComparison.OrdinalIgnoreCase)));
    }

    public IEnumerable<ReceiverRow> Read(string path)
    {
        using var file = new CsvReader(path, Required, Optional);
        (SkippedFaults faults, long before) = (new(file.Lines), Count);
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
        return new ReceiverRow(satellite, file.Whole(Track), alignment, Flagged("unaligned"), observation, sample);
    }
}
