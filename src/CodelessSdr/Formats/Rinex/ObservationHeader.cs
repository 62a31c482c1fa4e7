using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>What a RINEX observation header says. Event records among the epochs may add to it.</summary>
internal sealed partial class ObservationHeader
{
    private const int MostTypes = 999;

    /// <summary>The types as the file names them. Version 2 has one list for all systems, kept under G.</summary>
    private readonly Dictionary<char, string[]> typesBySystem = [];
    private readonly Dictionary<GnssSystem, string[]> renamed = [];
    private readonly Dictionary<(char System, string Type), double> divisors = [];
    private readonly Dictionary<SatelliteId, int> glonassChannels = [];
    private readonly double exactVersion;
    private char listSystem = 'G', scaleSystem = ' ';
    private int listed;
    private double divisor = 1;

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
        exactVersion = lines.Real(0, 20);

        // A file of one system need not name its time scale.
        TimeScale = lines.Line.CharAt(40) switch { 'R' => "GLO", 'C' => "BDT", _ => "GPS" };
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

    /// <summary>The DOMES number, or empty.</summary>
    public string Domes { get; private set; } = "";

    /// <summary>The scale of the epochs' labels, such as GPS or GLO.</summary>
    public string TimeScale { get; private set; }

    /// <summary>For each system whose codes were corrected for satellite biases, the program and the source.</summary>
    public Dictionary<GnssSystem, string> BiasesApplied { get; } = [];

    /// <summary>A system's observation types in the order of their columns, by their RINEX 3 names.</summary>
    public string[] TypesOf(GnssSystem system) => renamed.TryGetValue(system, out string[]? known) ? known : renamed[system] =
        Array.ConvertAll(typesBySystem.GetValueOrDefault(Version == 2 ? 'G' : (char)system) ?? [], type => Renamed(system, type));

    /// <summary>What a stored value has to be divided by.</summary>
    public double Divisor(GnssSystem system, string type) =>
        divisors.Count == 0 ? 1 : divisors.GetValueOrDefault(((char)system, type), divisors.GetValueOrDefault(((char)system, ""), 1));

    public int? GlonassChannel(SatelliteId satellite) => glonassChannels.TryGetValue(satellite, out int channel) ? channel : null;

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
        else if (line.HasLabel("MARKER NUMBER") && Domes.Length == 0)
        {
            Domes = BiasTable.DomesIn(line.At(0, 60).ToString());
        }
        else if (line.HasLabel("GLONASS SLOT / FRQ #"))
        {
            TakeChannels(line);
        }
        else if (line.HasLabel("SYS / DCBS APPLIED") && Columns.Words(line.At(1, 59)) is [_, ..] words && !IsDenial(words))
        {
            BiasesApplied[(GnssSystem)char.ToUpperInvariant(line[0])] = Columns.Printable(string.Join(' ', words));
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
            TimeScale = line.At(44, 16).Trim() is { IsEmpty: false } scale ? scale.ToString().ToUpperInvariant() : TimeScale;
        }
        else if (line.HasLabel("TIME OF LAST OBS") && Columns.Words(line.At(0, 44)) is [{ Length: 4 }, _, _, _, _, _])
        {
            LastEpoch = lines.Time(line.At(0, 44));
        }
    }

    /// <summary>The fields should be blank where nothing was applied, but some writers say so in words.</summary>
    private static bool IsDenial(string[] words) => words[0].ToUpperInvariant() is "NO" or "NONE" or "NOT" or "N/A" or "-";

    private void TakeTypes(LineReader lines)
    {
        renamed.Clear();
        ReadOnlySpan<char> line = lines.Line;
        if (!line.At(0, 6).IsWhiteSpace())
        {
            int count = lines.Integer(line.At(1, 5));
            listSystem = Version == 2 ? 'G' : char.ToUpperInvariant(line[0]);
            listed = 0;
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
            scaleSystem = line[0];
            divisor = Math.Max(1, lines.Real(1, 5));
        }

        foreach (string type in Columns.Words(line.At(10, 50)).DefaultIfEmpty(""))
        {
            divisors[(scaleSystem, Renamed((GnssSystem)scaleSystem, type))] = divisor;
        }
    }

    /// <summary>A satellite and its channel. Writers differ in the columns.</summary>
    [GeneratedRegex(@"R([ 0-9][0-9]) *([-+]?[0-9]{1,2})")]
    private static partial Regex SlotAndChannel();

    private void TakeChannels(ReadOnlySpan<char> line)
    {
        foreach (Match match in SlotAndChannel().Matches(line.At(0, 60).ToString()))
        {
            int slot = int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
            int channel = int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture);
            if (channel is >= Carriers.LowestGlonassChannel and <= Carriers.HighestGlonassChannel)
            {
                glonassChannels[new SatelliteId(GnssSystem.Glonass, slot)] = channel;
            }
        }
    }

    /// <summary>Version 3.02 called BeiDou's B1I band 1. From 3.04 on that is B1C, as it is in any list that has B1I as well.</summary>
    private string Renamed(GnssSystem system, string type)
    {
        if (system != GnssSystem.BeiDou || type is not [var kind, '1', var mode])
        {
            return Carriers.Rinex3Name(system, type);
        }

        bool listsB1I = typesBySystem.GetValueOrDefault('C', []).Any(other => other is [_, '2', _] or [_, '1', 'I' or 'Q']);
        return mode is 'I' or 'Q' || (mode == 'X' && exactVersion < 3.035 && !listsB1I) ? $"{kind}2{mode}" : type;
    }
}
