using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Exchange;

/// <summary>
/// Reads the GPS, QZSS, Galileo and BeiDou orbits and the ionosphere terms from a RINEX 2, 3 or 4 navigation file, plain, .gz, .Z, .bz2
/// or .zip.
/// </summary>
public static class NavigationFile
{
    /// <summary>Reads one file. Other systems' records are passed over, and a file that is cut off gives its whole records.</summary>
    /// <param name="path">The file, which is recognised by its content.</param>
    /// <param name="warn">Told about records that had to be left out.</param>
    /// <exception cref="InputException">The file is not such a file, or holds no GPS orbit.</exception>
    public static Orbits Read(string path, Action<string>? warn = null)
    {
        var file = NavigationReader.Read(path, "GJEC", ReceiverEvent.AsText(warn));
        var orbits = new Orbits();
        orbits.Add(file.Orbits, file.Klobuchar);
        return orbits.Satellites.Any(satellite => satellite.System == GnssSystem.Gps)
            ? orbits
            : throw new InputException(path, "it holds no GPS orbit", "Give a GPS or mixed navigation file.");
    }
}
