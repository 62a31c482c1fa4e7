using CodelessSdr.Cli.Outputs;
using CodelessSdr.Input;

namespace CodelessSdr.Tests.Cli.Outputs;

public class OutputFolderTests
{
    [Test, Platform(Exclude = "Win")]
    public void An_input_is_refused_under_any_of_its_names()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["run"]);
        File.WriteAllText(scratch["run/tec.csv"], "");
        Directory.CreateSymbolicLink(scratch["link"], "run");

        Assert.That(() => new OutputFolder(scratch["link"] + "/", scratch["run"]), Throws.TypeOf<InputException>());
        Assert.That(() => new OutputFolder(scratch["link"], scratch["run/tec.csv"]).File("tec.csv"), Throws.TypeOf<InputException>());
        Assert.That(new OutputFolder(scratch["link"], scratch["other"]).File("tec.csv"), Is.EqualTo(scratch["link/tec.csv"]));
    }

    [Test]
    public void A_recording_is_never_replaced_and_a_file_is_no_folder()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["l1.sigmf-data"], "");

        Assert.That(() => new OutputFolder(scratch.Folder).NewRecording("l1.sigmf-data"), Throws.TypeOf<InputException>());
        Assert.That(() => new OutputFolder(scratch.Folder).File("l1.sigmf-data"), Throws.TypeOf<InputException>());
        Assert.That(() => new OutputFolder(scratch["l1.sigmf-data"]), Throws.TypeOf<InputException>());
    }
}
