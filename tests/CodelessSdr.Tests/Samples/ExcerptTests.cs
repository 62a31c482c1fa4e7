using CodelessSdr.Samples;

namespace CodelessSdr.Tests.Samples;

public class ExcerptTests
{
    [TestCase(0, null, 0, 100)]
    [TestCase(0, 25.0, 0, 25)]
    [TestCase(13, 71.0, 13, 71)]
    [TestCase(13, 45.0, 13, 40)]
    [TestCase(50, 500.0, 50, 100)]
    public void It_gives_the_samples_between_its_times_and_the_gaps_among_them(double from, double? until, int first, int end)
    {
        using var excerpt = new Excerpt(new Counter(), from, until);
        float[] samples = new float[7];
        List<int> given = [];
        for (long position = first; excerpt.Read(samples, new float[7], new float[7], new float[7]) is { Count: > 0 } read;)
        {
            position += read.Gap?.LostSamples ?? 0;
            Assert.That(samples[0], Is.EqualTo(position), "its clock counts the gap");
            position += read.Count;
            given.AddRange(samples[..read.Count].Select(sample => (int)sample));
        }

        Assert.That(given, Is.EqualTo(Enumerable.Range(first, end - first).Where(index => index is < 40 or >= 50)));
        Assert.That(excerpt.Info.Length, Is.EqualTo(Math.Min(until ?? 100, 100) - from));
    }

    /// <summary>A hundred samples at 1 Hz, each of which holds its own index. Those from 40 to 49 are lost.</summary>
    private sealed class Counter : ISampleSource
    {
        private int position;

        public SourceInfo Info { get; } = new("counter", 1, 0, 0) { Length = 100 };

        public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
        {
            SampleGap? gap = position == 40 ? new SampleGap(10) : null;
            position += gap is null ? 0 : 10;
            int count = Math.Min(i1.Length, (position < 40 ? 40 : 100) - position);
            for (int n = 0; n < count; n++)
            {
                i1[n] = position++;
            }

            return new SampleRead(count, gap);
        }

        public void Dispose()
        {
        }
    }
}
