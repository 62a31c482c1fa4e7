using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>One satellite's line of an epoch.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Types">Its system's observation types, by their RINEX 3 names.</param>
/// <param name="Values">Metres, cycles and hertz, in the order of the types; NaN where nothing was observed.</param>
/// <param name="LostLock">Whether the receiver lost lock on each since the previous epoch.</param>
internal sealed record SatelliteRecord(SatelliteId Satellite, string[] Types, double[] Values, bool[] LostLock)
{
    /// <summary>Whether each may be half a cycle off.</summary>
    public bool[] HalfCycle { get; } = new bool[Types.Length];

    /// <summary>The first code that was observed, or NaN.</summary>
    public double FirstCodeMetres
    {
        get
        {
            for (int i = 0; i < Values.Length; i++)
            {
                if (Types[i] is ['C', ..] && !double.IsNaN(Values[i]))
                {
                    return Values[i];
                }
            }

            return double.NaN;
        }
    }

    /// <summary>Takes an observation's loss-of-lock digit.</summary>
    public void Mark(int column, char indicator)
    {
        LostLock[column] = Columns.IsLossOfLock(indicator);
        HalfCycle[column] = Columns.IsHalfCycle(indicator);
    }
}

/// <summary>One epoch, and the header that was in force for it.</summary>
internal sealed record ObservationEpoch(GpsTime Time, bool PowerFailed, ObservationHeader Header, List<SatelliteRecord> Satellites);

/// <summary>
/// Streams the observations of a RINEX 2, 3 or 4 file, plain or Hatanaka-compressed. A fault costs its line or its epoch.
/// </summary>
internal sealed class ObservationReader : IDisposable
{
    private const int FieldWidth = 16;
    private const int NumberWidth = 14;
    private const int FieldsPerOldLine = 5;
    private const int SatellitesPerOldLine = 12;

    /// <summary>A file that ends this long before the time in its header has lost something.</summary>
    private const double EarlyEndSeconds = 600;

    private readonly LineReader lines;
    private readonly string systems;
    private readonly Action<ReceiverEvent>? warn;
    private readonly HatanakaDecoder compact;
    private readonly SkippedFaults faults;
    private bool cutOff;
    private GpsTime? last;

    /// <summary>Reads the header.</summary>
    /// <param name="path">The file.</param>
    /// <param name="systems">The letters of the systems to read.</param>
    /// <param name="warn">Told about what is left out.</param>
    public ObservationReader(string path, string systems, Action<ReceiverEvent>? warn = null)
    {
        lines = new LineReader(path);
        this.systems = systems;
        this.warn = warn;
        try
        {
            FileKind kind = FileKinds.Of(lines);
            Header = kind == FileKind.Observations
                ? new ObservationHeader(lines)
                : throw FileKinds.Misplaced(path, kind, "a RINEX observation file");
            compact = new HatanakaDecoder(lines);
            faults = new SkippedFaults(lines);
        }
        catch
        {
            lines.Dispose();
            throw;
        }
    }

    public ObservationHeader Header { get; private set; }

    /// <summary>The letters of the other systems that were met so far.</summary>
    public string OtherSystems { get; private set; } = "";

    private bool Old => Header.Version == 2;

    private int FlagColumn => Old ? 28 : 31;

    /// <summary>The whole epochs, in the file's order.</summary>
    public IEnumerable<ObservationEpoch> Epochs()
    {
        // Only plain RINEX 3 names the satellite on each line. Elsewhere a line too many or too few gives observations to the wrong
        // satellites, and shows only when no epoch follows. So each epoch is held back until the next has begun.
        ObservationEpoch? held = null;
        bool lost = false, any = false;
        while (!cutOff && lines.ReadText())
        {
            if (lost && !Resumes(lines.Line))
            {
                continue;
            }

            ObservationEpoch? epoch = null;
            bool aligned = !(Old || Header.Compact) || Resumes(lines.Line);
            try
            {
                epoch = ReadRecord(ref aligned);
                lost = false;
            }
            catch (InputException fault) when (faults.Note(fault))
            {
                held = aligned ? held : null;
                lost = true;
            }

            if (held is not null)
            {
                any = true;
                yield return held;
            }

            held = epoch;
            last = epoch?.Time ?? last;
        }

        if (held is not null)
        {
            yield return held;
        }

        Report(any || held is not null);
    }

    public void Dispose() => lines.Dispose();

    private static bool IsHeader(ReadOnlySpan<char> line) =>
        line.CharAt(60) is 'R' or 'C' or ' ' && (line.HasLabel("RINEX VERSION") || line.HasLabel("CRINEX VERS"));

    private void Report(bool any)
    {
        string lost = Header.Compact ? "The epochs from there until the compression restarts" : "Such lines or epochs";
        faults.Report(any, $"{lost} are left out.", warn);

        // A compact epoch line begins with blanks, so a cut can leave nothing else of it.
        if (cutOff || lines.CutOff || (Header.Compact && lines.Unterminated && lines.Line[0] == ' '))
        {
            warn?.Invoke(new InputWarning(
                $"{lines.Path} is cut off at line {lines.Number}. Its whole epochs are used{(last is null ? "" : $", up to {last}")}."));
        }
        else if (Header.LastEpoch - last > EarlyEndSeconds)
        {
            warn?.Invoke(new InputWarning($"{lines.Path} ends at {last}, but its header says {Header.LastEpoch}. It may be cut off."));
        }
    }

    /// <summary>Whether a line can be read without those before it. Observations have their decimal points in columns 11 and 27.</summary>
    private bool Resumes(ReadOnlySpan<char> line) => IsHeader(line) || (
        !Old ? line.StartsWith('>')
        : Header.Compact ? line.StartsWith('&')
        : char.IsAsciiDigit(line.CharAt(FlagColumn)) && line.At(26, 2) is "  " && line.CharAt(10) != '.');

    /// <summary>Reads what begins at the current line, and returns it if it is a whole epoch of observations.</summary>
    /// <param name="aligned">Set once it is clear that a record does begin here.</param>
    private ObservationEpoch? ReadRecord(ref bool aligned)
    {
        if (IsHeader(lines.Line))
        {
            // Hourly files are often joined end to end, headers and all.
            Header = new ObservationHeader(lines);
            return null;
        }

        cutOff = lines.Unterminated;
        if (cutOff || (Header.Compact && !Old && lines.Line[0] == '&'))
        {
            return null;
        }

        ReadOnlySpan<char> line = Header.Compact ? compact.EpochLine() : lines.Line;
        int flag = line.CharAt(FlagColumn) == ' ' ? 0 : line[FlagColumn] - '0';
        if (flag is < 0 or > 6 || line.CharAt(0) != (Old ? ' ' : '>') || line.Length < FlagColumn + 2 || line[FlagColumn - 2] != ' ')
        {
            throw lines.Fault($"an epoch should begin here, not '{Columns.Printable(line)}'");
        }

        int count = Math.Max(0, lines.Integer(line.At(FlagColumn + 1, 3)));
        if (flag >= 2)
        {
            ReadEvent(flag, count);
            return null;
        }

        GpsTime time = Columns.ToGps(lines.Time(line[1..(FlagColumn - 1)]), Header.TimeScale);
        var epoch = new ObservationEpoch(time, flag == 1, Header, []);
        aligned = true;
        cutOff =
            !(Header.Compact ? ReadCompact(epoch, line.At(Old ? 32 : 41), count) : Old ? ReadOld(epoch, count) : ReadNew(epoch, count));
        return cutOff ? null : epoch;
    }

    private void ReadEvent(int flag, int count)
    {
        if (flag == 2 || (flag == 3 && last is not null))
        {
            string change = flag == 2 ? "starts to move" : "is set up at a new site";
            warn?.Invoke(
                new InputWarning($"{lines.Path}, line {lines.Number}: the antenna {change}, but one position is used throughout."));
        }

        // Flag 6 lists slips that the receiver has already repaired, laid out as observations are.
        int lineCount = flag == 6 && Old && !Header.Compact
            ? (count - 1) / SatellitesPerOldLine
                + count * ((Header.TypesOf(GnssSystem.Gps).Length + FieldsPerOldLine - 1) / FieldsPerOldLine)
            : count;
        for (int i = 0; i < lineCount && !(cutOff = !lines.Read()); i++)
        {
            Header.Take(lines);
        }
    }

    private bool ReadCompact(ObservationEpoch epoch, ReadOnlySpan<char> satellites, int count)
    {
        // The first line holds the receiver's clock offset, which is the same on both bands.
        if (!lines.Read())
        {
            return false;
        }

        for (int i = 0; i < count; i++)
        {
            if (!lines.Read() || lines.Unterminated)
            {
                return false;
            }

            if (Blank(satellites.At(3 * i, 3)) is { } record)
            {
                compact.Decode(record, blanksClearFlags: Old);
                Add(epoch, record);
            }
        }

        return true;
    }

    private bool ReadOld(ObservationEpoch epoch, int count)
    {
        var records = new SatelliteRecord?[count];
        for (int i = 0; i < count; i++)
        {
            if (i > 0 && i % SatellitesPerOldLine == 0 && (!lines.Read() || lines.Unterminated))
            {
                return false;
            }

            records[i] = Blank(lines.Line.At(32 + 3 * (i % SatellitesPerOldLine), 3));
        }

        int types = Header.TypesOf(GnssSystem.Gps).Length;
        for (int i = 0; i < count; i++)
        {
            for (int first = 0; first < types; first += FieldsPerOldLine)
            {
                int fields = Math.Min(FieldsPerOldLine, types - first);
                if (!lines.Read() || EndsEarly(0, fields))
                {
                    return false;
                }

                records[i] = Resumes(lines.Line) ? throw LinesMissing() : WithFields(records[i], 0, first, fields);
            }

            Add(epoch, records[i]);
        }

        return true;
    }

    private bool ReadNew(ObservationEpoch epoch, int count)
    {
        for (int i = 0; i < count; i++)
        {
            if (!lines.ReadText() || EndsEarly(3, Header.TypesOf((GnssSystem)lines.Line[0]).Length))
            {
                return false;
            }

            if (Resumes(lines.Line))
            {
                return LinesMissing() is var fault && faults.Note(fault) ? true : throw fault;
            }

            try
            {
                SatelliteRecord? record = Blank(lines.Line.At(0, 3));
                Add(epoch, WithFields(record, 3, 0, record?.Values.Length ?? 0));
            }
            catch (InputException fault) when (faults.Note(fault))
            {
            }
        }

        return true;
    }

    private InputException LinesMissing()
    {
        lines.Unread();
        return lines.Fault("the epoch before this line has fewer lines than it announces");
    }

    /// <summary>Whether the file ends before the current line's last number does.</summary>
    private bool EndsEarly(int indent, int fields) =>
        lines.Unterminated && lines.Line.Length < indent + Math.Max(0, FieldWidth * (fields - 1) + NumberWidth);

    /// <summary>The record with the current line's observations in it, or null if one of them is unreadable.</summary>
    private SatelliteRecord? WithFields(SatelliteRecord? record, int indent, int first, int count)
    {
        ReadOnlySpan<char> line = lines.Line.At(indent);
        for (int i = 0; record is not null && i < count && FieldWidth * i < line.Length; i++)
        {
            // A number out of its columns would lose digits to its neighbours and still look like a number.
            ReadOnlySpan<char> field = line.At(FieldWidth * i, NumberWidth);
            if (field.Length == NumberWidth && Columns.TryThousandths(field, out record.Values[first + i]))
            {
                record.Mark(first + i, line.CharAt(FieldWidth * i + NumberWidth));
            }
            else if (!field.IsWhiteSpace())
            {
                InputException fault =
                    lines.Fault($"'{Columns.Printable(field)}' is not an observation in its 14 columns with three decimals");
                return faults.Note(fault) ? null : throw fault;
            }
        }

        return record;
    }

    /// <summary>RINEX writes a missing value as blanks or as zero.</summary>
    private void Add(ObservationEpoch epoch, SatelliteRecord? record)
    {
        if (record is null)
        {
            return;
        }

        for (int i = 0; i < record.Values.Length; i++)
        {
            record.Values[i] =
                record.Values[i] == 0 ? double.NaN : record.Values[i] / Header.Divisor(record.Satellite.System, record.Types[i]);
        }

        epoch.Satellites.Add(record);
    }

    /// <summary>An empty record, or null for a satellite that is not wanted. Old files leave GPS's letter blank.</summary>
    private SatelliteRecord? Blank(ReadOnlySpan<char> id)
    {
        if (id is not [' ' or >= 'A' and <= 'Z' or >= 'a' and <= 'z', ' ' or >= '0' and <= '9', >= '0' and <= '9'])
        {
            throw lines.Fault($"a satellite should be named here, not '{Columns.Printable(id)}'");
        }

        char letter = id[0] == ' ' ? 'G' : char.ToUpperInvariant(id[0]);
        if (!systems.Contains(letter))
        {
            OtherSystems = OtherSystems.Contains(letter) ? OtherSystems : OtherSystems + letter;
            return null;
        }

        var satellite = new SatelliteId((GnssSystem)letter, (id[1] == ' ' ? 0 : 10 * (id[1] - '0')) + id[2] - '0');
        string[] types = Header.TypesOf(satellite.System);
        return satellite.Number > 0 ? new SatelliteRecord(satellite, types, new double[types.Length], new bool[types.Length]) : null;
    }
}
