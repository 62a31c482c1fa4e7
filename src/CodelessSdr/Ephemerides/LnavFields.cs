using CodelessSdr.Gps;

namespace CodelessSdr.Ephemerides;

/// <summary>
/// A number in a subframe's 240 data bits, that is, with the parity taken out. There, every split field but IODC is contiguous.
/// </summary>
/// <param name="First">The place of its most significant bit, from 0.</param>
/// <param name="Length">Its bits.</param>
/// <param name="Scale">The worth of its least significant bit.</param>
/// <param name="Signed">Whether it is two's complement.</param>
internal readonly record struct LnavField(int First, int Length, double Scale = 1, bool Signed = false)
{
    public double Read(ReadOnlySpan<uint> data)
    {
        long value = 0;
        for (int bit = First; bit < First + Length; bit++)
        {
            value = value << 1 | (data[bit / LnavWord.DataBits] & Place(bit)) / Place(bit);
        }

        return (Signed ? value << (64 - Length) >> (64 - Length) : value) * Scale;
    }

    /// <summary>Rounds a value into bits that are still zero. It wraps, as angles and the week must.</summary>
    public void Write(Span<uint> data, double value)
    {
        long rest = (long)Math.Round(value / Scale);
        for (int bit = First + Length - 1; bit >= First; bit--, rest >>= 1)
        {
            data[bit / LnavWord.DataBits] |= (uint)(rest & 1) * Place(bit);
        }
    }

    private static uint Place(int bit) => 1u << (LnavWord.DataBits - 1 - bit % LnavWord.DataBits);
}

/// <summary>The layout of the legacy navigation message, IS-GPS-200 figure 20-1 and tables 20-I, 20-III, 20-IX and 20-X.</summary>
internal static class LnavFields
{
    public const int WordsPerSubframe = 10, BitsPerSubframe = WordsPerSubframe * LnavWord.Bits, BitsPerSecond = 50;
    public const int SecondsPerSubframe = BitsPerSubframe / BitsPerSecond, SubframesPerFrame = 5;
    public const int SubframesPerWeek = GpsTime.SecondsPerWeek / SecondsPerSubframe;
    public const int PreambleValue = 0b1000_1011, IonospherePageId = 56;

    // Every subframe. NextCount is the number, within the week, of the next subframe.
    public static readonly LnavField Preamble = new(0, 8), NextCount = new(24, 17), SubframeId = new(43, 3);
    public static readonly LnavField Alert = new(41, 1), AntiSpoof = new(42, 1);

    // Subframe 1.
    public static readonly LnavField Week = new(48, 10), CodesOnL2 = new(58, 2), Accuracy = new(60, 4), Health = new(64, 6);
    public static readonly LnavField IodcHigh = new(70, 2, 256), L2PDataOff = new(72, 1), Tgd = Real(160, 8, -31), IodcLow = new(168, 8);
    public static readonly LnavField Toc = new(176, 16, 16), Af2 = Real(192, 8, -55), Af1 = Real(200, 16, -43), Af0 = Real(216, 22, -31);

    // Subframe 2.
    public static readonly LnavField Iode2 = new(48, 8), Crs = Real(56, 16, -5), DeltaN = Angle(72, 16, -43), M0 = Angle(88, 32, -31);
    public static readonly LnavField Cuc = Real(120, 16, -29), Eccentricity = new(136, 32, Math.ScaleB(1, -33)), Cus = Real(168, 16, -29);
    public static readonly LnavField SqrtA = new(184, 32, Math.ScaleB(1, -19)), Toe = new(216, 16, 16), LongFit = new(232, 1);

    // Subframe 3.
    public static readonly LnavField Cic = Real(48, 16, -29), Omega0 = Angle(64, 32, -31), Cis = Real(96, 16, -29);
    public static readonly LnavField I0 = Angle(112, 32, -31), Crc = Real(144, 16, -5), Omega = Angle(160, 32, -31);
    public static readonly LnavField OmegaDot = Angle(192, 24, -43), Iode3 = new(216, 8), IDot = Angle(224, 14, -43);

    // Subframes 4 and 5, then the ionosphere and UTC page of subframe 4.
    public static readonly LnavField DataId = new(48, 2), PageId = new(50, 6);
    public static readonly LnavField Alpha0 = Real(56, 8, -30), Alpha1 = Real(64, 8, -27), Alpha2 = Real(72, 8, -24);
    public static readonly LnavField Alpha3 = Real(80, 8, -24), Beta0 = Real(88, 8, 11), Beta1 = Real(96, 8, 14);
    public static readonly LnavField Beta2 = Real(104, 8, 16), Beta3 = Real(112, 8, 16), UtcWeek = new(184, 8);
    public static readonly LnavField LeapSecondsBefore = Real(192, 8, 0), LeapWeek = new(200, 8), LeapDay = new(208, 8);
    public static readonly LnavField LeapSecondsAfter = Real(216, 8, 0);

    /// <summary>The nominal range accuracy for each index (section 20.3.3.3.1.3), as RINEX gives it.</summary>
    public static ReadOnlySpan<double> AccuracyMetres => [2, 2.8, 4, 5.7, 8, 11.3, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192];

    private static LnavField Real(int first, int length, int power) => new(first, length, Math.ScaleB(1, power), Signed: true);

    /// <summary>Sent in semicircles, and held in radians.</summary>
    private static LnavField Angle(int first, int length, int power) => new(first, length, Math.ScaleB(Math.PI, power), Signed: true);
}
