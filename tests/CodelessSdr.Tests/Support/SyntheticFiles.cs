using System.IO.Compression;
using System.Text;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using static System.FormattableString;
using static CodelessSdr.Tests.Support.SyntheticStation;

namespace CodelessSdr.Tests.Support;

/// <summary>The files of a <see cref="SyntheticStation"/>, laid out as the formats' specifications have them.</summary>
internal static class SyntheticFiles
{
    public static string Line(string content, string label) => $"{content,-60}{label}\n";

    /// <summary>Version 2 has one list of types, which is the first system's.</summary>
    public static string Rinex(this SyntheticStation station, int version = 3)
    {
        var text = new StringBuilder(station.Header(version));
        foreach ((GpsTime time, List<SyntheticRecord> records) in station.Epochs())
        {
            string ids =
                string.Join("\n" + new string(' ', 32), records.Chunk(12).Select(line => string.Concat(line.Select(record => record.Id))));
            text.Append(EpochLine(version, time, records.Count)).Append(version == 2 ? ids : "").Append('\n');
            foreach (SyntheticRecord record in records)
            {
                IEnumerable<string> fields =
                    record.Values.Select(value => double.IsNaN(value) ? new string(' ', 16) : Invariant($"{value,14:F3}  "));
                text.Append(version == 2 ? "" : record.Id)
                    .AppendJoin("", fields.Chunk(version == 2 ? 5 : 999).Select(line => string.Concat(line).TrimEnd() + "\n"));
            }
        }

        return text.ToString();
    }

    /// <summary>Compact RINEX with differences of the third order, which starts afresh every so many epochs.</summary>
    public static string Hatanaka(this SyntheticStation station, int version, int restartEpochs = 100_000)
    {
        var text = new StringBuilder(Line($"{(version == 2 ? "1.0" : "3.0"),-20}COMPACT RINEX FORMAT", "CRINEX VERS   / TYPE"));
        text.Append(Line("TEST", "CRINEX PROG / DATE")).Append(station.Header(version));
        (string previous, Dictionary<(string, int), long[]> series, int index) = ("", [], 0);
        foreach ((GpsTime time, List<SyntheticRecord> records) in station.Epochs())
        {
            string line = EpochLine(version, time, records.Count).PadRight(version == 2 ? 32 : 41)
                + string.Concat(records.Select(record => record.Id));
            bool restart = index++ % restartEpochs == 0;
            string changes = string.Concat(line.PadRight(previous.Length).Select((letter, i) =>
                letter == (i < previous.Length ? previous[i] : ' ') ? ' ' : letter == ' ' ? '&' : letter));
            text.Append(restart ? (version == 2 ? "&" : ">") + line[1..] : changes.TrimEnd()).Append("\n\n");
            (Dictionary<(string, int), long[]> before, series, previous) = (restart ? [] : series, [], line);
            foreach ((string id, double[] values) in records)
            {
                string Field(double value, int column)
                {
                    long[] old = before.GetValueOrDefault((id, column), []),
                        now = series[(id, column)] = new long[Math.Min(4, old.Length + 1)];
                    for (int order = 0; order < now.Length; order++)
                    {
                        now[order] = order == 0 ? (long)Math.Round(1000 * value) : now[order - 1] - old[order - 1];
                    }

                    return Invariant($"{(old.Length == 0 ? "3&" : "")}{now[^1]}");
                }

                text.Append(string.Join(' ', values.Select((value, column) => double.IsNaN(value) ? "" : Field(value, column))).TrimEnd())
                    .Append('\n');
            }
        }

        return text.ToString();
    }

    /// <summary>The broadcast orbits of GPS, Galileo and QZSS, which have one layout.</summary>
    public static string Navigation(this SyntheticStation station) =>
        NavigationWriter.Header(new Klobuchar(2e-8, 0, 0, 0, 90_000, 0, 0, 0), DateTime.UnixEpoch)
        + string.Concat(station.Satellites.Where(id => id[0] is 'G' or 'E' or 'J').Select(id => NavigationWriter.Record(Orbit(id))));

    public static string Sp3(this SyntheticStation station, int fromQuarter = 0, int quarters = 96) =>
        "#dP2024  5 10  0  0  0.00000000      96 ORBIT IGS20 FIT TEST\n%c M  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc\n"
        + string.Concat(Enumerable.Range(fromQuarter, quarters).Select(quarter => Start + 900 * quarter).Select(time =>
            Invariant($"*  {time.Calendar:yyyy MM dd HH mm}  0.00000000\n") + string.Concat(
                from id in station.Satellites
                let km = Orbit(id).At(time - Orbit(id).Toe).Position * 1e-3
                select Invariant($"P{id}{km.X,14:F6}{km.Y,14:F6}{km.Z,14:F6}{0,14:F6}\n"))))
        + "EOF\n";

    /// <summary>Every code's observable-specific bias in the satellites, and in the receiver as for GLONASS channel 0.</summary>
    public static string BiasSinex(this SyntheticStation station, Func<string, double, double>? alter = null)
    {
        string Osb(string id, string name, string code, double ns) =>
            $" OSB  {id[0]}    {id,-3} {name,-9} {code}       2024:131:00000 2024:132:00000 ns   "
            + Invariant($"{alter?.Invoke(code, ns) ?? ns,21:F4} {0.01,11:F4}\n");
        IEnumerable<string> Codes(char system) => station.TypesOf(system).Where(type => type[0] == 'C');
        return "%=BIA 1.00 TST 2024:132:00000 TST 2024:131:00000 2024:132:00000 A 00000000\n+BIAS/SOLUTION\n"
            + string.Concat(station.Satellites.SelectMany(id => Codes(id[0]).Select(code => Osb(id, "", code, SatelliteNs(id, code)))))
            + string.Concat(station.Types.SelectMany(types =>
                Codes(types[0]).Select(code => Osb(types[..1], "TEST00FRA", code, ReceiverNs($"{types[0]}07", code)))))
            + "-BIAS/SOLUTION\n%=ENDBIA\n";
    }

    /// <summary>GPS's P1-C1 biases, as CODE lists them.</summary>
    public static string Dcb() =>
        "CODE'S MONTHLY GPS P1-C1 DCB SOLUTION, YEAR 2024, MONTH 05\n\nDIFFERENTIAL (P1-C1) CODE BIASES FOR SATELLITES AND RECEIVERS:\n\n"
        + string.Concat(new SyntheticStation().Satellites
            .Select(id => Invariant($"{id}{SatelliteNs(id, "C1W") - SatelliteNs(id, "C1C"),32:F3}{0.01,12:F3}\n")));

    /// <summary>A block of an IONEX header: the satellites' biases of two codes, and some further lines.</summary>
    public static string IonexBlock(string title, string first, string second, params string[] more) => Line(title, "START OF AUX DATA")
        + string.Concat(new SyntheticStation().Satellites.Select(id =>
            Line(Invariant($"   {id}{SatelliteNs(id, first) - SatelliteNs(id, second),10:F3}{0.01,10:F3}"), "PRN / BIAS / RMS")))
        + string.Concat(more) + Line(title, "END OF AUX DATA");

    /// <summary>Two global maps, two hours apart, in which vertical TEC is 30 less a tenth of the latitude.</summary>
    public static string Ionex(params string[] blocks)
    {
        static string Epoch(int hour, string label) => Line(Invariant($"  2024     5    10{hour,6}     0     0"), label);
        static string Map(int number) => Line($"{number,6}", "START OF TEC MAP") + Epoch(2 * number - 2, "EPOCH OF CURRENT MAP")
            + string.Concat(Enumerable.Range(0, 5).Select(row => 80 - 40 * row).Select(latitude =>
                Line(Invariant($"  {latitude,6:F1}-180.0 180.0  90.0 450.0"), "LAT/LON1/LON2/DLON/H")
                + string.Concat(Enumerable.Repeat($"{300 - latitude,5}", 5)) + "\n"))
            + Line($"{number,6}", "END OF TEC MAP");
        return Line("     1.0            IONOSPHERE MAPS     GPS", "IONEX VERSION / TYPE") + Epoch(0, "EPOCH OF FIRST MAP")
            + Epoch(2, "EPOCH OF LAST MAP") + Line("     2", "# OF MAPS IN FILE") + Line("    80.0 -80.0 -40.0", "LAT1 / LAT2 / DLAT")
            + Line("  -180.0 180.0  90.0", "LON1 / LON2 / DLON") + string.Concat(blocks) + Line("", "END OF HEADER") + Map(1) + Map(2);
    }

    private static string EpochLine(int version, GpsTime time, int count) =>
        (version == 2 ? Invariant($" {time.Calendar:yy}") : Invariant($"> {time.Calendar:yyyy}"))
        + Invariant($" {time.Calendar:MM dd HH mm ss.fffffff}  0{count,3}");

    private static string Header(this SyntheticStation station, int version)
    {
        static string OldName(string type) => type is ['C', var band, 'W' or 'P'] ? $"P{band}" : type[..2];
        Ecef place = station.Site.ToEcef();
        string[] first = station.TypesOf(station.Types[0][0]);
        return Line($"{(version == 2 ? "2.11" : "3.04"),9}           OBSERVATION DATA    M", "RINEX VERSION / TYPE")
            + Line(station.Marker, "MARKER NAME") + Line(Invariant($"{place.X,14:F4}{place.Y,14:F4}{place.Z,14:F4}"), "APPROX POSITION XYZ")
            + (version == 2
                ? Line($"{first.Length,6}" + string.Concat(first.Select(type => $"{OldName(type),6}")), "# / TYPES OF OBSERV")
                : string.Concat(station.Types.Select(
                    types => Line($"{types[0]}{station.TypesOf(types[0]).Length,5}{types[1..]}", "SYS / # / OBS TYPES"))))
            + string.Concat(station.Satellites.Where(id => id[0] == 'R' && version > 2).Chunk(8).Select(ids =>
                Line("    " + string.Concat(ids.Select(id => Invariant($"{id}{GlonassChannel(id),3} "))), "GLONASS SLOT / FRQ #")))
            + string.Concat(station.HeaderLines) + Line("", "END OF HEADER");
    }
}

/// <summary>Text as archives hold it.</summary>
internal static class Packing
{
    public static byte[] Gzip(string text) => Through(bytes => new GZipStream(bytes, CompressionLevel.Fastest), text);

    public static byte[] Bzip2(string text) => Through(
        bytes =>
            SharpCompress.Compressors.BZip2.BZip2Stream.Create(bytes, SharpCompress.Compressors.CompressionMode.Compress, false), text);

    public static byte[] Zip(params (string Name, byte[] Content)[] members)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in members)
            {
                using Stream member = archive.CreateEntry(name).Open();
                member.Write(content);
            }
        }

        return bytes.ToArray();
    }

    /// <summary>Unix compress with codes of nine bits that are all literals: a clear code ends each 256, before they would widen.</summary>
    public static byte[] Compress(string text)
    {
        List<byte> bytes = [0x1f, 0x9d, 0x90];
        (int held, int bits) = (0, 0);
        foreach (int code in text.Chunk(255)
            .SelectMany(block => block.Select(letter => (int)letter).Concat(block.Length == 255 ? [256] : [])))
        {
            for ((held, bits) = (held | (code << bits), bits + 9); bits >= 8; (held, bits) = (held >> 8, bits - 8))
            {
                bytes.Add((byte)held);
            }
        }

        return [.. bytes, .. bits > 0 ? [(byte)held] : Array.Empty<byte>()];
    }

    private static byte[] Through(Func<Stream, Stream> compressor, string text)
    {
        using var bytes = new MemoryStream();
        using (Stream stream = compressor(bytes))
        {
            stream.Write(Encoding.ASCII.GetBytes(text));
        }

        return bytes.ToArray();
    }
}
