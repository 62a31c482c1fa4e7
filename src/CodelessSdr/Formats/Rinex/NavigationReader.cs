using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>The broadcast orbits in a RINEX 2, 3 or 4 navigation file, and GPS's ionosphere terms.</summary>
internal sealed class NavigationReader(LineReader lines, string systems)
{
    /// <summary>All systems together send some 15,000 orbits a day, and GPS about 400.</summary>
    private const int MostRecords = 500_000;

    private const int FieldWidth = 19;
    private const int KeplerLines = 8;
    private const int GlonassLines = 4;

    private int version, impossible;
    private char fileSystem;
    private bool cutOff, wanted;

    public List<IBroadcastOrbit> Orbits { get; } = [];

    public Klobuchar? Klobuchar { get; private set; }

    /// <summary>Reads the records of some systems, given by their letters. A file that is cut off gives its whole records.</summary>
    public static NavigationReader Read(string path, string systems, Action<ReceiverEvent> warn)
    {
        using var lines = new LineReader(path);
        if (FileKinds.Of(lines) is var kind and not FileKind.Navigation)
        {
            throw FileKinds.Misplaced(path, kind, "a RINEX navigation file");
        }

        var reader = new NavigationReader(lines, systems);
        var faults = new SkippedFaults(lines);
        reader.ReadHeader();
        while (!reader.cutOff && lines.ReadText())
        {
            try
            {
                reader.ReadRecord();
            }
            catch (InputException fault) when (faults.Note(fault))
            {
            }

            if (reader.Orbits.Count > MostRecords)
            {
                throw lines.Fault($"it holds over {MostRecords} orbits", "Give only the days that are needed.");
            }
        }

        faults.Report(reader.Orbits.Count > 0, "Such records are left out.", warn);
        if (reader.cutOff || lines.CutOff)
        {
            warn(new InputWarning($"{path} is cut off at line {lines.Number}. Its whole records are used."));
        }

        if (reader.impossible > 0)
        {
            warn(new InputWarning($"{path}: {reader.impossible} records that describe no possible orbit are left out."));
        }

        if (AngleUnits.Mend(reader.Orbits) is > 0 and var mended)
        {
            warn(new InputWarning($"{path}: {mended} records give their angles in semicircles, not in radians. They are converted."));
        }

        return reader;
    }

    /// <summary>Receivers that have not yet heard the terms write zeros.</summary>
    private static Klobuchar? ToKlobuchar(ReadOnlySpan<double> terms) =>
        terms[..4].ContainsAnyExcept(0) && terms[4..8].ContainsAnyExcept(0)
            ? new Klobuchar(terms[0], terms[1], terms[2], terms[3], terms[4], terms[5], terms[6], terms[7])
            : null;

    private static GlonassOrbit? ToGlonass(SatelliteId satellite, GpsTime utc, double[] field)
    {
        Ecef Vector(int first) => new Ecef(field[first], field[first + 4], field[first + 8]) * 1000;

        // Some writers print the channel as an unsigned byte.
        int channel = (sbyte)(int)field[11];
        return Vector(4).Length is > 25e6 and < 26e6 && Vector(5).Length < 1e4 && Vector(6).Length < 1e-3
            && channel is >= Carriers.LowestGlonassChannel and <= Carriers.HighestGlonassChannel
                ? new GlonassOrbit(satellite, GpsTime.FromUtc(utc.Calendar), Vector(4), Vector(5), Vector(6), channel, field[7] == 0)
                : null;
    }

    private static Ephemeris? ToKepler(SatelliteId satellite, GpsTime toc, double[] field)
    {
        // The root of the semi-major axis is 5154 for GPS, and 6493 for a geosynchronous orbit.
        double largest = satellite.System == GnssSystem.Gps ? 6000 : 7000;
        if (field[11] < 4500 || field[11] > largest || field[9] is < 0 or > 0.2 || field[12] is < 0 or > GpsTime.SecondsPerWeek)
        {
            return null;
        }

        // The week comes from the record's date, because writers disagree about the week field's rollover.
        double lag = satellite.System == GnssSystem.BeiDou ? Ephemeris.BeiDouLagSeconds : 0;
        return new Ephemeris
        {
            Satellite = satellite,
            Toc = toc + lag,
            Af0 = field[1],
            Af1 = field[2],
            Af2 = field[3],
            Iode = (int)field[4],
            Crs = field[5],
            DeltaN = field[6],
            M0 = field[7],
            Cuc = field[8],
            Eccentricity = field[9],
            Cus = field[10],
            SqrtA = field[11],
            Toe = toc.Nearest(field[12]) + lag,
            Cic = field[13],
            Omega0 = field[14],
            Cis = field[15],
            I0 = field[16],
            Crc = field[17],
            Omega = field[18],
            OmegaDot = field[19],
            IDot = field[20],
            CodesOnL2 = (int)field[21],
            L2PDataOff = field[23] != 0,
            AccuracyMetres = field[24],
            Health = (int)field[25],
            Tgd = field[26],
            Iodc = (int)field[27],
            Transmitted = Math.Abs(field[28]) <= 2 * GpsTime.SecondsPerWeek ? toc.Nearest(field[28]) : toc,
            FitHours = Math.Max(4, field[29]),
        };
    }

    /// <summary>From the current line, which is the header's first.</summary>
    private void ReadHeader()
    {
        version = FileKinds.RinexVersion(lines);
        fileSystem = char.ToUpperInvariant(lines.Line.CharAt(20)) switch { 'N' => 'G', 'G' => 'R', 'H' => 'S', 'L' => 'E', var own => own };
        wanted = version < 4;
        double[] terms = new double[8];
        while (!lines.Line.HasLabel("END OF HEADER"))
        {
            ReadOnlySpan<char> line = lines.Read() ? lines.Line : throw lines.Fault("the file ends inside its header");
            bool named = line.HasLabel("IONOSPHERIC CORR");
            bool alpha = named ? line.StartsWith("GPSA") : line.HasLabel("ION ALPHA");
            if (alpha || (named ? line.StartsWith("GPSB") : line.HasLabel("ION BETA")))
            {
                for (int i = 0; i < 4; i++)
                {
                    terms[(alpha ? 0 : 4) + i] = lines.Real((named ? 5 : 2) + 12 * i, 12);
                }
            }
        }

        Klobuchar ??= fileSystem == 'G' ? ToKlobuchar(terms) : null;
    }

    /// <summary>Reads what begins at the current line. The further lines of an unwanted record are passed over one by one.</summary>
    private void ReadRecord()
    {
        ReadOnlySpan<char> line = lines.Line;
        bool lettered = char.IsAsciiLetter(line[0]);
        if (line.HasLabel("RINEX VERSION"))
        {
            // Some receivers append a whole file each time they start.
            ReadHeader();
        }
        else if (line[0] == '>')
        {
            // Version 4 announces each record. The modernised messages have other fields, and every satellite sends the legacy one too.
            wanted = line.At(10, 4).Trim() is "LNAV" or "INAV" or "FNAV" or "FDMA" or "D1" or "D2" && line.At(2, 3) is "EPH";
            if (line.At(2, 5) is "ION G" && line.At(10, 4) is "LNAV" && lines.ReadText() && ReadFields(4, 3) is { } terms)
            {
                Klobuchar ??= ToKlobuchar(terms.AsSpan(1));
            }
        }
        else if (wanted && (lettered || (version == 2 && char.IsAsciiDigit(line.CharAt(1))))
            && systems.Contains(lettered ? line[0] : fileSystem))
        {
            ReadOrbit((GnssSystem)(lettered ? line[0] : fileSystem), lettered ? 4 : 3);
        }
    }

    private void ReadOrbit(GnssSystem system, int indent)
    {
        if (cutOff = lines.Unterminated)
        {
            return;
        }

        var satellite = new SatelliteId(system, lines.Integer(lines.Line.At(indent - 3, 2)));
        GpsTime time = lines.Time(lines.Line.At(indent, FieldWidth));
        double[]? field = ReadFields(indent, system == GnssSystem.Glonass ? GlonassLines : KeplerLines);
        if (!(cutOff = field is null))
        {
            IBroadcastOrbit? orbit = satellite.Number < 1 ? null
                : system == GnssSystem.Glonass ? ToGlonass(satellite, time, field!) : ToKepler(satellite, time, field!);
            impossible += orbit is null ? 1 : 0;
            Orbits.AddRange(orbit is null ? [] : [orbit]);
        }
    }

    /// <summary>Four numbers a line from the current line on, with 0 in place of the date. Null if the file ends first.</summary>
    private double[]? ReadFields(int indent, int lineCount)
    {
        double[] fields = new double[4 * lineCount];
        for (int row = 0; row < lineCount; row++)
        {
            if ((row > 0 && !lines.ReadText()) || (lines.Unterminated && (lines.Line.TrimEnd().Length - indent) % FieldWidth != 0))
            {
                return null;
            }

            if (row > 0 && (!lines.Line.At(0, indent).IsWhiteSpace() || lines.Line.HasLabel("RINEX VERSION")))
            {
                lines.Unread();
                throw lines.Fault($"the record before this line has {row} lines instead of {lineCount}");
            }

            for (int i = row == 0 ? 1 : 0; i < 4; i++)
            {
                fields[4 * row + i] = lines.Real(indent + FieldWidth * i, FieldWidth);
            }
        }

        return fields;
    }
}
