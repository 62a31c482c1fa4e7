using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Exchange;

/// <summary>Reads a RINEX 2, 3 or 4 observation file: plain or Hatanaka, and uncompressed, .gz, .Z, .bz2 or .zip.</summary>
public static class ObservationFile
{
    /// <summary>
    /// Streams every system's observations, in the file's order and in constant memory. The file is opened on enumeration.
    /// </summary>
    /// <param name="path">The file, which is recognised by its content.</param>
    /// <param name="warn">Told about lines and epochs that had to be left out.</param>
    /// <exception cref="InputException">The file is not such a file, or has no readable epoch.</exception>
    public static IEnumerable<Observation> Read(string path, Action<string>? warn = null)
    {
        string systems = string.Concat(Enum.GetValues<GnssSystem>().Select(system => (char)system));
        using var reader = new ObservationReader(path, systems, ReceiverEvent.AsText(warn));
        foreach (ObservationEpoch epoch in reader.Epochs())
        {
            foreach (SatelliteRecord record in epoch.Satellites)
            {
                yield return new Observation(epoch.Time, record);
            }
        }
    }
}

/// <summary>One satellite at one epoch. Types have their RINEX 3 names, such as C1C and L2W, also where the file is of version 2.</summary>
public sealed class Observation
{
    private readonly SatelliteRecord record;

    internal Observation(GpsTime time, SatelliteRecord record) => (Time, this.record) = (time, record);

    /// <summary>The epoch, on the GPS scale whichever the file uses.</summary>
    public GpsTime Time { get; }

    /// <summary>The satellite, such as G07.</summary>
    public string Satellite => record.Satellite.ToString();

    /// <summary>The types that were observed.</summary>
    public IEnumerable<string> Types => record.Types.Where((_, i) => !double.IsNaN(record.Values[i]));

    /// <summary>A code in metres, a phase in cycles, a Doppler shift in hertz or a signal strength; NaN if it was not observed.</summary>
    public double this[string type] => Array.IndexOf(record.Types, type) is >= 0 and var i ? record.Values[i] : double.NaN;

    /// <summary>Whether the receiver lost lock on a carrier, such as L1C, since the previous epoch.</summary>
    public bool LostLock(string type) => Array.IndexOf(record.Types, type) is >= 0 and var i && record.LostLock[i];
}
