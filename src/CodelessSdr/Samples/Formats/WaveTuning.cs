using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CodelessSdr.Samples.Streaming;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CodelessSdr.Samples.Formats;

/// <summary>What a WAV file's auxi chunk, or failing that its name, says of its tuning and its time.</summary>
/// <param name="LoHz">The radio frequency at 0 Hz.</param>
/// <param name="IsRounded">Whether that comes from a name with fewer digits than whole hertz need.</param>
/// <param name="StartSeconds">The start, in seconds of GPS time.</param>
internal sealed partial record WaveTuning(double? LoHz, bool IsRounded, decimal? StartSeconds)
{
    /// <summary>The binary chunk has two times of eight 16-bit fields each, and then the LO.</summary>
    private const int LoOffset = 32;

    /// <summary>A smaller frequency in a name is a rate or a bandwidth.</summary>
    private const double LeastLoHz = 250e6;

    public static WaveTuning Read(byte[] auxi, string path)
    {
        // SDR Console writes XML in UTF-16. Without its zero bytes it reads as Latin-1, in either byte order, as UTF-8 does.
        string text = Encoding.Latin1.GetString(auxi).Replace("\0", "", StringComparison.Ordinal);
        (double? loHz, decimal? start) =
            XmlPattern().IsMatch(text) ? FromXml(text) : auxi.Length >= LoOffset + 4 ? FromBinary(auxi) : default;
        return loHz > 0 ? new WaveTuning(loHz, false, start) : FromName(Sibling.LastPart(path), start);
    }

    /// <summary>The attributes are found by pattern, because the XML holds file names that are not always escaped.</summary>
    private static (double?, decimal?) FromXml(string xml)
    {
        string Attribute(string name) => AttributePattern().Matches(xml)
            .FirstOrDefault(match => match.Groups[1].Value.Equals(name, StringComparison.OrdinalIgnoreCase))?.Groups[2].Value.Trim() ?? "";
        decimal? Number(string name) =>
            decimal.TryParse(Attribute(name), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) ? value : null;
        decimal? start = Attribute("CurrentTimeUTC").Split(['-', ' '], 4) is [var day, var month, var year, var time]
            ? Timestamp.Parse($"{year}-{month}-{day} {time}")
            : null;
        return ((double?)Number("RadioCenterFreq"), start > 0 ? start : Timestamp.FromUnix(Number("UTCSeconds") ?? 0));
    }

    private static (double?, decimal?) FromBinary(byte[] auxi)
    {
        int Field(int n) => ReadUInt16LittleEndian(auxi.AsSpan(2 * n));
        decimal? start = Timestamp.Parse($"{Field(0)}-{Field(1)}-{Field(3)} {Field(4)}:{Field(5)}:{Field(6)}.{Field(7):000}");
        return (ReadUInt32LittleEndian(auxi.AsSpan(LoOffset)), start > 0 ? start : null);
    }

    /// <summary>The frequency in a name such as SDRSharp_20211202_084700Z_1575420000Hz_IQ.wav.</summary>
    private static WaveTuning FromName(string name, decimal? start)
    {
        foreach (Match match in FrequencyPattern().Matches(name))
        {
            int exponent = match.Groups[2].Value.ToUpperInvariant() switch { "K" => 3, "M" => 6, "G" => 9, _ => 0 };
            decimal number = decimal.Parse(match.Groups[1].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
            if ((double)(number * (decimal)Math.Pow(10, exponent)) is > LeastLoHz and var hz)
            {
                return new WaveTuning(hz, number.Scale < exponent, start);
            }
        }

        return new WaveTuning(null, false, start);
    }

    [GeneratedRegex(@"<\?xml|<SDR-XML|<Definition", RegexOptions.IgnoreCase)]
    private static partial Regex XmlPattern();

    [GeneratedRegex("""\s(\w{1,40})\s?=\s?["']([^"']{0,100})["']""")]
    private static partial Regex AttributePattern();

    [GeneratedRegex("([0-9]{1,12}(?:[.,][0-9]{1,9})?) ?([kMG]?)Hz", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyPattern();
}
