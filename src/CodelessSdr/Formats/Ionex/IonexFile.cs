using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Formats.Ionex;

/// <summary>The maps of vertical TEC in an IONEX 1 file, and the biases that were solved with them.</summary>
internal sealed record IonexFile(List<TecMap> Maps, List<PublishedBias> Biases)
{
    /// <summary>A day of global maps at 1° and 5 minutes has 19 million values.</summary>
    private const int MostValues = 25_000_000;

    private const int ValuesPerLine = 16, ValueWidth = 5, NoValue = 9999;

    public static IonexFile Read(string path, Action<ReceiverEvent> warn)
    {
        using var lines = new LineReader(path);
        if (FileKinds.Of(lines) is var kind and not FileKind.Ionex)
        {
            throw FileKinds.Misplaced(path, kind, "an IONEX map");
        }

        if (lines.Real(0, 20) is >= 2 and var version)
        {
            throw lines.Fault($"IONEX version {version} is not supported", "Use a product in version 1.");
        }

        (GridAxis latitudes, GridAxis longitudes, int exponent, int promised) = (default, default, -1, 0);
        (GpsTime? first, GpsTime? last) = (null, null);
        var biases = new IonexBiases(lines);
        while ((lines.Read() ? lines.Line : throw lines.Fault("the file ends inside its header")) is var line
            && !line.HasLabel("END OF HEADER"))
        {
            latitudes = line.HasLabel("LAT1 / LAT2") ? Axis(lines) : latitudes;
            longitudes = line.HasLabel("LON1 / LON2") ? Axis(lines) : longitudes;
            exponent = line.HasLabel("EXPONENT") ? lines.Integer(line.At(0, 6)) : exponent;
            promised = line.HasLabel("# OF MAPS IN FILE") ? lines.Integer(line.At(0, 6)) : promised;
            first = line.HasLabel("EPOCH OF FIRST MAP") ? lines.Time(line.At(0, 60)) : first;
            last = line.HasLabel("EPOCH OF LAST MAP") ? lines.Time(line.At(0, 60)) : last;
            if (line.HasLabel("MAP DIMENSION") && lines.Integer(line.At(0, 6)) != 2)
            {
                throw lines.Fault("these maps have three dimensions", "Use a product with a single shell.");
            }

            biases.Take();
        }

        List<TecMap> maps = [];
        while (lines.Read())
        {
            if (!lines.Line.HasLabel("START OF TEC MAP"))
            {
                continue;
            }

            if ((long)latitudes.Count * longitudes.Count * (maps.Count + 1) is 0 or > MostValues)
            {
                throw lines.Fault($"the header gives no grid, or the maps come to over {MostValues} values");
            }

            maps.AddRange(ReadMap(lines, latitudes, longitudes, exponent) is { } map ? [map] : []);
        }

        if (maps.Count < promised)
        {
            warn(new InputWarning($"{path} is cut off: it holds {maps.Count} whole maps of {promised}."));
        }

        return new IonexFile(maps, biases.Finish(warn).ConvertAll(bias => bias with { From = first, Until = last }));
    }

    private static GridAxis Axis(LineReader lines)
    {
        (double first, double last, double step) = (lines.Real(2, 6), lines.Real(8, 6), lines.Real(14, 6));
        return (last - first) / step is >= 1 and <= 3600 and var steps
            ? new GridAxis(first, step, (int)Math.Round(steps) + 1)
            : throw lines.Fault("this is not a grid of 2 to 3601 nodes");
    }

    /// <summary>Null if the file ends inside the map.</summary>
    private static TecMap? ReadMap(LineReader lines, GridAxis latitudes, GridAxis longitudes, int exponent)
    {
        float[] values = new float[latitudes.Count * longitudes.Count];
        Array.Fill(values, float.NaN);
        GpsTime? time = null;
        while (lines.ReadText() && !lines.Unterminated)
        {
            ReadOnlySpan<char> line = lines.Line;
            if (line.HasLabel("END OF TEC MAP"))
            {
                return new TecMap(time ?? throw lines.Fault("this map has no epoch"), latitudes, longitudes, values);
            }

            time = line.HasLabel("EPOCH OF CURRENT MAP") ? GpsTime.FromUtc(lines.Time(line.At(0, 60)).Calendar) : time;
            exponent = line.HasLabel("EXPONENT") ? lines.Integer(line.At(0, 6)) : exponent;
            if (line.HasLabel("LAT/LON1/LON2"))
            {
                double row = Math.Round((lines.Real(2, 6) - latitudes.First) / latitudes.Step), unit = Math.Pow(10, exponent);
                if (!(row >= 0 && row < latitudes.Count) || lines.Real(8, 6) != longitudes.First)
                {
                    throw lines.Fault("this row is not on the header's grid");
                }

                for (int i = 0; i < longitudes.Count; i++)
                {
                    if (i % ValuesPerLine == 0 && (!lines.ReadText() || lines.Unterminated))
                    {
                        return null;
                    }

                    ReadOnlySpan<char> field = lines.Line.At(i % ValuesPerLine * ValueWidth, ValueWidth);
                    int value = field.Length == ValueWidth && field[^1] != ' '
                        ? lines.Integer(field)
                        : throw lines.Fault("a value is out of its columns");
                    values[(int)row * longitudes.Count + i] = value == NoValue ? float.NaN : (float)(value * unit);
                }
            }
        }

        return null;
    }
}
