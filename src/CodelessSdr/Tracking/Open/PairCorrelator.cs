using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>Correlates a frame's decimated samples with both signals of a pair, over the same stretch of signal.</summary>
/// <remarks>An instance owns scratch memory and serves one thread.</remarks>
internal sealed class PairCorrelator
{
    /// <summary>A replica begins this far into a block, which leaves room for the delays either way.</summary>
    private const int LeadChips = 3, MarginChips = 2 * LeadChips + 3;


    private readonly ChipRows rows;
    private readonly VectorWidth width;

    /// <summary>For each replica the lanes of the first signal, and of the second's data and pilot.</summary>
    private EarlyPromptLate[] lanes = [];

    /// <param name="rateHz">The decimated samples' rate.</param>
    /// <param name="length">How many of them both bands have in a frame.</param>
    /// <param name="width">The vector width.</param>
    public PairCorrelator(double rateHz, int length, VectorWidth width = VectorWidth.Best)
    {
        // One block covers the frame. The filter, the margin and whole vectors of input take some samples at its end.
        double chips = (length - 3 * VectorWidths.MaxLanes) * CaCode.ChipHz / rateHz - MarginChips;
        rows = new ChipRows(ChipGrid.For(CaCode.ChipHz, rateHz, (int)(chips / ChipGrid.Lanes) & ~1, MarginChips));
        this.width = width.Resolve();
    }

    public void Correlate(AlignedBands bands, ReadOnlySpan<Replica> replicas, Span<OpenSums> sums)
    {
        if (replicas.IsEmpty)
        {
            return;
        }

        // The block lies in the frame's middle, where C/A's phase is given.
        ChipGrid grid = rows.Grid;
        double spare = bands.Length - grid.LaneStarts[^1] - grid.InputRows - 2;
        (double, double) position = bands.Dither(grid, grid.Lead + Math.Floor(spare / 2), 0);
        lanes = lanes.Length < 3 * ChipGrid.Lanes * replicas.Length ? new EarlyPromptLate[3 * ChipGrid.Lanes * replicas.Length] : lanes;
        rows.Tune(bands.L1, bands.L2);
        switch (width)
        {
            case VectorWidth.Bits512: Despread<Lanes512>(bands, position, replicas); break;
            case VectorWidth.Bits256: Despread<Lanes256>(bands, position, replicas); break;
            default: Despread<Lanes128>(bands, position, replicas); break;
        }

        for (int i = 0; i < replicas.Length; i++)
        {
            (long first, BandSteering l1, BandSteering l2) = Place(bands, position, replicas[i]);
            int symbol = replicas[i].Pair.Second.SymbolMilliseconds * CaCode.Length;
            int edge = (int)Math.Round((symbol - (first % symbol + symbol) % symbol) / (double)grid.ChipsPerLane);
            sums[i] = Combine(i, edge is > 0 and < ChipGrid.Lanes ? edge : ChipGrid.Lanes / 2, l1.OffsetSeconds, l2.OffsetSeconds);
        }
    }

    private static EarlyPromptLate Total(ReadOnlySpan<EarlyPromptLate> parts)
    {
        EarlyPromptLate total = default;
        foreach (EarlyPromptLate part in parts)
        {
            total += part;
        }

        return total;
    }

    /// <summary>Takes a data bit off, by a hard decision against the replica's carrier.</summary>
    private static EarlyPromptLate Wiped(EarlyPromptLate part) => part.Prompt.Real < 0 ? part.Turned(-1) : part;

    private static double Snr(EarlyPromptLate part) => part.Energy > 0 ? part.Prompt.Power() / part.Energy : 0;

    private static CodeSums InPhase(EarlyPromptLate sums, double scale, double offsetSeconds) =>
        new(sums.Prompt.Real * scale, (sums.Late - sums.Early).Real * scale, (sums.Late + sums.Early).Real * scale, offsetSeconds);

    /// <summary>The first chip, which is one of CM's, and where each band has it.</summary>
    private (long FirstChip, BandSteering L1, BandSteering L2) Place(AlignedBands bands, (double L1, double L2) position, Replica replica)
    {
        long origin = replica.Millisecond * CaCode.Length;
        long first = (origin + (long)Math.Floor(bands.ChipsAt(rows.Grid, position.L1, replica)) + LeadChips + 1) & ~1;
        (BandSteering l1, BandSteering l2) = bands.Steer(rows.Grid, position, ChipGrid.Lanes, replica, first - origin);
        return (first, l1, l2);
    }

    private Span<EarlyPromptLate> LanesOf(int replica, int code) => lanes.AsSpan((3 * replica + code) * ChipGrid.Lanes, ChipGrid.Lanes);

    private void Despread<T>(AlignedBands bands, (double L1, double L2) position, ReadOnlySpan<Replica> replicas)
        where T : unmanaged, ILanes<T>
    {
        for (int lane = 0; lane < ChipGrid.Lanes; lane += T.Count)
        {
            rows.Load<T>(position, ChipGrid.Lanes, lane);
            for (int i = 0; i < replicas.Length; i++)
            {
                SatelliteId satellite = replicas[i].Satellite;
                (long first, BandSteering l1, BandSteering l2) = Place(bands, position, replicas[i]);
                (OpenSignal master, OpenSignal second, _) = replicas[i].Pair;
                var data = new PeriodicCode(second.ShortCode.Bits(satellite), second.ShortCode.Length, first / 2, every: 2);
                var pilot = new PeriodicCode(second.LongCode.Bits(satellite), second.LongCode.Length, first / 2, every: 2, skip: 1);
                var code = new PeriodicCode(master.ShortCode.Bits(satellite), master.ShortCode.Length, first);
                ChipCorrelator.Correlate<T>(rows, 0, l1, code, LanesOf(i, 0));
                ChipCorrelator.Correlate<T>(rows, 1, l2, data, LanesOf(i, 1));
                ChipCorrelator.Correlate<T>(rows, 1, l2, pilot, LanesOf(i, 2));
            }
        }
    }

    /// <summary>Adds the lanes up. A bit of C/A and a symbol of CM may both end at the edge, which is given in lanes.</summary>
    private OpenSums Combine(int replica, int edge, double l1Offset, double l2Offset)
    {
        Span<EarlyPromptLate> ca = LanesOf(replica, 0), data = LanesOf(replica, 1);
        EarlyPromptLate before = Total(data[..edge]), after = Total(data[edge..]), pilot = Total(LanesOf(replica, 2));
        EarlyPromptLate l1 = Wiped(Total(ca[..edge])) + Wiped(Total(ca[edge..]));

        // L2 is measured against C/A's phase in these very chips, so that the clock's noise cancels whole.
        EarlyPromptLate l2 = (pilot + Wiped(before) + Wiped(after)).Turned(Oscillator.Phasor(-Tones.L2PerL1 * l1.Prompt.Phase / Math.Tau));
        double l2Scale = Scale(l2);
        return new OpenSums(
            pilot.Energy > 0 ? pilot.Prompt / Math.Sqrt(pilot.Energy) : 0,
            Snr(before) + Snr(after),
            new PairSums(l2.Prompt * l2Scale, InPhase(l1, Scale(l1), l1Offset), InPhase(l2, l2Scale, l2Offset)));
    }

    /// <summary>One over the noise's RMS in a sum over the whole block. The signal's own share of the chips' energy is left out.</summary>
    private double Scale(EarlyPromptLate sums) =>
        sums.Energy - sums.Prompt.Power() / (ChipGrid.Lanes * rows.Grid.ChipsPerLane) is > 0 and double noise ? 1 / Math.Sqrt(noise) : 0;
}
