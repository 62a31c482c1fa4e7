using CodelessSdr.Gps;

namespace CodelessSdr.Formats.Rinex;

/// <summary>One GPS satellite's line of an epoch, in the order of the header's types.</summary>
/// <param name="Prn">The satellite.</param>
/// <param name="Values">Metres, cycles and hertz; NaN where nothing was observed.</param>
/// <param name="LostLock">Whether the receiver lost lock on each since the previous epoch.</param>
internal sealed record SatelliteRecord(int Prn, double[] Values, bool[] LostLock);

/// <summary>The GPS part of one epoch.</summary>
internal sealed record ObservationEpoch(GpsTime Time, bool PowerFailed, string[] Types, List<SatelliteRecord> Satellites);

/// <summary>Streams the GPS observations of a RINEX 2, 3 or 4 file, plain or Hatanaka-compressed.</summary>
internal sealed class ObservationReader : IDisposable
{
    private const int FieldWidth = 16, NumberWidth = 14, FieldsPerOldLine = 5, SatellitesPerOldLine = 12;

    private readonly LineReader lines;
    private readonly Action<string>? warn;
    private readonly HatanakaDecoder compact;
    private bool cutOff;
    private GpsTime? last;

    public ObservationReader(string path, Action<string>? warn = null)
    {
        (lines, this.warn) = (new LineReader(path), warn);
        try
        {
            FileKind kind = FileKinds.Of(lines);
            Header = kind == FileKind.Observations
                ? new ObservationHeader(lines)
                : throw FileKinds.Misplaced(path, kind, "a RINEX observation file");
            compact = new HatanakaDecoder(lines);
        }
        catch
        {
            lines.Dispose();
            throw;
        }
    }

    public ObservationHeader Header { get; private set; }

    private bool Old => Header.Version == 2;

    /// <summary>The whole epochs, in the file's order.</summary>
    public IEnumerable<ObservationEpoch> Epochs()
    {
        while (!cutOff && lines.ReadText())
        {
            if (ReadRecord() is { } epoch)
            {
                last = epoch.Time;
                yield return epoch;
            }
        }

        if (cutOff || lines.CutOff)
        {
            warn?.Invoke(
                $"{lines.Path} is cut off at line {lines.Number}. Its whole epochs are used{(last is null ? "" : $", up to {last}")}.");
        }
        else if (Header.LastEpoch - last > 600)
        {
            warn?.Invoke($"{lines.Path} ends at {last}, but its header says {Header.LastEpoch}. It may be cut off.");
        }
    }

    public void Dispose() => lines.Dispose();

    /// <summary>Reads what begins at the current line, and returns it if it is a whole epoch of observations.</summary>
    private ObservationEpoch? ReadRecord()
    {
        if (lines.Line.HasLabel("RINEX VERSION") || lines.Line.HasLabel("CRINEX VERS"))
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
        int flagColumn = Old ? 28 : 31, flag = line.CharAt(flagColumn) == ' ' ? 0 : line[flagColumn] - '0';
        if (flag is < 0 or > 6 || line.CharAt(0) != (Old ? ' ' : '>') || line.Length < flagColumn + 2 || line[flagColumn - 2] != ' ')
        {
            throw lines.Fault($"an epoch should begin here, not '{Columns.Printable(line)}'");
        }

        int count = Math.Max(0, lines.Integer(line.At(flagColumn + 1, 3)));
        if (flag is >= 2 and <= 5 || (flag == 6 && Header.Compact))
        {
            ReadEvent(flag, count);
            return null;
        }

        var epoch = new ObservationEpoch(Header.ToGps(lines.Time(line[1..(flagColumn - 1)])), flag == 1, Header.GpsTypes, []);
        cutOff = !(Header.Compact ? ReadCompact(epoch, line.At(Old ? 32 : 41), count)
            : Old ? ReadOld(epoch, count) : ReadNew(epoch, count));

        // Flag 6 lists slips that the receiver has already repaired.
        return cutOff || flag == 6 ? null : epoch;
    }

    private void ReadEvent(int flag, int count)
    {
        if (flag == 2 || (flag == 3 && last is not null))
        {
            string change = flag == 2 ? "starts to move" : "is set up at a new site";
            warn?.Invoke($"{lines.Path}, line {lines.Number}: the antenna {change}, but one position is used throughout.");
        }

        for (int i = 0; i < count && !(cutOff = !lines.Read()); i++)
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

            if (GpsPrn(satellites.At(3 * i, 3)) is { } prn)
            {
                SatelliteRecord record = Blank(prn);
                compact.Decode(record, blanksClearFlags: Old);
                Add(epoch, record);
            }
        }

        return true;
    }

    private bool ReadOld(ObservationEpoch epoch, int count)
    {
        Span<int?> prns = stackalloc int?[count];
        for (int i = 0; i < count; i++)
        {
            if (i > 0 && i % SatellitesPerOldLine == 0 && (!lines.Read() || lines.Unterminated))
            {
                return false;
            }

            prns[i] = GpsPrn(lines.Line.At(32 + 3 * (i % SatellitesPerOldLine), 3));
        }

        foreach (int? prn in prns)
        {
            SatelliteRecord? record = prn is null ? null : Blank(prn.Value);
            for (int first = 0; first < epoch.Types.Length; first += FieldsPerOldLine)
            {
                if (!lines.Read() || !ReadFields(record, 0, first, Math.Min(FieldsPerOldLine, epoch.Types.Length - first)))
                {
                    return false;
                }
            }

            Add(epoch, record);
        }

        return true;
    }

    private bool ReadNew(ObservationEpoch epoch, int count)
    {
        for (int i = 0; i < count; i++)
        {
            if (!lines.ReadText() || (lines.Unterminated && lines.Line.Length < 3))
            {
                return false;
            }

            SatelliteRecord? record = GpsPrn(lines.Line.At(0, 3)) is { } prn ? Blank(prn) : null;
            if (!ReadFields(record, 3, 0, record?.Values.Length ?? Header.TypeCount(lines.Line[0])))
            {
                return false;
            }

            Add(epoch, record);
        }

        return true;
    }

    /// <summary>False if the file ends before the line's last number does.</summary>
    private bool ReadFields(SatelliteRecord? record, int indent, int first, int count)
    {
        ReadOnlySpan<char> line = lines.Line.At(indent);
        if (lines.Unterminated && line.Length < FieldWidth * (count - 1) + NumberWidth)
        {
            return false;
        }

        for (int i = 0; record is not null && i < count; i++)
        {
            ReadOnlySpan<char> field = line.At(FieldWidth * i, NumberWidth);
            if (!field.IsWhiteSpace())
            {
                // A number out of its columns would lose digits to its neighbours and still look like a number.
                record.Values[first + i] = field.Length == NumberWidth && field[^4] == '.'
                    ? lines.Real(field)
                    : throw lines.Fault($"'{Columns.Printable(field)}' is not an observation in its 14 columns with three decimals");
                record.LostLock[first + i] = Columns.IsLossOfLock(line.CharAt(FieldWidth * i + NumberWidth));
            }
        }

        return true;
    }

    private SatelliteRecord Blank(int prn) => new(prn, new double[Header.GpsTypes.Length], new bool[Header.GpsTypes.Length]);

    /// <summary>RINEX writes a missing value as blanks or as zero.</summary>
    private void Add(ObservationEpoch epoch, SatelliteRecord? record)
    {
        if (record is null)
        {
            return;
        }

        for (int i = 0; i < record.Values.Length; i++)
        {
            record.Values[i] = record.Values[i] == 0 ? double.NaN : record.Values[i] / Header.Divisor(epoch.Types[i]);
        }

        epoch.Satellites.Add(record);
    }

    /// <summary>Null for another system's satellite. Old files leave GPS's letter blank.</summary>
    private int? GpsPrn(ReadOnlySpan<char> id) =>
        id.Length < 3 || !char.IsAsciiDigit(id[2]) || !(id[0] == ' ' || char.IsAsciiLetter(id[0]))
            ? throw lines.Fault($"a satellite should be named here, not '{Columns.Printable(id)}'")
            : id[0] is 'G' or 'g' or ' ' && lines.Integer(id[1..]) is > 0 and var prn ? prn : null;
}
