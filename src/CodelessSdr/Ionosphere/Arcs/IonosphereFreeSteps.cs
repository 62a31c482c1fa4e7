using System.Collections.Concurrent;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Measures the steps in one pass's ionosphere-free phase, in metres, without orbits. A polynomial through the changes nearby takes out
/// the range. The same weights on the other satellites give the receiver's clock, and their spread shows an antenna that moves.
/// </summary>
internal sealed class IonosphereFreeSteps
{
    /// <summary>The changes that predict one: six on either side, or all on one side at the end of a pass.</summary>
    private const int Neighbours = 12;

    /// <summary>How far they are looked for, past doubted ones.</summary>
    private const int Reach = 18;

    /// <summary>A quartic follows a range to a millimetre for six minutes.</summary>
    private const int UsualDegree = 4;

    /// <summary>Each further interval of this length needs one degree more.</summary>
    private const double SecondsPerDegree = 45;

    /// <summary>A higher degree adds more noise than it takes out.</summary>
    private const int MostDegree = 6;

    /// <summary>The median of more satellites than this is no better a clock.</summary>
    private const int MostReferences = 9;

    /// <summary>The steps on each side that give the noise, which is mostly the satellite's clock.</summary>
    private const int NoiseReach = 25;

    /// <summary>Carrier noise and multipath, tripled by the combination.</summary>
    private const double LeastSigmaMetres = 0.008;

    /// <summary>The noisiest satellite clocks, GLONASS's, scatter by about this in 30 s.</summary>
    private const double WorstClockMetres = 0.05;

    /// <summary>Where all satellites are noisier, as between sparse epochs, none is this many times the spread of the others.</summary>
    private const double WorstOverSpread = 2;

    /// <summary>The share of a normal distribution within one standard deviation.</summary>
    private const double ShareWithinSigma = 0.68;

    /// <summary>Doubting a good step costs little, and leaving a slip among the neighbours spoils twelve.</summary>
    private const double DoubtSigmas = 3;

    /// <summary>Under half of the 107 mm that a cycle on both L1 and L2 makes.</summary>
    private const double LeastDoubtedMetres = 0.045;

    /// <summary>The first measurements do not depend on each other, and are shared among the cores in parts of this size.</summary>
    private const int StepsPerTask = 64;

    private readonly PhaseRange own;
    private readonly PhaseRange[] others;
    private readonly int degree;
    private readonly Excess[] excesses;

    /// <summary>The excesses over their gains, of the steps from which the receiver's clock was taken out. NaN for the rest.</summary>
    private readonly double[] referenced;

    /// <summary>The same of the steps that had no other satellite, and so hold the noise of that clock.</summary>
    private readonly double[] alone;

    /// <summary>Measures all steps, and doubts those that stand out.</summary>
    public IonosphereFreeSteps(PhaseRange own, IEnumerable<PhaseRange> all)
    {
        this.own = own;
        others = [.. all.Where(other => other != own && other.Epochs[0] < own.Epochs[^1] && other.Epochs[^1] > own.Epochs[0])];
        degree = (int)double.MinNumber(MostDegree, UsualDegree + own.Pass.IntervalSeconds / SecondsPerDegree);
        excesses = new Excess[own.Pass.Length];
        referenced = new double[excesses.Length];
        alone = new double[excesses.Length];
        DoubtWithTheOthers();
        Parallel.ForEach(Partitioner.Create(0, excesses.Length, StepsPerTask), part => Measure(part.Item1, part.Item2));

        // A slip also shows, smaller, in the steps that it helped to predict. So the largest goes first, and those are measured anew.
        for (bool found = true; found;)
        {
            found = false;
            for (int i = 1; i < excesses.Length; i++)
            {
                if (StandsOut(i))
                {
                    own.Doubt(i);
                    Measure(i - Reach, i + Reach + 1);
                    found = true;
                }
            }
        }
    }

    /// <summary>The step into a sample.</summary>
    public Step Into(int index)
    {
        Excess excess = excesses[index];
        return new Step(excess.Metres, Math.Max(excess.Gain * Noise(index), excess.SpreadMetres));
    }

    /// <summary>Whether the step into a sample stands out, or is doubted for another reason.</summary>
    public bool Doubts(int index) => own.Doubted(index);

    /// <summary>In a run of slips the scatter is theirs. The other satellites then tell what noise is to be expected.</summary>
    private double Noise(int index)
    {
        Excess excess = excesses[index];
        double scatter = Math.Max(LeastSigmaMetres, Step.Scatter(excess.References > 0 ? referenced : alone, index, NoiseReach));
        return excess.References > 1
            ? double.MinNumber(scatter, Math.Max(WorstClockMetres, WorstOverSpread * excess.SpreadMetres / excess.Gain))
            : scatter;
    }

    /// <summary>A step that half of the other satellites doubt is the antenna's or the receiver's. Using it would shut those out.</summary>
    private void DoubtWithTheOthers()
    {
        for (int i = 1; i < excesses.Length; i++)
        {
            int seen = 0;
            int doubting = 0;
            foreach (PhaseRange other in others)
            {
                bool covers = other.Covers(own.Epochs[i - 1], own.Epochs[i]);
                seen += covers ? 1 : 0;
                doubting += covers && other.DoubtedBetween(own.Epochs[i - 1], own.Epochs[i]) ? 1 : 0;
            }

            if (doubting > 0 && 2 * doubting >= seen)
            {
                own.Doubt(i);
            }
        }
    }

    private bool StandsOut(int index)
    {
        double size = excesses[index].Scaled;
        if (!(size > LeastDoubtedMetres) || own.Doubted(index))
        {
            return false;
        }

        for (int i = Math.Max(1, index - Neighbours); i < Math.Min(excesses.Length, index + Neighbours + 1); i++)
        {
            if (excesses[i].Scaled > size && !own.Doubted(i))
            {
                return false;
            }
        }

        return size > DoubtSigmas * Noise(index);
    }

    private void Measure(int from, int to)
    {
        for (int i = Math.Max(0, from); i < Math.Min(to, excesses.Length); i++)
        {
            Excess excess = i == 0 || own.ClockJumpsInto(i) ? Excess.Unknown : ExcessInto(i);
            excesses[i] = excess;
            referenced[i] = excess.References > 0 ? excess.Scaled : double.NaN;
            alone[i] = excess.References > 0 ? double.NaN : excess.Scaled;
        }
    }

    private Excess ExcessInto(int index)
    {
        Span<int> steps = stackalloc int[Neighbours + 1];
        steps = steps[..Choose(index, steps)];
        if (steps.Length <= degree + 1)
        {
            return Excess.Unknown;
        }

        Span<double> weights = stackalloc double[steps.Length];
        double gain = Weigh(steps, weights);
        double metres = Apply(own, steps, weights);
        Span<double> clocks = stackalloc double[MostReferences];
        clocks = clocks[..Clocks(steps, weights, clocks)];
        if (clocks.IsEmpty)
        {
            return new Excess(metres, gain, 0, References: 0);
        }

        // Of two middle values the nearer is taken, so that one satellite's slip among three leaves the other two alone.
        Robust.SortFew(clocks);
        double lower = clocks[(clocks.Length - 1) / 2];
        double upper = clocks[clocks.Length / 2];
        double clock = Math.Abs(metres - lower) < Math.Abs(metres - upper) ? lower : upper;
        foreach (ref double each in clocks)
        {
            each = Math.Abs(each - clock);
        }

        Robust.SortFew(clocks);
        return new Excess(metres - clock, gain, clocks[(int)Math.Ceiling(ShareWithinSigma * (clocks.Length - 1))], clocks.Length);
    }

    /// <summary>Lists the nearest steps that are not doubted, and then the step itself. Gives their number.</summary>
    private int Choose(int index, Span<int> steps)
    {
        int count = 0;
        for (int turn = 2; turn <= 2 * Reach + 1 && count < Neighbours; turn++)
        {
            int step = turn % 2 == 0 ? index - turn / 2 : index + turn / 2;
            if (step >= 1 && step < excesses.Length && !own.Doubted(step))
            {
                steps[count++] = step;
            }
        }

        steps[count] = index;
        return count + 1;
    }

    /// <summary>Gives the weights of the steps, and the factor by which they raise the noise of one usual interval.</summary>
    private double Weigh(ReadOnlySpan<int> steps, Span<double> weights)
    {
        Sample[] samples = own.Pass.Samples;
        double scaleSeconds = Neighbours * own.Pass.IntervalSeconds;
        Span<double> starts = stackalloc double[steps.Length];
        Span<double> ends = stackalloc double[steps.Length];
        for (int k = 0; k < steps.Length; k++)
        {
            starts[k] = (samples[steps[k] - 1].Time - samples[steps[^1]].Time) / scaleSeconds;
            ends[k] = (samples[steps[k]].Time - samples[steps[^1]].Time) / scaleSeconds;
        }

        ChangePredictor.ExcessWeights(starts, ends, degree, weights);

        // A clock's phase walks at random, so the variance of a change grows with its length.
        double variance = 0;
        for (int k = 0; k < steps.Length; k++)
        {
            variance += weights[k] * weights[k] * Math.Max(1, Neighbours * (ends[k] - starts[k]));
        }

        return Math.Sqrt(variance);
    }

    /// <summary>The excesses of other satellites under the same weights. Gives their number.</summary>
    private int Clocks(ReadOnlySpan<int> steps, ReadOnlySpan<double> weights, Span<double> clocks)
    {
        int first = int.MaxValue;
        int last = 0;
        foreach (int step in steps)
        {
            first = Math.Min(first, own.Epochs[step - 1]);
            last = Math.Max(last, own.Epochs[step]);
        }

        int count = 0;
        for (int k = 0; k < others.Length && count < clocks.Length; k++)
        {
            bool usable = others[k].Covers(first, last) && !others[k].PlainlySlipsBetween(own.Epochs[steps[^1] - 1], own.Epochs[steps[^1]]);
            if (usable && Apply(others[k], steps, weights) is var metres and not double.NaN)
            {
                clocks[count++] = metres;
            }
        }

        return count;
    }

    /// <summary>A satellite's weighted changes over this pass's steps. NaN if one is missing, or a predicting one is doubted.</summary>
    private double Apply(PhaseRange range, ReadOnlySpan<int> steps, ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int k = 0; k < steps.Length; k++)
        {
            int from = own.Epochs[steps[k] - 1];
            int to = own.Epochs[steps[k]];
            if (k < steps.Length - 1 && range.DoubtedBetween(from, to))
            {
                return double.NaN;
            }

            sum += weights[k] * range.Change(from, to);
        }

        return sum;
    }

    /// <param name="Metres">A change less its prediction.</param>
    /// <param name="Gain">Its noise over that of one change.</param>
    /// <param name="SpreadMetres">How far the other satellites disagree on the clock.</param>
    /// <param name="References">How many they are. Without any, the clock is not taken out.</param>
    private readonly record struct Excess(double Metres, double Gain, double SpreadMetres, int References)
    {
        public static Excess Unknown { get; } = new(double.NaN, double.NaN, double.NaN, 0);

        public double Scaled => Math.Abs(Metres) / Gain;
    }
}
