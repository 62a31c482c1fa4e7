using System.Text.Json;
using Place = (double Longitude, double Latitude);

namespace CodelessSdr.Cli.Reports;

/// <summary>The world's coasts at a scale of 1:110 million. They are the edges of countries that no other country shares.</summary>
internal static class Coastlines
{
    private static readonly Lazy<List<Place[]>> All = new(Read);

    /// <summary>
    /// Draws those within so many degrees of latitude and of longitude of a place on a chart from <see cref="Chart.Map"/>.
    /// </summary>
    public static Chart WithCoastlines(this Chart map, double latitudeDegrees, double longitudeDegrees, double reachDegrees)
    {
        foreach (Place[] coast in All.Value)
        {
            List<(double X, double Y)> line = [];
            foreach ((double longitude, double latitude) in coast)
            {
                double east = Math.IEEERemainder(longitude - longitudeDegrees, 360);
                bool isNear = Math.Abs(east) <= reachDegrees && Math.Abs(latitude - latitudeDegrees) <= reachDegrees;
                line.Add(isNear ? (longitudeDegrees + east, latitude) : (double.NaN, double.NaN));
                if (line.Count > 1 && Math.Abs(line[^1].X - line[^2].X) > 180)
                {
                    line.Insert(line.Count - 1, (double.NaN, double.NaN));
                }
            }

            map.Outline(line);
        }

        return map;
    }

    private static List<Place[]> Read()
    {
        List<Place[]> rings = Rings();
        Dictionary<(Place, Place), int> owners = new(rings.SelectMany(Edges).CountBy(edge => edge));
        List<Place[]> coasts = [];
        foreach (Place[] ring in rings)
        {
            int start = 0;
            foreach ((int index, (Place, Place) edge) in Edges(ring).Index())
            {
                if (owners[edge] > 1 || IsCut(edge))
                {
                    coasts.Add(ring[start..(index + 1)]);
                    start = index + 1;
                }
            }

            coasts.Add(ring[start..]);
        }

        return coasts.FindAll(coast => coast.Length > 1);
    }

    /// <summary>Each edge with its ends in one order, since two neighbours run along it in opposite ways.</summary>
    private static IEnumerable<(Place, Place)> Edges(Place[] ring) =>
        ring.Zip(ring.Skip(1), (one, other) => one.CompareTo(other) < 0 ? (one, other) : (other, one));

    /// <summary>The file cuts land at the date line and at the south pole.</summary>
    private static bool IsCut((Place One, Place Other) edge) =>
        (Math.Abs(edge.One.Longitude) == 180 && Math.Abs(edge.Other.Longitude) == 180)
        || edge.One.Latitude == -90 || edge.Other.Latitude == -90;

    private static List<Place[]> Rings()
    {
        using var world = JsonDocument.Parse(EmbeddedFile.Bytes("world.geojson"));
        return
        [
            .. from country in world.RootElement.GetProperty("features").EnumerateArray()
               from polygon in country.GetProperty("geometry").GetProperty("coordinates").EnumerateArray()
               from ring in polygon.EnumerateArray()
               select ring.EnumerateArray().Select(corner => (corner[0].GetDouble(), corner[1].GetDouble())).ToArray(),
        ];
    }
}
