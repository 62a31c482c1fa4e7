using System.Text;

namespace CodelessSdr.Cli.Reports;

/// <summary>The scripts and styles that the build embeds in the program.</summary>
internal static class EmbeddedText
{
    public static string Read(string name)
    {
        using Stream stream = typeof(EmbeddedText).Assembly.GetManifestResourceStream(name)!;
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)stream.Length);
        stream.ReadExactly(bytes);
        return Encoding.UTF8.GetString(bytes);
    }
}
