using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace CodelessSdr.Dsp;

/// <summary>Where one band's replica lies in a block of <see cref="ChipRows"/>.</summary>
/// <param name="Row">The row nearest to the middle of the first chip.</param>
/// <param name="OffsetSeconds">How much later that row is than the middle of the chip.</param>
/// <param name="Cycles">The carrier's phase at that row in the first lane.</param>
/// <param name="CyclesPerChip">The carrier's Doppler.</param>
internal readonly record struct BandSteering(int Row, double OffsetSeconds, double Cycles, double CyclesPerChip);

/// <summary>
/// The instants at which samples are put through a code's chip-matched filter: up to three rows for each chip, in 16 lanes that follow
/// each other in time. Every satellite finds its early, prompt and late values among the same rows, so the filtering is done once for
/// all. Filtering the samples is the same as band-limiting the replica, at any sample rate.
/// </summary>
internal sealed class ChipGrid
{
    public const int Lanes = VectorWidths.MaxLanes;

    /// <summary>The filter is tabulated at this many fractions of a sample.</summary>
    public const int Phases = 32;

    public const int LeastTaps = 7;

    /// <summary>The filter passes the code's main lobe, or this share of the sample rate to each side if that is less.</summary>
    private const double PassShare = 0.47;

    /// <summary>Its impulse response reaches this far to each side.</summary>
    private const double ReachChips = 1.3;

    /// <summary>Rows lie at most this share of a sample apart, unless there are three to a chip already.</summary>
    private const double RowSamples = 0.8;

    private static readonly ConcurrentDictionary<(double, double, int, int), ChipGrid> Known = new();

    private readonly double[] response;

    private ChipGrid(double chipHz, double rateHz, int chipsPerLane, int marginChips)
    {
        (ChipHz, RateHz, ChipsPerLane, RowsPerChip) = (chipHz, rateHz, chipsPerLane, RowsPerChipAt(chipHz, rateHz));
        Rows = RowsPerChip * (chipsPerLane + marginChips);
        int reach = Math.Max(LeastTaps / 2, (int)Math.Round(ReachChips * rateHz / chipHz));
        (Lead, Taps) = (reach - 1, 2 * reach + 1);
        InputRows = VectorWidths.RoundUp((int)(Rows * SamplesPerRow) + Taps + 2);
        LaneStarts = [.. Enumerable.Range(0, Lanes).Select(lane => (int)(lane * LaneSamples))];
        response = [.. Enumerable.Range(0, reach * Phases + 2).Select(step => (double)step / Phases).Select(samples => samples >= reach
            ? 0
            : double.CosPi(samples / reach / 2)
                * Transform(hz => Trig.Sinc(hz / chipHz), PassHz(chipHz, rateHz), samples / rateHz) / rateHz)];
        Weights = new PlaneBuffer(Phases * Taps * Lanes);
        for (int i = 0; i < Weights.Length; i++)
        {
            (int lane, int tap, int phase) = (i % Lanes, i / Lanes % Taps, i / Lanes / Taps);
            double weight = Response(tap - Lead - (double)phase / Phases - (lane * LaneSamples - LaneStarts[lane]));
            MemoryMarshal.Cast<float, short>(Weights.All.Re.Slice(i, 1)).Fill((short)Math.Round(weight * LaneMixer.One));
        }
    }

    public double ChipHz { get; }

    public double RateHz { get; }

    public int ChipsPerLane { get; }

    public int RowsPerChip { get; }

    /// <summary>Rows in a block. Each lane runs on into the next by a margin, since a satellite's chips start where they will.</summary>
    public int Rows { get; }

    /// <summary>The samples that one lane reads, of which <see cref="Lead"/> come before its first row.</summary>
    public int InputRows { get; }

    public int Lead { get; }

    public int Taps { get; }

    /// <summary>The whole samples from the first lane's start to each lane's.</summary>
    public int[] LaneStarts { get; }

    /// <summary>
    /// The real plane holds the filter by phase, tap and lane, as pairs of equal 16-bit factors.
    /// Each lane's own fraction of a sample is in it.
    /// </summary>
    public PlaneBuffer Weights { get; }

    public double RowSeconds => 1 / (RowsPerChip * ChipHz);

    public double SamplesPerRow => RateHz * RowSeconds;

    public double LaneSamples => ChipsPerLane * RateHz / ChipHz;

    public static ChipGrid For(double chipHz, double rateHz, int chipsPerLane, int marginChips) =>
        Known.GetOrAdd((chipHz, rateHz, chipsPerLane, marginChips), _ => new ChipGrid(chipHz, rateHz, chipsPerLane, marginChips));

    /// <summary>The spacing of early, prompt and late.</summary>
    public static double SpacingSeconds(double chipHz, double rateHz) => 1 / (RowsPerChipAt(chipHz, rateHz) * chipHz);

    /// <summary>The code's correlation some time from its peak, behind a flat front end, as a share of its whole power.</summary>
    public static double Correlation(double chipHz, double rateHz, double seconds) =>
        Transform(hz => Math.Pow(Trig.Sinc(hz / chipHz), 2), PassHz(chipHz, rateHz), seconds) / chipHz;

    /// <summary>The filter's impulse response, some samples from its middle.</summary>
    public double Response(double samples)
    {
        double position = Math.Min(Math.Abs(samples) * Phases, response.Length - 2);
        return double.Lerp(response[(int)position], response[(int)position + 1], position - (int)position);
    }

    /// <summary>Places a replica in a block. Times are in seconds from any one instant, at which the carrier is given.</summary>
    /// <param name="blockSeconds">The time of the block's first row.</param>
    /// <param name="lanes">The lanes in use.</param>
    /// <param name="chipsAhead">How many chips after that instant the replica's first chip begins.</param>
    /// <param name="stretch">The code's rate over its nominal one.</param>
    /// <param name="carrier">The carrier.</param>
    public BandSteering Steer(double blockSeconds, int lanes, double chipsAhead, double stretch, NcoState carrier)
    {
        // Doppler moves the chips against the rows along the block, so they are matched in its middle.
        double half = lanes * ChipsPerLane / 2.0, exact = ((chipsAhead + 0.5 + half) / stretch - half) / ChipHz - blockSeconds;
        int row = (int)Math.Clamp(Math.Round(exact / RowSeconds), 1, Rows - RowsPerChip * ChipsPerLane - 1);
        return new BandSteering(
            row, row * RowSeconds - exact, carrier.Cycles + carrier.Hz * (blockSeconds + row * RowSeconds), carrier.Hz / ChipHz);
    }

    private static int RowsPerChipAt(double chipHz, double rateHz) => Math.Clamp((int)Math.Ceiling(rateHz / chipHz / RowSamples), 1, 3);

    private static double PassHz(double chipHz, double rateHz) => Math.Min(chipHz, PassShare * rateHz);

    /// <summary>The Fourier transform of an even spectrum that ends at a frequency.</summary>
    private static double Transform(Func<double, double> spectrum, double endHz, double seconds)
    {
        const int Steps = 32;
        double total = 0;
        for (double hz = endHz / Steps / 2; hz < endHz; hz += endHz / Steps)
        {
            total += spectrum(hz) * double.CosPi(2 * hz * seconds);
        }

        return 2 * total * endHz / Steps;
    }
}
