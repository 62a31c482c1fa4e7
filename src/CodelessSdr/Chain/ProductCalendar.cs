using CodelessSdr.Formats;
using CodelessSdr.Formats.Biases;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Chain;

/// <summary>Picks the products for some days out of those for many. A file is dated by its standard name, or else by its content.</summary>
internal sealed class ProductCalendar
{
    private readonly Dictionary<string, (GpsTime First, GpsTime Last)?> periods = [];

    /// <summary>Of each kind, the files that reach into a window, or else the nearest, and those that have no date.</summary>
    public GivenFile[] Pick(IEnumerable<GivenFile> files, TimeWindow window)
    {
        GivenFile[] all = [.. files];
        HashSet<GivenFile> picked = [.. all.GroupBy(file => file.Kind).SelectMany(kind => Nearest([.. kind], window))];
        return Array.FindAll(all, picked.Contains);
    }

    private static IEnumerable<GpsTime> Times(GivenFile file) => file.Kind switch
    {
        FileKind.Navigation => NavigationReader.Read(file.Path, SignalSelection.AllSystems, Ignore).Orbits.Select(orbit => orbit.Toe),
        FileKind.Ionex => IonexFile.Read(file.Path, Ignore).Maps.Select(map => map.Time),
        FileKind.Sp3 => Sp3Epochs(file.Path),
        _ => BiasFile.Read(file.Path, Ignore).SelectMany(line => new[] { line.From, line.Until }).OfType<GpsTime>(),
    };

    private static IEnumerable<GpsTime> Sp3Epochs(string path)
    {
        using var lines = new LineReader(path);
        while (lines.ReadText())
        {
            if (lines.Line[0] == '*')
            {
                yield return lines.Time(lines.Line.At(1, 30));
            }
        }
    }

    private static (GpsTime First, GpsTime Last)? PeriodInContent(GivenFile file)
    {
        try
        {
            GpsTime[] times = [.. Times(file)];
            return times.Length > 0 ? (times.Min(), times.Max()) : null;
        }
        catch (InputException)
        {
            // Without a date the file is picked, and whoever reads it then tells of its fault.
            return null;
        }
    }

    private static void Ignore(ReceiverEvent raised)
    {
    }

    private IEnumerable<GivenFile> Nearest(GivenFile[] files, TimeWindow window)
    {
        if (files.Length == 1 || !window.IsBounded)
        {
            return files;
        }

        double?[] seconds =
            Array.ConvertAll(files, file => PeriodOf(file) is var (first, last) ? window.SecondsTo(first, last) : (double?)null);
        double? least = seconds.Min();
        return files.Where((_, index) => !(seconds[index] > least));
    }

    private (GpsTime First, GpsTime Last)? PeriodOf(GivenFile file)
    {
        if (!periods.TryGetValue(file.Path, out (GpsTime First, GpsTime Last)? period))
        {
            period = StandardName.PeriodOf(file.Path) ?? PeriodInContent(file);
            periods[file.Path] = period;
        }

        return period;
    }
}
