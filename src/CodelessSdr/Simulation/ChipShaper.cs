using System.Runtime.CompilerServices;
using CodelessSdr.Dsp;

namespace CodelessSdr.Simulation;

/// <summary>
/// Turns chips into filtered samples at any delay. A table holds the filtered waveform of each pattern of a few chips at 64 delays
/// within a sample, so a vector of samples is the sum of a few unaligned loads. The rounding of each delay is dithered, which leaves
/// no bias even at a rate locked to the chips, and noise 40 dB under the signal.
/// </summary>
internal sealed unsafe class ChipShaper
{
    /// <summary>Chips may run this much faster or slower than their nominal rate.</summary>
    public const double MostStretch = 1e-3;
    private const int DelayBits = 6, Delays = 1 << DelayBits, Lanes = VectorWidths.MaxLanes;
    private const double One = 1L << 32;
    private const uint GoldenStep = 0x9E3779B9;

    private readonly float[] table;
    private readonly int stride, padding;

    /// <summary>In samples: a group's spacing, how far its waveform reaches before its start, and that waveform's whole length.</summary>
    private readonly double spacing, reach, support;

    /// <summary>Tabulates the waveforms.</summary>
    /// <param name="filter">The front end's filter.</param>
    /// <param name="rateHz">The sample rate.</param>
    /// <param name="chipHz">The chip rate.</param>
    /// <param name="groupChips">Chips in a pattern. The first is bit 0, and a set bit is −1.</param>
    public ChipShaper(FrontEndFilter filter, double rateHz, double chipHz, int groupChips)
    {
        GroupHz = chipHz / groupChips;
        (spacing, reach) = (rateHz / GroupHz, filter.ReachSeconds * rateHz);
        support = spacing + 2 * reach;
        int length = (int)support + 2;

        // Zeros between the rows let a vector hang over either end of one.
        padding = Lanes + (int)spacing + 4;
        stride = length + padding;
        table = new float[padding + (Delays << groupChips) * stride];
        for (int delay = 0; delay < Delays; delay++)
        {
            for (int j = 0; j < length; j++)
            {
                for (int chip = 0; chip < groupChips; chip++)
                {
                    double since = (j - (double)delay / Delays - reach) / rateHz - chip / chipHz;
                    float pulse = (float)(filter.Step(since) - filter.Step(since - 1 / chipHz));
                    for (int pattern = 0; pattern < 1 << groupChips; pattern++)
                    {
                        table[padding + (pattern * Delays + delay) * stride + j] += (pattern >> chip & 1) == 0 ? pulse : -pulse;
                    }
                }
            }
        }
    }

    public double GroupHz { get; }

    /// <summary>The most groups that <see cref="Place"/> asks for, for some samples.</summary>
    public int MostGroups(int samples) => (int)((samples + support) / spacing * (1 + 2 * MostStretch)) + 4;

    /// <summary>Finds the groups that reach some samples.</summary>
    /// <param name="second">The whole seconds of the satellite's time at the first sample.</param>
    /// <param name="fraction">The rest of that time.</param>
    /// <param name="stretch">The rate of the delay, within <see cref="MostStretch"/>.</param>
    /// <param name="samples">How many samples.</param>
    public ChipRun Place(long second, double fraction, double stretch, int samples)
    {
        double step = spacing / (1 - stretch), now = fraction * GroupHz, first = Math.Ceiling(now - (support - reach) / step);
        return new ChipRun(second * (long)GroupHz + (long)first, (int)((samples + support) / step) + 3, (first - now) * step - reach, step);
    }

    /// <summary>Adds gain × the waveform of a run's patterns. The destination's length is a multiple of 16.</summary>
    public void Add(ChipRun run, ReadOnlySpan<byte> patterns, float gain, Span<float> destination, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Abs(spacing / run.Step - 1), 2 * MostStretch);
        ArgumentOutOfRangeException.ThrowIfLessThan(run.Count, (destination.Length + support) / run.Step + 2);
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Length % Lanes, 0);
        switch (width.Resolve())
        {
            case VectorWidth.Bits512: Add<Lanes512>(run, patterns[..run.Count], gain, destination); break;
            case VectorWidth.Bits256: Add<Lanes256>(run, patterns[..run.Count], gain, destination); break;
            default: Add<Lanes128>(run, patterns[..run.Count], gain, destination); break;
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add<T>(ChipRun run, ReadOnlySpan<byte> patterns, float gain, Span<float> destination)
        where T : unmanaged, ILanes<T>
    {
        // Where in the table each group's share of sample 0 would be. Positions are in 1/64 sample, with 32 bits of fraction.
        int* places = stackalloc int[patterns.Length];
        long position = (long)(run.Start * Delays * One), step = (long)(run.Step * Delays * One);
        (uint dither, int rowStride) = ((uint)run.First * GoldenStep, stride);
        for (int g = 0; g < patterns.Length; g++, position += step, dither += GoldenStep)
        {
            int rounded = (int)(position + dither >> 32);
            places[g] = (patterns[g] * Delays + (rounded & Delays - 1)) * rowStride - (rounded >> DelayBits);
        }

        // The same count of groups for every vector keeps the inner loop's branch predictable.
        nint count = (nint)((support + T.Count - 1) / run.Step) + 1;
        long first = (long)((-support - run.Start) / run.Step * One) + (1L << 32) - 1, advance = (long)(T.Count / run.Step * One);
        T scale = T.All(gain);
        fixed (float* rows = &table[padding], output = destination)
        {
            for (nint n = 0; n < destination.Length; n += T.Count, first += advance)
            {
                int* place = places + Math.Max(0, first >> 32);
                float* from = rows + n;
                T even = T.Load(from + place[count - 1]), odd = T.All(0);
                nint g = count - 2;
                for (; g > 0; g -= 2)
                {
                    even += T.Load(from + place[g]);
                    odd += T.Load(from + place[g - 1]);
                }

                odd = g == 0 ? odd + T.Load(from + place[0]) : odd;
                T.Store(T.MultiplyAdd(even + odd, scale, T.Load(output + n)), output + n);
            }
        }
    }
}

/// <summary>Consecutive groups of chips, laid against samples.</summary>
/// <param name="First">The first group's number since the origin of GPS time.</param>
/// <param name="Count">How many groups.</param>
/// <param name="Start">The sample, with its fraction, at which the first group's filtered waveform begins.</param>
/// <param name="Step">Samples from one group to the next.</param>
internal readonly record struct ChipRun(long First, int Count, double Start, double Step);
