using System.Numerics;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Samples;
using CodelessSdr.Tests.Simulation;

namespace CodelessSdr.Tests.Cli.Inspection;

/// <summary>Half a second of three simulated satellites, as a Pocket SDR stores it: two bits at 4 MS/s, mirrored.</summary>
internal static class TwoBitSky
{
    public const int BytesPerMillisecond = 8000;

    private static readonly Lazy<byte[][]> Bands = new(() =>
    {
        (Complex[] l1, Complex[] l2) = Simulated.Read(new Scenario
        {
            Seconds = 0.5,
            FrontEnd = new FrontEnd { RateHz = 4e6, Bits = 2 },
            Satellites =
            [
                new ListedSatellite(26) { DopplerHz = 648.4, RangeMetres = 20.4e6, Cn0DbHz = new Strengths(57, 57, 47) },
                new ListedSatellite(31) { DopplerHz = -203.4, RangeMetres = 21.7e6, Cn0DbHz = new Strengths(53, 53, 47) },
                new ListedSatellite(32) { DopplerHz = -3280, RangeMetres = 23.2e6, Cn0DbHz = new Strengths(48, 48, 45) },
            ],
        });
        return [Store(l1), Store(l2)];
    });

    public static Repack In(Scratch scratch) => new(scratch, Bands.Value[0], Bands.Value[1]);

    /// <summary>Both bands as headerless files, mirrored.</summary>
    public static string[] Mirrored(Scratch scratch) => [.. Bands.Value.Select((band, n) => In(scratch).Save($"mirrored{n}", band))];

    private static byte[] Store(Complex[] samples)
    {
        var bytes = new byte[2 * samples.Length];
        for (int n = 0; n < samples.Length; n++)
        {
            (bytes[2 * n], bytes[2 * n + 1]) = ((byte)(int)samples[n].Real, (byte)(int)-samples[n].Imaginary);
        }

        return bytes;
    }
}
