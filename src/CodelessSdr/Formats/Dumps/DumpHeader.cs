using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Formats.Dumps;

/// <summary>The first line of a dump file: how the hardware correlator was built and clocked. See fpga-notes/README.md.</summary>
/// <param name="RateHz">Complex samples per second in each band.</param>
/// <param name="FirstLag">The earliest lag, in samples by which L2 is later.</param>
/// <param name="Lags">How many consecutive lags there are.</param>
/// <param name="DumpSamples">Samples summed into each dump.</param>
/// <param name="Shift">A word counts in steps of two to this power.</param>
/// <param name="WordBits">The width of a word: 8 or 16.</param>
internal sealed record DumpHeader(double RateHz, int FirstLag, int Lags, int DumpSamples, int Shift, int WordBits)
{
    public const string Format = "codeless-dumps";
    public const int FormatVersion = 1;

    /// <summary>A dump starts with a 32-bit number, and then the totals of I1, Q1, I2 and Q2.</summary>
    public const int NumberBytes = 4, Totals = 4;

    private const int LimitBytes = 4096, MostLags = 256;

    /// <summary>Slower dumps would alias the sum tone's Doppler; faster ones make frames too short for the receiver.</summary>
    private const double SlowestHz = 45e3, FastestHz = 180e3;

    /// <summary>The time of the first sample of the file's first dump.</summary>
    public GpsTime? Start { get; init; }

    /// <summary>The words after a dump's number: the totals, then four products for each lag.</summary>
    public int Words => Totals + 4 * Lags;

    public int DumpBytes => NumberBytes + Words * WordBits / 8;

    /// <summary>Reads the line, and leaves the stream at the first dump.</summary>
    public static DumpHeader Read(Stream stream, string name)
    {
        JsonInput json = ReadLine(stream, name);
        if (!json["format"].Text().Trim().Equals(Format, StringComparison.OrdinalIgnoreCase))
        {
            throw json["format"].Error($"is not \"{Format}\"", "Check that this is the right file.");
        }

        json["format_version"].Version(FormatVersion);
        double rateHz = json["rate_hz"].Number(2e6, 50e6);
        long wordBits = json["word_bits"].Integer();
        return new DumpHeader(
            rateHz,
            (int)json["first_lag"].Integer(-4096, 4096),
            (int)json["lags"].Integer(1, MostLags),
            (int)json["dump_samples"].Integer((long)Math.Ceiling(rateHz / FastestHz), (long)(rateHz / SlowestHz)),
            (int)json["shift"].Integer(0, 24),
            wordBits is 8 or 16 ? (int)wordBits : throw json["word_bits"].Error("is neither 8 nor 16", "Correct it."))
        {
            Start = json.Find("start_utc") is not { } start ? null
                : Timestamp.Parse(start.Text()) is { } seconds and > 0 ? Timestamp.ToGpsTime(seconds)
                : throw start.Error("is not a time since 1980", "Write it as 2024-05-10T12:00:00Z, or leave it out."),
        };
    }

    private static JsonInput ReadLine(Stream stream, string name)
    {
        const string Remedy = "Write the header as one line of JSON in UTF-8, and end it with a line feed.";
        using var line = new MemoryStream();
        for (int next = stream.ReadByte(); next != '\n'; next = stream.ReadByte())
        {
            if (next < 0 || line.Length == LimitBytes)
            {
                throw new InputException(name, "it does not start with a header line", Remedy);
            }

            line.WriteByte((byte)next);
        }

        line.Position = 0;
        try
        {
            return JsonInput.Parse(TextFile.Read(line, name), name);
        }
        catch (InputException error)
        {
            throw new InputException(name, "its first line is not one whole, valid JSON object", Remedy, error);
        }
    }
}
