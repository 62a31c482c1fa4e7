using CodelessSdr.Formats;
using CodelessSdr.Input;

namespace CodelessSdr.Chain;

/// <summary>The files of orbits, biases and maps for a run, each list in order of precedence.</summary>
/// <param name="Orbits">Navigation and SP3 files.</param>
/// <param name="Biases">Bias files. Null stands for the broadcast TGD.</param>
/// <param name="Ionex">Maps to compare with.</param>
internal sealed record ProductFiles(GivenFile[] Orbits, GivenFile?[] Biases, GivenFile[] Ionex)
{
    public IEnumerable<string> Paths => Orbits.Concat(Biases).Concat(Ionex).OfType<GivenFile>().Select(file => file.Path);

    public static ProductFiles Of(TecRequest request) => new(
        [.. request.Orbits.SelectMany(path => Wanted(path, request, "a navigation or SP3 file", FileKind.Navigation, FileKind.Sp3))],
        [.. request.Biases.SelectMany(path => BiasFiles(path, request))],
        [.. request.Ionex.SelectMany(path => Wanted(path, request, "an IONEX map", FileKind.Ionex))]);

    public ProductFiles WithOrbits(IEnumerable<GivenFile> more) =>
        this with { Orbits = [.. Orbits.Concat(more).DistinctBy(file => file.Path)] };

    private static GivenFile?[] BiasFiles(string path, TecRequest request) => TecRequest.IsBroadcast(path)
        ? new GivenFile?[] { null }
        : Wanted(path, request, "an IONEX, Bias-SINEX or CODE DCB file", FileKind.Ionex, FileKind.BiasSinex, FileKind.CodeDcb);

    /// <summary>The files of some kinds at a path, which must hold one.</summary>
    private static GivenFile[] Wanted(string path, TecRequest request, string wanted, params FileKind[] kinds)
    {
        GivenFile[] all = [.. InputPaths.Expand(path)];

        // A folder may hold observations as well, and their faults are no concern of the products.
        if (Array.Find(all, file => file.Fault is not null && (file.Named || StandardName.StationOf(file.Path) is null)) is { } damaged)
        {
            throw damaged.Fault!;
        }

        GivenFile[] found = Array.FindAll(all, file => kinds.Contains(file.Kind));
        if (found.Length == 0)
        {
            throw all is [var only]
                ? FileKinds.Misplaced(only.Path, only.Kind, wanted)
                : new InputException(path, $"none of the files here is {wanted}", "Check the name and the folder.");
        }

        // One folder may be given for several kinds of product, so only what is of no kind at all is named.
        UnusedFiles.Warn(
            all.Where(file => file.IsStray).Select(file => file.Path), "If it is a failed download, fetch it again.", request.Raise);
        return found;
    }
}
