using System.Globalization;

namespace CodelessSdr.Signals;

/// <summary>A satellite system. Each value is the system's letter in RINEX.</summary>
internal enum GnssSystem
{
    BeiDou = 'C',
    Galileo = 'E',
    Gps = 'G',
    NavIc = 'I',
    Qzss = 'J',
    Glonass = 'R',
    Sbas = 'S',
}

/// <summary>A satellite as RINEX names it, such as G07 or J02. GPS sorts first, and the other systems by their letters.</summary>
/// <param name="System">Its system.</param>
/// <param name="Number">Its number in that system, from 1.</param>
internal readonly record struct SatelliteId(GnssSystem System, int Number) : IComparable<SatelliteId>
{
    /// <summary>J01 sends the codes of PRN 193.</summary>
    private const int QzssPrnOffset = 192;

    /// <summary>The number of the spreading codes that it sends.</summary>
    public int Prn => System == GnssSystem.Qzss ? Number + QzssPrnOffset : Number;

    public static SatelliteId Gps(int prn) => new(GnssSystem.Gps, prn);

    /// <summary>The GPS or QZSS satellite that sends the codes of a PRN of IS-GPS-200.</summary>
    public static SatelliteId FromPrn(int prn) => prn > QzssPrnOffset ? new(GnssSystem.Qzss, prn - QzssPrnOffset) : Gps(prn);

    /// <summary>
    /// Reads a letter of either case and a number, such as G07 or "g 7". A number alone is a GPS satellite, as in RINEX 2.
    /// </summary>
    public static SatelliteId? Parse(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        bool lettered = text.Length > 0 && char.IsAsciiLetter(text[0]);
        GnssSystem system = lettered ? (GnssSystem)char.ToUpperInvariant(text[0]) : GnssSystem.Gps;
        return Enum.IsDefined(system)
            && int.TryParse(text[(lettered ? 1 : 0)..], NumberStyles.AllowLeadingWhite, CultureInfo.InvariantCulture, out int number)
            && number is >= 1 and <= 99 ? new SatelliteId(system, number) : null;
    }

    public int CompareTo(SatelliteId other) =>
        (System != GnssSystem.Gps, System, Number).CompareTo((other.System != GnssSystem.Gps, other.System, other.Number));

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{(char)System}{Number:00}");
}
