using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Exchange;

/// <summary>Vertical TEC over a region through time, as <c>codeless map</c> makes it. Any number of threads may read it.</summary>
public sealed class VerticalTecMap
{
    private readonly RegionalMap map;

    private VerticalTecMap(RegionalMap map) => this.map = map;

    /// <summary>The times of the maps, which are the quarter hours of UTC.</summary>
    public IReadOnlyList<GpsTime> Times => Array.ConvertAll(map.Maps, each => each.Tec.Time);

    /// <summary>The latitudes of the grid's rows. They may rise or fall.</summary>
    public IReadOnlyList<double> LatitudesDegrees => MapGrid.Degrees(map.Grid.Latitudes);

    /// <summary>The east longitudes of the grid's columns. They rise, and may pass 180.</summary>
    public IReadOnlyList<double> LongitudesDegrees => MapGrid.Degrees(map.Grid.Longitudes);

    /// <summary>The names of the stations that disagreed with their neighbours.</summary>
    public IReadOnlyList<string> LeftOut => [.. map.Stations.Where(fit => !fit.Used).Select(fit => fit.Station.Name)];

    /// <summary>Makes the map from the folders that <c>codeless tec</c> wrote.</summary>
    /// <param name="folders">A folder for each station or station-day, or the parent of such folders.</param>
    /// <param name="warn">Is told of each station that is left out or corrected, and of anything else that was worked around.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">A folder cannot be read, has no vertical TEC, or does not belong with the rest.</exception>
    public static VerticalTecMap FromFolders(
        IEnumerable<string> folders, Action<string>? warn = null, CancellationToken cancellation = default)
    {
        Action<ReceiverEvent> raise = ReceiverEvent.AsText(warn);
        return new VerticalTecMap(RegionalMap.Fit(TecFolders.ReadStations([.. folders], raise, cancellation), raise, cancellation));
    }

    /// <summary>
    /// Vertical TEC and its standard deviation, interpolated in place and time. Both are NaN where the map knows nothing.
    /// </summary>
    public (double Tecu, double RmsTecu) At(GpsTime time, double latitudeDegrees, double longitudeDegrees) =>
        map.At(time, latitudeDegrees, longitudeDegrees);

    /// <summary>Writes the TEC and RMS maps as IONEX 1, in place of any file at the path.</summary>
    public void WriteIonex(string path) => IonexWriter.Write(path, map, DateTime.UtcNow);
}
