using MathNet.Numerics.Statistics;

namespace CodelessSdr.Tracking.Loops;

/// <summary>One channel's phase between the bands in one frame.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="Satellite">Any number that the channels of one satellite share.</param>
/// <param name="Cycles">The phase, or null if the channel has none to trust.</param>
/// <param name="Variance">Its thermal variance.</param>
/// <param name="End">Why the channel ended in this frame, if it did.</param>
internal readonly record struct PhaseSample(ChannelId Channel, int Satellite, double? Cycles, double Variance, TrackEnd? End);

/// <summary>
/// Watches for a step of the phase between the bands on all satellites at once, which a step of the reference or of one band's LO makes.
/// Together the satellites show steps that are too small, or too early in a track, for any one of them.
/// </summary>
internal sealed class CommonStepDetector
{
    /// <summary>The length of a mean on strong signals.</summary>
    private const double ShortestBlockSeconds = 0.08;

    /// <summary>Its length on weak ones. In twice this time no ionosphere bends on all rays alike.</summary>
    private const double LongestBlockSeconds = 0.3;

    /// <summary>The most by which a block's length differs from the last one's, so that the means have much the same variance.</summary>
    private const double MostGrowth = 1.15;

    /// <summary>A smaller step, of 0.12 TECU on L2, is within the error of a row's level.</summary>
    private const double LeastCycles = 0.05;

    /// <summary>A step is this many times what noise and the ionosphere have lately made.</summary>
    private const double Sigmas = 6;

    /// <summary>The blocks over which that is averaged.</summary>
    private const int Memory = 100;

    /// <summary>The variance of a median of many, over that of their mean.</summary>
    private const double MedianLoss = Math.PI / 2;

    private readonly Dictionary<ChannelId, Blocks> channels = [];

    /// <summary>When each satellite last had a channel end in a step of its own.</summary>
    private readonly Dictionary<int, double> stepped = [];
    private double blockSeconds = ShortestBlockSeconds;
    private double blockEndSeconds;
    private double usual;

    /// <summary>A step that is found lies no farther back than this.</summary>
    public double LatencySeconds => 3 * blockSeconds;

    /// <summary>Takes a frame's phases, and says whether a step is now certain.</summary>
    public bool Add(double seconds, IEnumerable<PhaseSample> samples)
    {
        bool found = seconds >= blockEndSeconds && CloseBlock(seconds);
        foreach (PhaseSample one in samples)
        {
            if (one is { Cycles: double cycles, End: null })
            {
                Blocks blocks = channels.GetValueOrDefault(one.Channel) ?? (channels[one.Channel] = new Blocks(one.Satellite));
                blocks.Add(seconds, cycles, one.Variance);
                continue;
            }

            channels.Remove(one.Channel);
            if (one.End == TrackEnd.PhaseStep)
            {
                stepped[one.Satellite] = seconds;
            }
        }

        // Channels that have ended by themselves count where they are no fewer than those that hold.
        found |= stepped.Count >= 2 && stepped.Count >= channels.Values.Select(one => one.Satellite).Except(stepped.Keys).Count();
        if (found)
        {
            channels.Clear();
            stepped.Clear();
        }

        return found;
    }

    private bool CloseBlock(double seconds)
    {
        blockEndSeconds = seconds + blockSeconds;
        foreach (int old in stepped.Keys.Where(number => seconds - stepped[number] > LatencySeconds))
        {
            stepped.Remove(old);
        }

        foreach (ChannelId gone in channels.Keys.Where(id => !channels[id].Close()))
        {
            channels.Remove(gone);
        }

        Blocks[] best =
            [.. channels.Values.Where(one => one.IsReady).GroupBy(one => one.Satellite, (_, same) => same.MinBy(one => one.Variance)!)];
        if (best.Length < 2)
        {
            return false;
        }

        // Of two satellites the median is the mean, which one alone could move.
        double step = best.Length == 2 ? best.Select(one => one.Step).Append(0).Median() : best.Select(one => one.Step).Median();
        double thermal = MedianLoss * best.Select(one => one.Variance).Median() / best.Length;
        double variance = Math.Max(usual, thermal);

        // The blocks grow, a little at a time, until thermal noise hides no step that matters.
        double growth = Math.Clamp(thermal * Math.Pow(Sigmas / LeastCycles, 2), 1 / MostGrowth, MostGrowth);
        blockSeconds = Math.Clamp(blockSeconds * growth, ShortestBlockSeconds, LongestBlockSeconds);
        usual += (Math.Min(step * step, 9 * variance) - usual) / Memory;
        return Math.Abs(step) > Math.Max(LeastCycles, Sigmas * Math.Sqrt(variance))
            && best.Count(one => Math.Abs(one.Step - step) < Math.Abs(step)) > 2 * best.Length / 3.0;
    }

    /// <summary>One channel's means: three before a step, the one in which it may fall, and the newest.</summary>
    private sealed class Blocks(int satellite)
    {
        /// <summary>The phase's rate is averaged over this many blocks.</summary>
        private const int RateBlocks = 10;

        private readonly (double Seconds, double Cycles)[] means = new (double, double)[5];
        private double seconds;
        private double cycles;
        private double variance;
        private double hz;
        private int frames;
        private int count;

        public int Satellite => satellite;

        /// <summary>The first block is only a part of one, and is not used.</summary>
        public bool IsReady => count > means.Length;

        /// <summary>The newest mean, less the three older ones carried forward at their rate.</summary>
        public double Step => means[..3].Average(old => means[^1].Cycles - old.Cycles - hz * (means[^1].Seconds - old.Seconds));

        /// <summary>The thermal variance of that.</summary>
        public double Variance { get; private set; }

        public void Add(double atSeconds, double atCycles, double atVariance)
        {
            seconds += atSeconds;
            cycles += atCycles;
            variance += atVariance;
            frames++;
        }

        /// <summary>Ends a block, and says whether the channel had a part in it.</summary>
        public bool Close()
        {
            Array.Copy(means, 1, means, 0, means.Length - 1);
            means[^1] = (seconds / frames, cycles / frames);
            int rates = Math.Min(++count - (means.Length - 1), RateBlocks);
            if (rates > 0)
            {
                hz += ((means[2].Cycles - means[1].Cycles) / (means[2].Seconds - means[1].Seconds) - hz) / rates;

                // The newest mean, the mean of three, and the rate's error over three blocks.
                Variance = variance / frames / frames * (1 + 1 / 3.0 + 2 * Math.Pow(3.0 / rates, 2));
            }

            bool any = frames > 0;
            seconds = cycles = variance = frames = 0;
            return any;
        }
    }
}
