using CodelessSdr.Formats;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Exchange;

/// <summary>Reads the GPS orbits and ionosphere terms from a RINEX 2, 3 or 4 navigation file, plain, .gz or .Z.</summary>
public static class NavigationFile
{
    /// <summary>A satellite sends about 13 orbits a day, so this is over a year of them.</summary>
    private const int MostRecords = 200_000;

    private const int FieldWidth = 19;

    /// <summary>Reads one file. Other systems' records are passed over, and a file that is cut off gives its whole records.</summary>
    /// <param name="path">The file, which is recognised by its content.</param>
    /// <param name="warn">Told about records that had to be left out.</param>
    /// <exception cref="InputException">The file is not such a file, or holds no GPS orbit.</exception>
    public static Orbits Read(string path, Action<string>? warn = null)
    {
        Orbits orbits = ReadAny(path, warn);
        return orbits.Satellites.Any() ? orbits : throw new InputException(path, "it holds no GPS orbit", "Give a GPS or mixed navigation file.");
    }

    /// <summary>The same, but a file with no GPS orbit gives an empty set.</summary>
    internal static Orbits ReadAny(string path, Action<string>? warn)
    {
        using var lines = new LineReader(path);
        if (FileKinds.Of(lines) is var kind and not FileKind.Navigation)
        {
            throw FileKinds.Misplaced(path, kind, "a RINEX navigation file");
        }

        int version = FileKinds.RinexVersion(lines), records = 0, impossible = 0;
        var orbits = new Orbits { Klobuchar = ReadHeader(lines) };
        bool cutOff = false, legacy = version < 4;
        while (!cutOff && lines.ReadText())
        {
            ReadOnlySpan<char> line = lines.Line;
            if (line[0] == '>')
            {
                // Version 4 announces each record. CNAV orbits have other fields, and every satellite sends LNAV as well.
                legacy = line.At(6, 1) is "G" && line.At(10, 4) is "LNAV";
                if (legacy && line.At(2, 3) is "ION" && lines.ReadText() && ReadFields(lines, 4, 3) is { } terms)
                {
                    orbits.Klobuchar ??= ToKlobuchar(terms.AsSpan(1));
                }
            }
            else if (version == 2 ? char.IsAsciiDigit(line.CharAt(1)) && !char.IsAsciiLetter(line[0]) : legacy && line[0] == 'G')
            {
                cutOff = !ReadOrbit(lines, version == 2 ? 3 : 4, out Ephemeris? orbit);
                impossible += !cutOff && orbit is null ? 1 : 0;
                if (orbit is not null && orbits.Add(orbit) && ++records > MostRecords)
                {
                    throw lines.Fault($"it holds over {MostRecords} GPS orbits", "Give only the days that are needed.");
                }
            }
        }

        if (cutOff || lines.CutOff)
        {
            warn?.Invoke($"{path} is cut off at line {lines.Number}. Its whole records are used.");
        }

        if (impossible > 0)
        {
            warn?.Invoke($"{path}: {impossible} records that describe no possible GPS orbit are left out.");
        }

        return orbits;
    }

    private static Klobuchar? ReadHeader(LineReader lines)
    {
        double[] terms = new double[8];
        while (lines.Read())
        {
            ReadOnlySpan<char> line = lines.Line;
            if (line.HasLabel("END OF HEADER"))
            {
                return ToKlobuchar(terms);
            }

            bool named = line.HasLabel("IONOSPHERIC CORR"), alpha = named ? line.StartsWith("GPSA") : line.HasLabel("ION ALPHA");
            if (alpha || (named ? line.StartsWith("GPSB") : line.HasLabel("ION BETA")))
            {
                for (int i = 0; i < 4; i++)
                {
                    terms[(alpha ? 0 : 4) + i] = lines.Real((named ? 5 : 2) + 12 * i, 12);
                }
            }
        }

        throw lines.Fault("the file ends inside its header");
    }

    /// <summary>Receivers that have not yet heard the terms write zeros.</summary>
    private static Klobuchar? ToKlobuchar(ReadOnlySpan<double> terms) =>
        terms[..4].ContainsAnyExcept(0) && terms[4..8].ContainsAnyExcept(0)
            ? new Klobuchar(terms[0], terms[1], terms[2], terms[3], terms[4], terms[5], terms[6], terms[7])
            : null;

    /// <summary>Four numbers a line from the current line on, with 0 in place of the date. Null if the file ends first.</summary>
    private static double[]? ReadFields(LineReader lines, int indent, int lineCount)
    {
        double[] fields = new double[4 * lineCount];
        for (int row = 0; row < lineCount; row++)
        {
            if ((row > 0 && !lines.ReadText()) || (lines.Unterminated && (lines.Line.TrimEnd().Length - indent) % FieldWidth != 0))
            {
                return null;
            }

            if (row > 0 && !lines.Line.At(0, indent).IsWhiteSpace())
            {
                throw lines.Fault($"the GPS record before this line has {row} lines instead of {lineCount}");
            }

            for (int i = row == 0 ? 1 : 0; i < 4; i++)
            {
                fields[4 * row + i] = lines.Real(indent + FieldWidth * i, FieldWidth);
            }
        }

        return fields;
    }

    /// <summary>False if the file ends inside the record. The orbit is null if no GPS satellite could have it.</summary>
    private static bool ReadOrbit(LineReader lines, int indent, out Ephemeris? orbit)
    {
        orbit = null;
        if (lines.Unterminated)
        {
            return false;
        }

        int prn = lines.Integer(lines.Line.At(indent - 3, 2));
        GpsTime toc = lines.Time(lines.Line.At(indent, FieldWidth));
        if (ReadFields(lines, indent, 8) is not { } field)
        {
            return false;
        }

        if (prn < 1 || field[11] is < 4500 or > 6000 || field[9] is < 0 or > 0.2 || field[12] is < 0 or > GpsTime.SecondsPerWeek)
        {
            return true;
        }

        // The week comes from the record's date, because writers disagree about the week field's rollover.
        orbit = new Ephemeris
        {
            Satellite = SatelliteId.Gps(prn),
            Toc = toc,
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
            Toe = toc.Nearest(field[12]),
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
        return true;
    }
}
