namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// A k-d tree over places and times. The points must come in random order. Each then stands above all later ones in its branch, so
/// the tree is balanced, and every prefix of the points, an even thinning of them, can be searched as quickly as the whole.
/// </summary>
internal sealed class NeighbourTree
{
    /// <summary>An hour counts as this distance, over which TEC changes by about as much.</summary>
    public const double KmPerHour = 800;

    private const int Dimensions = 4;

    /// <summary>Each thinning keeps one point in five, so that the last of four spans even a dense network.</summary>
    public const int Thinning = 5, Thinnings = 4;

    private readonly float[] coordinates;
    private readonly int[] children;
    private readonly byte[] axes;

    public NeighbourTree(Location[] points)
    {
        (coordinates, children, axes) = (new float[Dimensions * points.Length], new int[2 * points.Length], new byte[points.Length]);
        for (int i = 0; i < points.Length; i++)
        {
            Place(points[i], coordinates.AsSpan(Dimensions * i));
            for (int node = 0; i > 0;)
            {
                int axis = axes[node];
                int child = 2 * node + (coordinates[Dimensions * i + axis] < coordinates[Dimensions * node + axis] ? 0 : 1);
                if ((node = children[child]) == 0)
                {
                    (children[child], axes[i]) = (i, (byte)((axis + 1) % Dimensions));
                    break;
                }
            }
        }
    }

    public int Count => axes.Length;

    /// <summary>Whether any point that is wanted lies within a distance.</summary>
    public bool AnyWithin(in Location centre, double km, Func<int, bool>? wanted = null)
    {
        var search = new Search(this, centre, stackalloc float[Dimensions], stackalloc int[1], stackalloc float[1], wanted)
        {
            Limit = Count,
            Bound = (float)(km * km),
            StopAtFirst = true,
        };
        search.Visit(0);
        return search.Found > 0;
    }

    /// <summary>
    /// The points nearest to a centre, and a few more from each thinning. The nearest alone would often lie along one or two tracks,
    /// and say nothing of the gradient across them.
    /// </summary>
    /// <param name="centre">The place and time.</param>
    /// <param name="before">Only points before this index are taken.</param>
    /// <param name="nearest">How many of the nearest are taken.</param>
    /// <param name="further">How many from each thinning.</param>
    /// <param name="wanted">A filter on the points' indices.</param>
    /// <param name="selected">Receives the indices.</param>
    /// <returns>Their count.</returns>
    public int Select(in Location centre, int before, int nearest, int further, Func<int, bool>? wanted, Span<int> selected)
    {
        Span<float> place = stackalloc float[Dimensions], distances = stackalloc float[Math.Max(nearest, further)];
        int count = 0;
        for (int level = 0; level <= Thinnings && before > 0; level++, before /= Thinning)
        {
            var search = new Search(this, centre, place, selected.Slice(count, level == 0 ? nearest : further), distances, wanted)
            {
                Limit = before,
                Taken = selected[..count],
            };
            search.Visit(0);
            count += search.Found;
        }

        return count;
    }

    private static void Place(in Location point, Span<float> km) =>
        (km[0], km[1], km[2], km[3]) = (
            (float)(point.Hours * KmPerHour), (float)(point.X * Location.EarthRadiusKm), (float)(point.Y * Location.EarthRadiusKm),
            (float)(point.Z * Location.EarthRadiusKm));

    /// <summary>Keeps the nearest points so far in order, with their squared distances.</summary>
    private ref struct Search
    {
        private readonly NeighbourTree tree;
        private readonly Span<float> place, distances;
        private readonly Span<int> best;
        private readonly Func<int, bool>? wanted;

        public Search(
            NeighbourTree tree, in Location centre, Span<float> place, Span<int> best, Span<float> distances, Func<int, bool>? wanted)
        {
            Place(centre, place);
            this.place = place;
            this.best = best;
            this.distances = distances;
            (this.tree, this.wanted) = (tree, wanted);
        }

        public int Limit { get; init; }

        public bool StopAtFirst { get; init; }

        public ReadOnlySpan<int> Taken { get; init; }

        public float Bound { get; set; } = float.MaxValue;

        public int Found { get; private set; }

        public void Visit(int node)
        {
            do
            {
                ReadOnlySpan<float> at = tree.coordinates.AsSpan(Dimensions * node, Dimensions);
                (float t, float x, float y, float z) = (at[0] - place[0], at[1] - place[1], at[2] - place[2], at[3] - place[3]);
                float distance = t * t + x * x + y * y + z * z;
                if (distance < Bound && !Taken.Contains(node) && wanted?.Invoke(node) != false)
                {
                    Keep(node, distance);
                }

                int axis = tree.axes[node];
                float across = place[axis] - at[axis];
                int side = 2 * node + (across < 0 ? 0 : 1), near = tree.children[side];
                if (near > 0 && near < Limit && Bound > 0)
                {
                    Visit(near);
                }

                node = across * across < Bound ? tree.children[side ^ 1] : 0;
            }
            while (node > 0 && node < Limit);
        }

        private void Keep(int node, float distance)
        {
            int slot = Found < best.Length ? Found++ : Found - 1;
            for (; slot > 0 && distances[slot - 1] > distance; slot--)
            {
                (best[slot], distances[slot]) = (best[slot - 1], distances[slot - 1]);
            }

            (best[slot], distances[slot]) = (node, distance);
            Bound = StopAtFirst ? 0 : Found == best.Length ? distances[Found - 1] : Bound;
        }
    }
}
