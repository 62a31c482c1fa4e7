using System.Security.Cryptography;
using System.Text.Json.Nodes;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Tests.Samples.Formats;

/// <summary>Each sample's I is its place in time, so that any slip between the bands shows.</summary>
public class SigMfTests
{
    [Test]
    public void Another_dataset_with_headers_and_trailing_bytes_is_read_around_them()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["other.dat"], [99, 99, 99, 0, 0, 1, 0, 99, 2, 0, 3, 0, 99, 99, 99, 99, 99]);
        string l1 = Band(scratch, 1, [], "core:header_bytes: 3 }, { core:sample_start: 2, core:header_bytes: 1",
            "core:dataset: 'other.dat', core:trailing_bytes: 5");
        Replay replay = Replay.Of(l1, Band(scratch, 2, [0, 1, 2, 3]));
        AssertTimes(replay, 0, 1, 2, 3);
        Assert.That((replay.Gaps.Count, replay.Warnings.Count), Is.EqualTo((0, 0)));
    }

    [Test]
    public void Gaps_in_either_band_are_left_out_of_both()
    {
        using var scratch = new Scratch();
        Replay replay = Replay.Of(
            Band(scratch, 1, [0, 1, 4, 5, 6, 7, 8], "core:global_index: 1000 }, { core:sample_start: 2, core:global_index: 1004"),
            Band(scratch, 2, [0, 1, 2, 3, 4, 5, 7, 8], "core:global_index: 1000 }, { core:sample_start: 6, core:global_index: 1007"));
        AssertTimes(replay, 0, 1, 4, 5, 7, 8);
        Assert.That(replay.Gaps, Is.EqualTo(new[] { (2, new SampleGap(2)), (4, new SampleGap(1)) }));
    }

    [TestCase("core:datetime: '2024-05-10T11:59:59.99999975Z'", "core:datetime: '2024-05-10T12:00:00.0000005Z'")]
    [TestCase("core:global_index: 70", "core:global_index: 73")]
    [TestCase("core:global_index: 0, core:datetime: '2024-05-10T12:00:00Z'", "core:global_index: 3, core:datetime: '2024-05-10T12:00:00Z'")]
    [TestCase("core:global_index: 9e8, core:datetime: '2024-05-10T14:00:00+02:00'", "core:datetime: '2024-05-10T12:00:00.00000075Z'")]
    public void A_band_that_starts_three_samples_later_is_aligned(string early, string late)
    {
        using var scratch = new Scratch();
        AssertTimes(Replay.Of(Band(scratch, 1, [0, 1, 2, 3, 4], early), Band(scratch, 2, [3, 4], late)), 3, 4);
        AssertTimes(Replay.Of(Band(scratch, 2, [0, 1, 2, 3, 4], early), Band(scratch, 1, [3, 4], late)), 3, 4);
    }

    /// <summary>L2 is sampled 100 ns after L1's second sample, so a signal comes 100 ns sooner in it.</summary>
    [Test]
    public void A_start_between_two_samples_names_the_delay_to_pass()
    {
        using var scratch = new Scratch();
        Replay replay = Replay.Of(
            Band(scratch, 1, [0, 1, 2], "core:datetime: '2024-05-10T12:00:00Z'"),
            Band(scratch, 2, [1, 2], "core:datetime: '2024-05-10T12:00:00.00000035Z'"));
        Assert.That(replay.Warnings, Has.One.Contains("L2DelayNs -100 "));
    }

    [Test]
    public void Samples_after_a_retune_are_left_out()
    {
        using var scratch = new Scratch();
        Replay replay =
            Replay.Of(Band(scratch, 1, [0, 1, 2], "}, { core:sample_start: 2, core:frequency: 1575e6"), Band(scratch, 2, [0, 1, 2]));
        AssertTimes(replay, 0, 1);
        Assert.That(replay.Warnings, Has.One.Contains("retuned"));
    }

    [TestCase("core:datetime: '2024-05-10T13:00:00Z'", "", "do not overlap")]
    [TestCase("}, { core:sample_start: 2, core:global_index: 1", "", "overlaps the capture before")]
    [TestCase("", "codeless:version: 2", "newer codeless")]
    [TestCase("", "core:metadata_only: true", "no samples")]
    [TestCase("", "core:dataset: '../elsewhere'", "no such file")]
    public void Unusable_metadata_is_refused_by_its_cause(string capture, string global, string cause)
    {
        using var scratch = new Scratch();
        string[] paths =
            [Band(scratch, 1, [0, 1, 2], "core:datetime: '2024-05-10T12:00:00Z'"), Band(scratch, 2, [0, 1, 2], capture, global)];
        Assert.That(() => Recording.Open(paths), Throws.TypeOf<InputException>().With.Message.Contains(cause));
    }

    /// <summary>The files are as version 0.1.0 wrote them, whose collection lists each stream as a pair.</summary>
    [Test]
    public void A_capture_of_the_first_release_opens_whole([Values("pair.sigmf-collection", "")] string given)
    {
        using var scratch = new Scratch();
        foreach ((string name, string loHz) in new[] { ("l1", "1575000000.125"), ("l2", "1227600000") })
        {
            File.WriteAllBytes(scratch[name + ".sigmf-data"], [0, 0, 1, 0, 5, 0]);
            File.WriteAllText(scratch[name + ".sigmf-meta"], $$"""
                {
                  "global": {
                    "core:datatype": "ci8", "core:sample_rate": 4000000, "core:version": "1.2.0", "core:collection": "pair",
                    "core:recorder": "CodelessSdr", "core:hw": "driver=uhd",
                    "core:extensions": [{ "name": "codeless", "version": "1.0.0", "optional": true }], "codeless:version": 1
                  },
                  "captures": [
                    { "core:sample_start": 0, "core:global_index": 0, "core:frequency": {{loHz}}, "core:datetime": "2024-05-10T11:59:42Z" },
                    {
                      "core:sample_start": 2, "core:global_index": 5, "core:frequency": {{loHz}},
                      "core:datetime": "2024-05-10T11:59:42.0000012Z", "codeless:alignment_lost": true
                    }
                  ],
                  "annotations": []
                }
                """);
        }

        File.WriteAllText(scratch["pair.sigmf-collection"], $$"""
            { "collection": { "core:version": "1.2.0",
                "core:streams": [["l1", "{{new string('a', 128)}}"], ["l2", "{{new string('b', 128)}}"]] } }
            """);
        Replay replay = Replay.Of(scratch[given]);
        AssertTimes(replay, 0, 1, 5);
        Assert.That(replay.Gaps, Is.EqualTo(new[] { (2, new SampleGap(3, AlignmentLost: true)) }));
        Assert.That((replay.Info.L1OffsetHz, $"{replay.Info.Start}", replay.Warnings.Count),
            Is.EqualTo((419_999.875, "2024-05-10T12:00:00", 0)));
    }

    [Test]
    public void A_collection_lists_each_stream_as_an_object_with_the_hash_of_its_metadata()
    {
        using var scratch = new Scratch();
        new SigMfWriter(scratch.Folder, new SigMfHeader(SampleFormat.Parse("ci8"), 4e6, 1575.42e6, 1227.6e6, null)).Dispose();
        JsonNode stream = JsonNode.Parse(File.ReadAllText(scratch["pair.sigmf-collection"]))!["collection"]!["core:streams"]![1]!;
        string hash = Convert.ToHexStringLower(SHA512.HashData(File.ReadAllBytes(scratch["l2.sigmf-meta"])));
        Assert.That(($"{stream["name"]}", $"{stream["hash"]}"), Is.EqualTo(("l2", hash)));
    }

    private static void AssertTimes(Replay replay, params int[] times)
    {
        Assert.That(replay.L1.Select(z => z.Real), Is.EqualTo(times));
        Assert.That(replay.L2.Select(z => z.Real), Is.EqualTo(times));
    }

    /// <summary>Extra keys are written without quotes, and texts in single ones.</summary>
    private static string Band(Scratch scratch, int band, byte[] times, string capture = "", string global = "")
    {
        File.WriteAllBytes(scratch[$"{band}.sigmf-data"], [.. times.SelectMany(time => new byte[] { time, 0 })]);
        string json = $$"""
            { "global": { core:datatype: 'ci8', core:sample_rate: 4e6, {{global}} },
              "captures": [{ core:sample_start: 0, core:frequency: {{(band == 1 ? "1575.42e6" : "1227.6e6")}}, {{capture}} }] }
            """;
        string[] words = [.. json.Split(' ').Select(word => word.StartsWith("co", StringComparison.Ordinal) ? $"'{word[..^1]}':" : word)];
        File.WriteAllText(scratch[$"{band}.sigmf-meta"], string.Join(' ', words).Replace('\'', '"'));
        return scratch[$"{band}.sigmf-meta"];
    }
}
