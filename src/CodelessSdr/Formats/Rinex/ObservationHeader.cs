using CodelessSdr.Gps;

namespace CodelessSdr.Formats.Rinex;

/// <summary>What a RINEX observation header says. Event records among the epochs may add to it.</summary>
internal sealed class ObservationHeader
{
    private const int MostTypes = 999;

    /// <summary>Version 2 has one list of types for all systems, kept under G.</summary>
    private readonly Dictionary<char, string[]> typesBySystem = [];
    private readonly Dictionary<string, double> gpsDivisors = [];
    private char listSystem = 'G', scaleSystem = ' ';
    private int listed;
    private double divisor = 1;
    private string timeSystem = "";

    /// <summary>Reads from the current line, which is the file's first, to the end of the header.</summary>
    public ObservationHeader(LineReader lines)
    {
        if (lines.Line.HasLabel("CRINEX VERS"))
        {
            double version = lines.Real(0, 20);
            Compact = version is 1 or 3
                ? true
                : throw lines.Fault($"Hatanaka format {version} is not supported", "Expand the file with CRX2RNX.");
            if (!lines.ReadText() || !lines.ReadText() || !lines.Line.HasLabel("RINEX VERSION"))
            {
                throw lines.Fault("the RINEX header is missing");
            }
        }

        Version = FileKinds.RinexVersion(lines);
        while (!lines.Line.HasLabel("END OF HEADER"))
        {
            Take(lines.Read() ? lines : throw lines.Fault("the file ends inside its header"));
        }

        if (typesBySystem.Count == 0)
        {
            throw lines.Fault("the header lists no observation types");
        }
    }

    public int Version { get; }

    /// <summary>The body is in Hatanaka's compact form.</summary>
    public bool Compact { get; }

    public string Marker { get; private set; } = "";

    public string ReceiverType { get; private set; } = "";

    /// <summary>Null where the header gives none, or one that is nowhere near the ground.</summary>
    public Ecef? Position { get; private set; }

    public GpsTime? LastEpoch { get; private set; }

    /// <summary>The GPS observation types in the order of their columns, such as P2 or C2W.</summary>
    public string[] GpsTypes => typesBySystem.GetValueOrDefault('G') ?? [];

    public int TypeCount(char system) => typesBySystem.GetValueOrDefault(Version == 2 ? 'G' : system)?.Length ?? 0;

    /// <summary>What a stored GPS value has to be divided by.</summary>
    public double Divisor(string type) =>
        gpsDivisors.Count == 0 ? 1 : gpsDivisors.GetValueOrDefault(type, gpsDivisors.GetValueOrDefault("", 1));

    /// <summary>An epoch's label on the GPS scale. GLO labels are UTC, and BeiDou time is 14 s behind.</summary>
    public GpsTime ToGps(GpsTime label) => timeSystem switch
    {
        "GLO" or "UTC" => GpsTime.FromUtc(label.Calendar),
        "BDT" => label + 14,
        _ => label,
    };

    /// <summary>Takes in the current line, a header record.</summary>
    public void Take(LineReader lines)
    {
        ReadOnlySpan<char> line = lines.Line;
        if (line.HasLabel("# / TYPES OF OBSERV") || line.HasLabel("SYS / # / OBS TYPES"))
        {
            TakeTypes(lines);
        }
        else if (line.HasLabel("SYS / SCALE FACTOR"))
        {
            TakeScale(lines);
        }
        else if (line.HasLabel("MARKER NAME") && Marker.Length == 0)
        {
            Marker = Columns.Printable(line.At(0, 60));
        }
        else if (line.HasLabel("REC # / TYPE / VERS"))
        {
            ReceiverType = Columns.Printable(line.At(20, 20));
        }
        else if (line.HasLabel("APPROX POSITION XYZ") && Position is null && Columns.Words(line.At(0, 60)) is [var x, var y, var z])
        {
            var position = new Ecef(lines.Real(x), lines.Real(y), lines.Real(z));
            Position = position.Length is > 6.3e6 and < 6.45e6 ? position : null;
        }
        else if (line.HasLabel("TIME OF FIRST OBS"))
        {
            timeSystem = line.At(44, 16).Trim().ToString().ToUpperInvariant();
        }
        else if (line.HasLabel("TIME OF LAST OBS") && Columns.Words(line.At(0, 44)) is [{ Length: 4 }, _, _, _, _, _])
        {
            LastEpoch = lines.Time(line.At(0, 44));
        }
    }

    private void TakeTypes(LineReader lines)
    {
        ReadOnlySpan<char> line = lines.Line;
        if (!line.At(0, 6).IsWhiteSpace())
        {
            int count = lines.Integer(line.At(1, 5));
            (listSystem, listed) = (Version == 2 ? 'G' : char.ToUpperInvariant(line[0]), 0);
            typesBySystem[listSystem] = count is >= 0 and <= MostTypes
                ? [.. Enumerable.Repeat("", count)]
                : throw lines.Fault($"{count} observation types are announced, but RINEX allows {MostTypes}");
        }

        string[] types = typesBySystem.GetValueOrDefault(listSystem) ?? [];
        foreach (string type in Columns.Words(line.At(6, 54)))
        {
            types[listed < types.Length ? listed++ : throw lines.Fault("more observation types are listed than announced")] =
                type.ToUpperInvariant();
        }
    }

    private void TakeScale(LineReader lines)
    {
        ReadOnlySpan<char> line = lines.Line;
        if (line[0] != ' ')
        {
            (scaleSystem, divisor) = (line[0], Math.Max(1, lines.Real(1, 5)));
        }

        if (scaleSystem == 'G')
        {
            foreach (string type in Columns.Words(line.At(10, 50)).DefaultIfEmpty(""))
            {
                gpsDivisors[type] = divisor;
            }
        }
    }
}
