using System.Globalization;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Receiver;

namespace CodelessSdr.Formats.Results;

/// <summary>
/// Streams our receiver's CSV files into a store, by column name. Its cells are never quoted unless a spreadsheet saved them.
/// </summary>
internal sealed class ReceiverRows(SampleStore store, Action<string> warn)
{
    private const string Remedy = "Give the file as codeless wrote it.";
    private const int Time = 0, Prn = 1, Track = 2, Code = 3, Phase = 4, DelaySigma = 5, Flags = 6, Azimuth = 7, Elevation = 8;

    private static readonly string[] Names =
        ["gps_time", "prn", "track", "tec_code", "tec_phase", "delay_sigma_ns", "flags", "az_deg", "el_deg"];

    private readonly Dictionary<int, (int Folder, int Track)> latest = [];
    private long rows, nameless, spoilt;

    /// <summary>The time of a file's first row that has one.</summary>
    public static GpsTime? FirstTime(string path)
    {
        using var file = new Cells(path);
        while (file.Next())
        {
            if (GpsTime.TryParse(file[Time], out GpsTime time))
            {
                return time;
            }
        }

        return null;
    }

    /// <summary>Adds a file's rows. Track numbers are unique within a folder.</summary>
    public void Read(string path, int folder)
    {
        using var file = new Cells(path);
        (string flags, bool spoiltFlags) = ("", false);
        for (; file.Next(); rows++)
        {
            if (!file[Flags].SequenceEqual(flags))
            {
                flags = file[Flags].ToString();
                spoiltFlags = (TecCsv.ParseFlags(flags) & (RowMarks.Unaligned | RowMarks.Mirrored)) != 0;
            }

            if (file[Time].IsEmpty || file[Prn].IsEmpty)
            {
                nameless++;
            }
            else if (spoiltFlags || ToSample(file) is not { } sample)
            {
                spoilt++;
            }
            else
            {
                int prn = file[Prn] is ['G' or 'g', >= '0' and <= '9', >= '0' and <= '9'] id
                    ? file.Lines.Integer(id[1..])
                    : throw file.Wrong(Prn, "a satellite such as G07");
                (int, int) track =
                    (folder, file[Track].IsEmpty ? throw file.Wrong(Track, "a whole number") : file.Lines.Integer(file[Track]));
                store.Add(prn, sample with { LostLock = latest.GetValueOrDefault(prn) != track });
                latest[prn] = track;
            }
        }

        if (file.Torn)
        {
            warn($"{path} is cut off at line {file.Lines.Number}. Its whole rows are used.");
        }
    }

    /// <summary>Tells what was left out, and refuses a run that has nothing left.</summary>
    public void Report(string subject)
    {
        const string Naming = "The receiver names satellites from their C/A code, or from --nav, a site and a start time.";
        if (rows == nameless + spoilt)
        {
            throw rows == 0 ? new InputException(subject, "the receiver tracked no satellite", "See its report for what to check.")
                : nameless > 0 ? new InputException(subject, "no row has both a satellite's name and a GPS time", Naming)
                : new InputException(subject, "every row is flagged unaligned or mirrored", "See the receiver's report for the remedy.");
        }

        if (nameless > 0)
        {
            warn($"{nameless} of {rows} rows have no satellite name or no GPS time and are left out. {Naming}");
        }

        if (spoilt > 0)
        {
            warn($"{spoilt} of {rows} rows are flagged unaligned or mirrored, or have no TEC, and are left out.");
        }

        if (store.Repeated > 0)
        {
            warn($"{store.Repeated} of {rows} rows repeat or precede earlier ones and are left out.");
        }
    }

    private static Sample? ToSample(Cells file) =>
        new Sample(GpsTime.TryParse(file[Time], out GpsTime time) ? time : throw file.Wrong(Time, "a time such as 2024-05-10T12:00:18.5"))
        {
            TecCode = file.Number(Code),
            TecCodeSigma = Math.Max(1e-3, file.Number(DelaySigma, least: 0) * Sample.TecuPerNs),
            TecPhase = file.Number(Phase),
            Direction = ((float)file.Number(Azimuth, -360, 360), (float)file.Number(Elevation, -90, 90)),
        } is var sample && double.IsFinite(sample.TecCode + sample.TecPhase + sample.TecCodeSigma) ? sample : null;

    private sealed class Cells : IDisposable
    {
        private const double Largest = 1e15;

        private readonly int[] columns;
        private readonly Range[] ranges;
        private readonly char separator;

        public Cells(string path)
        {
            Lines = new LineReader(path);
            string first = Lines.ReadText() ? Lines.Line.ToString() : "";
            separator = first.FirstOrDefault(letter => letter is ';' or '\t', ',');
            string[] header = [.. first.Split(separator).Select(name => name.Trim(' ', '"').ToLowerInvariant())];
            (columns, ranges) = (Array.ConvertAll(Names, name => Array.IndexOf(header, name)), new Range[header.Length + 1]);
            if (Array.IndexOf(columns, -1) is >= 0 and <= Flags and var missing)
            {
                Lines.Dispose();
                throw Lines.Fault($"there is no column {Names[missing]} in the first row", Remedy);
            }
        }

        public LineReader Lines { get; }

        /// <summary>The last line is incomplete, as when a logger is still writing it.</summary>
        public bool Torn { get; private set; }

        public ReadOnlySpan<char> this[int name] => columns[name] < 0 ? [] : Lines.Line[ranges[columns[name]]].Trim(" \"");

        public bool Next()
        {
            while (Lines.ReadText())
            {
                if (Lines.Line.ContainsAnyExcept(separator))
                {
                    bool whole = Lines.Line.Split(ranges, separator) == ranges.Length - 1;
                    Torn = !whole && (Lines.Unterminated ? true : throw Lines.Fault($"{ranges.Length - 1} cells are expected", Remedy));
                    return whole;
                }
            }

            return false;
        }

        /// <summary>NaN for an empty cell.</summary>
        public double Number(int name, double least = -Largest, double most = Largest) =>
            this[name].IsEmpty ? double.NaN
            : !double.TryParse(this[name], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? throw Wrong(name, "a number with a decimal point")
            : value >= least && value <= most ? value
            : throw Wrong(name, FormattableString.Invariant($"a number from {least:G3} to {most:G3}"));

        public InputException Wrong(int name, string wanted) =>
            Lines.Fault($"{Names[name]} is '{Columns.Printable(this[name])}', not {wanted}", Remedy);

        public void Dispose() => Lines.Dispose();
    }
}
