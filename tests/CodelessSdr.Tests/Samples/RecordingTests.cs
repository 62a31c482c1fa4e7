using System.Numerics;
using System.Runtime.InteropServices;
using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Samples.Unpacking;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Samples;

public class RecordingTests
{
    private static readonly RecordingOptions Floats = new() { Format = "cf32_le", RateHz = 4e6 };

    [Test]
    public void A_recording_of_ever_more_gaps_ends_while_it_still_opens()
    {
        using var scratch = new Scratch();
        var header = new SigMfHeader(SampleFormat.Parse("ci8"), 4e6, 1_575_000_000.125, 1227.6e6, GpsTime.FromWeek(2300, 0.5));
        using (var writer = new SigMfWriter(scratch.Folder, header))
        {
            void WriteGaps()
            {
                for (int n = 0; n <= SigMfWriter.MostCaptures; n++)
                {
                    writer.Write([1, 2], [3, 4]);
                    writer.Skip(new SampleGap(1_000_001, AlignmentLost: true));
                }
            }

            Assert.That(WriteGaps, Throws.TypeOf<InputException>().With.Message.Contains("gaps"));
        }

        Assert.That(Replay.Of(scratch["pair.sigmf-collection"]).L1, Has.Length.EqualTo(SigMfWriter.MostCaptures));
    }

    [Test]
    public void A_written_pair_reads_back_in_either_order_with_its_gaps_even_while_it_is_open()
    {
        using var scratch = new Scratch();
        var header = new SigMfHeader(SampleFormat.Parse("ci8"), 4e6, 1_575_000_000.125, 1227.6e6, GpsTime.FromWeek(2300, 0.5));
        using var writer = new SigMfWriter(scratch.Folder, header);
        writer.Write([1, 2, 3, 4], [5, 6, 7, 8]);
        writer.Skip(new SampleGap(1000));
        writer.Write([9, 10], [11, 12]);
        writer.Skip(new SampleGap(0, AlignmentLost: true));
        writer.Write([13, 14], [15, 16]);
        foreach (Replay replay in new[] { Replay.Of([.. writer.Paths.Reverse()]), Replay.Of(scratch["pair.sigmf-collection"]) })
        {
            Assert.That(replay.L1, Is.EqualTo(new Complex[] { new(1, 2), new(3, 4), new(9, 10), new(13, 14) }));
            Assert.That(replay.L2, Is.EqualTo(new Complex[] { new(5, 6), new(7, 8), new(11, 12), new(15, 16) }));
            Assert.That(replay.Gaps, Is.EqualTo(new[] { (2, new SampleGap(1000)), (3, new SampleGap(0, true)) }));
            Assert.That((replay.Info.L1OffsetHz, replay.Info.Length, replay.Info.Start), Is.EqualTo((419_999.875, 1004, header.Start)));
            Assert.That(replay.Warnings, Is.Empty);
        }

        Assert.That(
            () => new SigMfWriter(scratch.Folder, header), Throws.TypeOf<InputException>().With.Message.Contains("never overwritten"));
    }

    /// <summary>A signal 300 kHz above the carrier must come out there, at full size and with no delay.</summary>
    [TestCase(2e6, false)]
    [TestCase(2.4e6, true)]
    [TestCase(-1.7e6, false)]
    [TestCase(6.2e6, false)]
    [TestCase(70.3e6, true)]
    public void Real_samples_become_upright_complex_ones_in_any_nyquist_zone(double ifHz, bool invert)
    {
        using var scratch = new Scratch();
        double toneHz = ifHz + (invert ? -3e5 : 3e5);
        float[] samples = [.. Enumerable.Range(0, 20_001).Select(n => 0.5f + (float)Math.Cos(2 * Math.PI * toneHz * n / 8e6))];
        string[] paths = [Save(scratch["a"], samples), Save(scratch["b"], samples)];
        var options =
            new RecordingOptions { Format = "rf32_le", RateHz = 8e6, If1Hz = ifHz, If2Hz = ifHz, Invert = invert ? Bands.Both : 0 };
        Replay replay = Replay.Of(options, paths);
        Assert.That((replay.Info.RateHz, replay.L1.Length), Is.EqualTo((4e6, 10_000)));
        Assert.That(ToneError(replay.L1, (replay.Info.L1OffsetHz + 3e5) / 4e6), Is.LessThan(0.005));
        Assert.That(Replay.Of(options, 37, paths).HasSamplesOf(replay), Is.True);
    }

    [Test]
    public void A_band_at_three_times_the_rate_is_filtered_down_around_its_carrier_without_delay()
    {
        using var scratch = new Scratch();
        Complex Fast(int n) => Turn(3.3e6 * n / 12e6) + Turn(-2e6 * n / 12e6);
        Replay replay = Replay.Of(
            SigMf(scratch["a"], 12e6, Signal.L1Hz - 3e6, Enumerable.Range(0, 30_000).Select(Fast)),
            SigMf(scratch["b"], 4e6, Signal.L2Hz, new Complex[10_000]));
        Assert.That((replay.Info.RateHz, replay.Info.L1OffsetHz, replay.L1.Length), Is.EqualTo((4e6, -1e6, 10_000)));
        Assert.That(ToneError(replay.L1, -0.7 / 4), Is.LessThan(0.005));
    }

    [Test]
    public void Unequal_lengths_use_the_overlap_and_a_cut_off_sample_is_told()
    {
        using var scratch = new Scratch();
        Replay replay = Replay.Of(Floats with { Invert = Bands.L2 }, Save(scratch["a"], [1, 2, 3, 4, 5, 6]), Save(scratch["b"], [7, 8, 9]));
        Assert.That((replay.L1.Single(), replay.L2.Single()), Is.EqualTo((new Complex(1, 2), new Complex(7, -8))));
        Assert.That(replay.Warnings, Has.One.Contains("cut off").And.One.Contains("unequal length"));
    }

    [Test]
    public void NaN_is_passed_on_for_the_receiver_to_blank()
    {
        using var scratch = new Scratch();
        float[] filled = new float[2000];
        filled.AsSpan(200, 1106).Fill(float.NaN);
        Replay replay = Replay.Of(Floats, Save(scratch["a"], new float[2000]), Save(scratch["b"], filled));
        Assert.That((replay.L2.Length, replay.L2.Count(Complex.IsNaN)), Is.EqualTo((1000, 553)));
    }

    [TestCase("ci16_le")]
    [TestCase("ci8")]
    public void Integers_that_are_read_as_floats_are_refused(string stored)
    {
        using var scratch = new Scratch();
        int[] values = new Random(1).GetItems([-60, -20, 20, 60], 8000);
        File.WriteAllBytes(scratch["a"], [.. values.SelectMany(value => BitConverter.GetBytes(value).Take(stored == "ci8" ? 1 : 2))]);
        Assert.That(
            () => Replay.Of(Floats, scratch["a"], Save(scratch["b"], new float[4000])),
            Throws.TypeOf<InputException>().With.Message.Contains("really are cf32_le"));
    }

    [TestCase(5e6, 1227.6e6, 10, "rates are unequal")]
    [TestCase(4e6, 1278.75e6, 10, "no band holds L2 (1227.6 MHz) or L5 (1176.45 MHz)")]
    [TestCase(4e6, 1575.42e6, 10, "no band holds L2")]
    [TestCase(4e6, 1227.6e6, 0, "empty")]
    [TestCase(4, 1227.6e6, 10, "RateHz 4e6")]
    public void An_unusable_second_band_is_refused_by_its_cause(double rateHz, double loHz, int length, string cause)
    {
        using var scratch = new Scratch();
        string[] paths = [SigMf(scratch["a"], 4e6, Signal.L1Hz, new Complex[10]), SigMf(scratch["b"], rateHz, loHz, new Complex[length])];
        Assert.That(() => Recording.Open(paths), Throws.TypeOf<InputException>().With.Message.Contains(cause));
    }

    /// <summary>The reads end at odd places, and the WAV file's samples start inside a cache line.</summary>
    [Test]
    public void Stored_integers_are_given_as_they_are([Values("sigmf", "int8x2", "wav", "gnuradio")] string form)
    {
        using var scratch = new Scratch();
        string[] paths = Repack.Noise(scratch, 5000).As(form);
        using var source = (IIntegerSource)Recording.Open(paths, new RecordingOptions { Invert = Bands.L2 });
        IntegerLayout layout = source.Layouts!.Value.L2;
        AlignedBytes l1 = new(1024 * layout.SampleBytes), l2 = new(1024 * layout.SampleBytes);
        List<Complex> read = [];
        for (int size = 64, count; (count = source.ReadIntegers(l1.At(0)[..size], l2.At(0)[..size]).Count) > 0; size = (size * 3) % 2044)
        {
            double Part(int n) => layout.Bits == 8 ? (sbyte)l2.At(0)[n] : MemoryMarshal.Cast<byte, short>(l2.At(0))[n];
            read.AddRange(
                Enumerable.Range(0, count).Select(n => new Complex(Part(2 * n) * layout.I.Scale, Part(2 * n + 1) * layout.Q.Scale)));
        }

        Assert.That(read.SequenceEqual(Replay.Of(paths).L2.Select(Complex.Conjugate)), Is.True);
    }

    [Test]
    public void A_file_that_shrinks_gives_its_samples_and_then_a_message([Values] bool integers)
    {
        using var scratch = new Scratch();
        using var source = (IIntegerSource)Recording.Open(Repack.Noise(scratch, 5000).As("sigmf"));
        (AlignedBytes l1, AlignedBytes l2, float[] floats) = (new(2048), new(2048), new float[1024]);
        int Read() => (integers ? source.ReadIntegers(l1.At(0), l2.At(0)) : source.Read(floats, floats, floats, floats)).Count;
        Assert.That(Read(), Is.EqualTo(1024));
        using (var file = new FileStream(scratch["band1.sigmf-data"], FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            file.SetLength(2 * 1500 + 1);
        }

        Assert.That(Read(), Is.EqualTo(1500 - 1024));
        Assert.That(Read, Throws.TypeOf<InputException>().With.Message.Contains("band1.sigmf-data").And.Message.Contains("cut off"));
    }

    private static Complex Turn(double cycles) => Complex.FromPolarCoordinates(1, 2 * Math.PI * cycles);

    private static double ToneError(Complex[] samples, double cyclesPerSample) =>
        Enumerable.Range(20, samples.Length - 40).Max(n => (samples[n] - Turn(cyclesPerSample * n)).Magnitude);

    private static string Save(string path, float[] values)
    {
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(values.AsSpan()));
        return path;
    }

    private static string SigMf(string path, double rateHz, double loHz, IEnumerable<Complex> samples)
    {
        File.WriteAllText(path + ".sigmf-meta", FormattableString.Invariant($$"""
            { "global": { "core:datatype": "cf32_le", "core:sample_rate": {{rateHz}} }, "captures": [{ "core:frequency": {{loHz}} }] }
            """));
        return Save(path + ".sigmf-data", [.. samples.SelectMany(z => new[] { (float)z.Real, (float)z.Imaginary })]);
    }
}
