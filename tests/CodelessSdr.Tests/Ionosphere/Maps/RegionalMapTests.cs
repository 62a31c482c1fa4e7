using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;
using CsCheck;

namespace CodelessSdr.Tests.Ionosphere.Maps;

/// <summary>Simulated networks against their truth.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class RegionalMapTests : IDisposable
{
    private static readonly Dictionary<string, Func<double, GpsTime, int, double>> Faults = new()
    {
        ["noise"] = (tecu, time, prn) => tecu + 15 * Math.Sin(time.SecondsOfWeek * prn),
        ["twice the scale"] = (tecu, _, _) => 2 * tecu,
        ["satellite biases left in"] = (tecu, _, prn) => tecu + 20 * Math.Sin(prn * prn),
        ["a drifting receiver"] = (tecu, time, _) => tecu + 20 * time.Calendar.TimeOfDay.TotalHours - 240,
    };

    private readonly Scratch scratch = new();
    private readonly List<ReceiverEvent> events = [];

    public void Dispose() => scratch.Dispose();

    [Test]
    public void Fifty_stations_give_the_truth_and_their_biases()
    {
        SimulatedNetwork network = Network().Scatter(50, 47, 12, 12);
        RegionalMap map = Fit(network);
        (double tecu, double sigmas) = SimulatedNetwork.Error(map);
        double mean = network.BiasesTecu.Average();
        double bias =
            Math.Sqrt(map.Stations.Zip(network.BiasesTecu, (fit, truth) => Math.Pow(fit.OffsetTecu - (truth - mean), 2)).Average());
        TestContext.Out.WriteLine($"Map: {tecu:F2} TECU RMS, {sigmas:F2} of its RMS map. Biases: {bias:F2} TECU RMS.");
        Assert.That(tecu, Is.LessThan(0.7));
        Assert.That(bias, Is.LessThan(SimulatedNetwork.BiasSigmaTecu / 3));
        Assert.That(events, Is.Empty);
    }

    [TestCase(-17, 179, 1, false)]
    [TestCase(52, -178, 1, false)]
    [TestCase(88, 40, 1, true)]
    [TestCase(-90, 0, 1, true)]
    [TestCase(40, -100, 2, false)]
    public void A_region_may_lie_anywhere(double latitude, double longitude, int seed, bool polar)
    {
        SimulatedNetwork network = new SimulatedNetwork(scratch.Folder, seed) { Hours = 1 }.Add("HERE", latitude, longitude);
        network.Add("WEST", latitude * 0.95, longitude - 6).Add("EAST", latitude * 0.92, longitude + 7);
        RegionalMap map = Fit(network);
        GpsTime time = network.Start + 1800;
        double width = MapGrid.Last(map.Grid.Longitudes) - map.Grid.Longitudes.First;
        Assert.That(width, polar ? Is.EqualTo(360) : Is.LessThan(100));
        Assert.That(SimulatedNetwork.Error(map).Sigmas, Is.LessThan(1.5));
        foreach (double east in new[] { longitude - 4, longitude + 4, longitude + 360 })
        {
            double north = Math.Clamp(latitude, -85, 85);
            Assert.That(map.At(time, north, east).Tecu, Is.EqualTo(SimulatedNetwork.Truth(time, north, east)).Within(2));
        }

        if (polar)
        {
            float[][] rows = [.. map.Maps[2].Tec.Tec.Chunk(map.Grid.Longitudes.Count)];
            Assert.That(rows.Select(row => row[0]), Is.EqualTo(rows.Select(row => row[^1])).Within(1e-3), "180° west is 180° east.");
            Assert.That(rows[^1], Is.Not.All.NaN.And.All.EqualTo(rows[^1][0]).Within(1e-3), "The pole has one value.");
        }

        Assert.That(events, Is.Empty);
    }

    [Test]
    public void The_map_is_unknown_far_from_every_ray_in_place_or_time()
    {
        SimulatedNetwork early = Network().Add("BRUX", 51, 4), late = new(scratch["late"]) { Start = early.Start + 4 * 3600, Hours = 1 };
        early.Folders.AddRange(late.Add("BRAZ", -16, -48).Folders);
        RegionalMap map = Fit(early);
        (double North, double East)[] places = [(51, 4), (18, -25), (-16, -48)];
        bool[] Known(double hours) =>
            Array.ConvertAll(places, at => double.IsFinite(map.At(early.Start + 3600 * hours, at.North, at.East).Tecu));
        Assert.That(Known(1), Is.EqualTo(new[] { true, false, false }));
        Assert.That(Known(4.5), Is.EqualTo(new[] { false, false, true }));
        Assert.That(Known(-1).Concat(Known(6)), Is.All.False);
        Assert.That(map.Stations.Select(fit => fit.OffsetTecu), Is.All.EqualTo(0).Within(0.01), "A station by itself keeps its bias.");
    }

    [Test]
    public void A_station_that_disagrees_is_left_out_and_not_the_one_beside_it([ValueSource(nameof(FaultNames))] string fault)
    {
        SimulatedNetwork network = Neighbours().Add("FAULTY", 48.5, 10.5, Faults[fault]);
        RegionalMap map = Fit(network);
        Assert.That(map.Stations.Where(fit => !fit.Used).Select(fit => fit.Station.Name), Is.EqualTo(new[] { "FAULTY" }));
        Assert.That(events.Single(), Is.TypeOf<StationLeftOut>().And.Property("Fit").SameAs(map.Stations[^1]));
        Assert.That(MissAbove(map.Stations[^1].Station.Site, map), Is.EqualTo(0).Within(1));
    }

    [Test]
    public void Of_only_two_stations_that_disagree_neither_is_left_out()
    {
        RegionalMap map = Fit(Network().Add("GOOD", 48, 10).Add("FAULTY", 49, 12, Faults["satellite biases left in"]));
        Assert.That(map.Used.Count(), Is.EqualTo(2));
        Assert.That(events.OfType<StationsDisagree>().Single().ToString(), Does.Contain("FAULTY"));
    }

    [TestCase(15)]
    [TestCase(-300)]
    public void A_wrong_receiver_bias_is_corrected_and_named(double tecu)
    {
        SimulatedNetwork network = Neighbours().Add("FAULTY", 48.5, 10.5, (slant, _, _) => slant + tecu);
        RegionalMap map = Fit(network);
        double error = tecu + network.BiasesTecu[^1] - network.BiasesTecu[..^1].Average();
        Assert.That(events.Single(), Is.TypeOf<BiasCorrected>().And.Property("Fit").SameAs(map.Stations[^1]));
        Assert.That(map.Stations[^1].ReceiverDcbNs, Is.EqualTo(5 - error / 2.853351).Within(0.4));
        Assert.That(MissAbove(map.Stations[^1].Station.Site, map), Is.EqualTo(0).Within(1));
    }

    [Test]
    public void A_wild_arc_and_a_wild_row_do_not_reach_the_map()
    {
        (int? arc, int rows) = (null, 0);
        SimulatedNetwork network =
            Neighbours().Add("WILD", 48.5, 10.5, (tecu, _, prn) => tecu + (prn == (arc ??= prn) ? 80 : ++rows == 90 ? 900 : 0));
        RegionalMap map = Fit(network), clean = Fit(Neighbours().Add("WILD", 48.5, 10.5));
        Assert.That(events, Is.Empty);
        Assert.That(SimulatedNetwork.Error(map).Tecu, Is.EqualTo(SimulatedNetwork.Error(clean).Tecu).Within(0.1));
    }

    [Test]
    public void Each_alignment_of_a_station_has_its_own_bias()
    {
        SimulatedNetwork network =
            Neighbours().Add("RADIOS", 48.5, 10.5, (tecu, time, _) => tecu + (time.Calendar.Hour == 12 ? 40 : 0));
        string rows = Path.Combine(network.Folders[^1], "tec.csv");
        string Numbered(string line, int i) => line + (i == 0 ? ",alignment" : line.Contains("T12:") ? ",2" : ",1");
        File.WriteAllLines(rows, File.ReadAllLines(rows).Select(Numbered));
        RegionalMap map = Fit(network);
        Assert.That(
            map.Stations[^1], Has.Property("Used").True.And.Property("ResidualTecu").LessThan(1.2).And.Property("ReceiverDcbNs").NaN);
    }

    [TestCase(0, 0)]
    [TestCase(60, 1)]
    public void A_station_by_itself_with_a_grossly_wrong_bias_is_warned_of(double tecu, int warnings)
    {
        Fit(new SimulatedNetwork(scratch.Folder) { Hours = 6.5 }.Add("ALONE", 20, 10, (slant, _, _) => slant + tecu));
        Assert.That(events, Has.Count.EqualTo(warnings).And.All.TypeOf<WrongLevel>().And.All.Property("Tecu").EqualTo(tecu).Within(5));
    }

    [Test]
    public void The_order_of_the_folders_does_not_matter()
    {
        SimulatedNetwork network = new SimulatedNetwork(scratch.Folder) { Hours = 0.5 }.Scatter(3, 48, 10, 4);
        float[] first = Fit(network).Maps[1].Tec.Tec;
        network.Folders.Reverse();
        Assert.That(Fit(network).Maps[1].Tec.Tec, Is.Not.All.NaN.And.EqualTo(first));
    }

    [Test]
    public void Negative_TEC_is_warned_of()
    {
        RegionalMap map = Fit(Network().Add("LOW", 48, 10, (tecu, _, _) => tecu - 60));
        Assert.That(events.Single(), Is.TypeOf<NegativeMap>());
        Assert.That(map.Maps[0].Tec.Tec.Where(float.IsFinite).Min(), Is.EqualTo(RegionalMap.LeastTecu));
    }

    [Test]
    public void The_tree_finds_the_nearest_points_of_any_prefix() => Gen.Select(Gen.Int, Gen.Int[1, 300]).Check(
        (seed, before) =>
        {
            var random = new Random(seed);
            Location Anywhere() => new(random.NextDouble(), random.NextDouble(), random.NextDouble(), 0, 8 * random.NextDouble(), 0, 0);
            (Location[] points, Location centre, int[] found) =
                ([.. Enumerable.Range(0, 300).Select(_ => Anywhere())], Anywhere(), new int[20]);
            double Km(int i) => double.Hypot(
                Location.EarthRadiusKm * new Ecef(points[i].X - centre.X, points[i].Y - centre.Y, points[i].Z - centre.Z).Length,
                NeighbourTree.KmPerHour * (points[i].Hours - centre.Hours));
            int count = new NeighbourTree(points).Select(centre, before, 8, 3, i => i % 3 != 1, found);
            int[] nearest = [.. Enumerable.Range(0, before).Where(i => i % 3 != 1).OrderBy(Km).Take(8)];
            return found.Take(nearest.Length).SequenceEqual(nearest) && found.Take(count).Distinct().Count() == count;
        },
        count: 30);

    private static double MissAbove(Site site, RegionalMap map)
    {
        (GpsTime time, double north, double east) = (map.Maps[4].Tec.Time, site.LatitudeDegrees, site.LongitudeDegrees);
        return map.At(time, north, east).Tecu - SimulatedNetwork.Truth(time, north, east);
    }

    private static string[] FaultNames() => [.. Faults.Keys];

    private SimulatedNetwork Network() => new(scratch.Folder);

    private SimulatedNetwork Neighbours() => Network().Add("NEAR", 48, 10).Add("NORTH", 53, 9).Add("WEST", 46, 3).Add("EAST", 47, 17);

    private RegionalMap Fit(SimulatedNetwork network) =>
        RegionalMap.Fit(TecFolders.ReadStations(network.Folders, events.Add, default), events.Add, default);
}
