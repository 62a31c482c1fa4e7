using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>A pass's ionosphere-free phase on the station's common epochs, with the steps that must not serve in a prediction.</summary>
internal sealed class PhaseRange
{
    private const double ClockJumpMetres = Pass.ClockJumpSeconds * Signal.SpeedOfLight;

    /// <summary>An excess change that is this near to whole milliseconds is a jump of the clock. It allows for sparse epochs.</summary>
    private const double JumpToleranceMetres = 0.1 * ClockJumpMetres;

    /// <summary>A step of the wide lane from one sample to the next of this many standard deviations is no noise.</summary>
    private const double PlainSigmas = 5;

    /// <summary>By epoch, from the pass's first. NaN where the satellite has no sample.</summary>
    private readonly double[] metres;

    /// <summary>By epoch, the number of doubted steps so far.</summary>
    private readonly int[] doubts;

    /// <summary>By epoch, whether the wide lane alone shows a slip.</summary>
    private readonly bool[] plainSlips;

    private readonly double[] excessMetres;

    /// <param name="pass">The pass, which has both carriers.</param>
    /// <param name="wideLane">Its wide lane.</param>
    /// <param name="epochTicks">The times of all the station's epochs, in order.</param>
    public PhaseRange(Pass pass, WideLane wideLane, long[] epochTicks)
    {
        Pass = pass;
        Epochs = Array.ConvertAll(pass.Samples, sample => Array.BinarySearch(epochTicks, sample.Time.Ticks));
        metres = new double[Epochs[^1] - Epochs[0] + 1];
        doubts = new int[metres.Length];
        plainSlips = new bool[metres.Length];
        excessMetres = pass.ExcessChanges(sample => sample.PhaseRangeMetres);
        Array.Fill(metres, double.NaN);
        for (int i = 0; i < pass.Length; i++)
        {
            metres[Epochs[i] - Epochs[0]] = pass.Samples[i].PhaseRangeMetres;
        }

        for (int i = 1; i < pass.Length; i++)
        {
            bool plain = wideLane.Into(i).SigmasFrom(0) > PlainSigmas;
            plainSlips[Epochs[i] - Epochs[0]] = plain;
            if (plain || pass.MarkedAt(i) || ClockJumpsInto(i))
            {
                Doubt(i);
            }
        }
    }

    public Pass Pass { get; }

    /// <summary>The number of each sample's epoch.</summary>
    public int[] Epochs { get; }

    public bool Covers(int firstEpoch, int lastEpoch) => Epochs[0] <= firstEpoch && lastEpoch <= Epochs[^1];

    /// <summary>
    /// Whether the receiver's clock jumped into a sample. That may move the instant of sampling, and so each range by up to a metre.
    /// </summary>
    public bool ClockJumpsInto(int index) => Math.Abs(excessMetres[index]) > JumpToleranceMetres
        && Math.Abs(Math.IEEERemainder(excessMetres[index], ClockJumpMetres)) < JumpToleranceMetres;

    /// <summary>The change between two epochs that the pass covers, or NaN if it has no sample at one.</summary>
    public double Change(int fromEpoch, int toEpoch) => metres[toEpoch - Epochs[0]] - metres[fromEpoch - Epochs[0]];

    public bool PlainlySlipsBetween(int fromEpoch, int toEpoch) =>
        plainSlips.AsSpan(fromEpoch + 1 - Epochs[0], toEpoch - fromEpoch).Contains(true);

    public bool DoubtedBetween(int fromEpoch, int toEpoch) => doubts[toEpoch - Epochs[0]] != doubts[fromEpoch - Epochs[0]];

    public bool Doubted(int index) => DoubtedBetween(Epochs[index - 1], Epochs[index]);

    /// <summary>Keeps the step into a sample out of all later predictions.</summary>
    public void Doubt(int index)
    {
        foreach (ref int count in doubts.AsSpan(Epochs[index] - Epochs[0]))
        {
            count++;
        }
    }
}
