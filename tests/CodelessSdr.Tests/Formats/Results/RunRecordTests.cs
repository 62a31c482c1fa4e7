using System.Text.Json.Nodes;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;

namespace CodelessSdr.Tests.Formats.Results;

public class RunRecordTests
{
    [Test]
    public void It_holds_the_version_the_site_the_biases_and_a_bounded_list_of_warnings()
    {
        var run = new RunRecord("process") { Inputs = { "a \"b\".bin" }, Site = new Site(35.7, 139.5, 80) };
        run.BiasesApplied.Add(new AppliedBias(AppliedBias.Receiver, "bench.json", 12.5, 0.01));
        for (int i = 0; i < 1000; i++)
        {
            run.Warn("again");
            run.Warn($"gap {i}");
        }

        JsonNode json = JsonNode.Parse(run.ToJson())!;
        Assert.That((int)json["format_version"]!, Is.EqualTo(1));
        Assert.That((string)json["inputs"]![0]!, Is.EqualTo("a \"b\".bin"));
        Assert.That((double)json["site"]!["longitude_deg"]!, Is.EqualTo(139.5));
        Assert.That((double)json["biases_applied"]![0]!["delay_ns"]!, Is.EqualTo(12.5));
        Assert.That(json["warnings"]!.AsArray(), Has.Count.EqualTo(201));
        Assert.That((string)json["warnings"]![200]!, Does.StartWith("801 more"));
    }

    [Test]
    public void A_warning_may_arrive_while_the_others_are_being_written()
    {
        var run = new RunRecord("process");
        run.Warn("first");
        foreach (string warning in run.Warnings)
        {
            run.Warn($"after the {warning}");
        }

        Assert.That(run.Warnings, Is.EqualTo(new[] { "first", "after the first" }));
    }
}
