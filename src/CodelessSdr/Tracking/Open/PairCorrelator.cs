using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Correlates a frame's samples with both signals of each pair, over the same stretch of signal. Every open code is laid on the P code's
/// grid of chips, so that early and late lie as near together as the band allows.
/// </summary>
/// <remarks>An instance owns scratch memory and serves one thread.</remarks>
internal sealed class PairCorrelator
{
    /// <summary>A lane holds whole elements of every code, and its rows stay in the second-level cache.</summary>
    private const int ChipsPerLane = 680;

    /// <summary>A replica begins at a multiple of this many chips, where every code has the start of an element.</summary>
    private const int StartChips = 20;

    private const int ChipsPerMillisecond = 10_230;

    /// <summary>From this signal-to-noise ratio a frame has a phase of its own, which a fade may have turned from the replica's.</summary>
    private const double OwnPhaseSnr = 15;

    private readonly ChipRows rows;
    private readonly VectorWidth width;
    private readonly int leadChips;

    /// <summary>How many of the grid's chips a row of each band adds up: those of the band's shortest element.</summary>
    private readonly int[] spans;
    private readonly EarlyPromptLate[] lanes = new EarlyPromptLate[ChipGrid.Lanes];
    private Accumulator[] totals = [];

    /// <param name="plan">The signals.</param>
    /// <param name="rateHz">The samples' rate.</param>
    /// <param name="reachSeconds">How far a replica's delay may lie from the middle of the delays.</param>
    /// <param name="width">The vector width.</param>
    public PairCorrelator(BandPlan plan, double rateHz, double reachSeconds, VectorWidth width = VectorWidth.Best)
    {
        spans = [plan.Pairs.Min(pair => pair.First.ElementChips), plan.Pairs.Min(pair => pair.Second.ElementChips)];
        leadChips = (int)Math.Ceiling((reachSeconds + 0.5 / rateHz) * Signal.ChipHz) + 1;
        rows = new ChipRows(ChipGrid.For(Signal.ChipHz, rateHz, ChipsPerLane, 2 * leadChips + StartChips + spans.Max() + 3));
        this.width = width.Resolve();
    }

    public void Correlate(AlignedBands bands, ReadOnlySpan<Replica> replicas, Span<OpenSums> sums)
    {
        if (replicas.IsEmpty)
        {
            return;
        }

        totals = totals.Length < replicas.Length ? new Accumulator[replicas.Length] : totals;
        Array.Clear(totals, 0, replicas.Length);
        rows.Tune(bands.L1, bands.L2);
        int laneCount = 0;
        foreach (ChipBlock block in bands.Blocks(rows.Grid))
        {
            laneCount += block.Lanes;
            switch (width)
            {
                case VectorWidth.Bits512: Despread<Lanes512>(bands, block, replicas); break;
                case VectorWidth.Bits256: Despread<Lanes256>(bands, block, replicas); break;
                default: Despread<Lanes128>(bands, block, replicas); break;
            }
        }

        for (int i = 0; i < replicas.Length; i++)
        {
            sums[i] = Combine(ref totals[i], replicas[i].Pair, laneCount);
        }
    }

    private static CodeSums InPhase(EarlyPromptLate sums, double scale, double offsetSeconds)
    {
        bool strong = sums.Prompt.Power() * scale * scale > OwnPhaseSnr;
        Complex turn = scale * (strong ? Complex.Conjugate(sums.Prompt) / sums.Prompt.Magnitude : 1);
        return new CodeSums(
            (sums.Prompt * turn).Real, ((sums.Late - sums.Early) * turn).Real, ((sums.Late + sums.Early) * turn).Real, offsetSeconds);
    }

    /// <summary>One over the noise's RMS in a sum over some rows. The signal's own share of their energy is left out.</summary>
    private static double Scale(EarlyPromptLate sums, int count) =>
        sums.Energy - sums.Prompt.Power() / count is > 0 and double noise ? 1 / Math.Sqrt(noise) : 0;

    private void Despread<T>(AlignedBands bands, ChipBlock block, ReadOnlySpan<Replica> replicas)
        where T : unmanaged, ILanes<T>
    {
        for (int lane = 0; lane < block.Lanes; lane += T.Count)
        {
            rows.Load<T>(block.Position, block.Lanes, lane);
            rows.AddUp<T>(0, spans[0]);
            rows.AddUp<T>(1, spans[1]);
            for (int i = 0; i < replicas.Length; i++)
            {
                Despread<T>(bands, block, replicas[i], ref totals[i]);
            }
        }
    }

    private void Despread<T>(AlignedBands bands, ChipBlock block, in Replica replica, ref Accumulator total)
        where T : unmanaged, ILanes<T>
    {
        // A whole week keeps the count positive, and is a multiple of every code's period.
        long origin = replica.Millisecond * ChipsPerMillisecond + PCode.ChipsPerWeek;
        long earliest = origin + (long)Math.Floor(bands.ChipsAt(rows.Grid, Math.Max(block.Position.L1, block.Position.L2), replica));
        long chip = ((earliest + leadChips) / StartChips + 1) * StartChips;
        (BandSteering l1, BandSteering l2) = bands.Steer(rows.Grid, block.Position, block.Lanes, replica, chip - origin);
        (OpenSignal first, OpenSignal second, _) = replica.Pair;
        var onFirst = new Placement(replica.Satellite, 0, l1, chip);
        var onSecond = new Placement(replica.Satellite, 1, l2, chip);
        switch (replica.Step)
        {
            case SearchStep.Peaks:
                Add<T>(onFirst, first, first.ShortCode, 0, 1, ref total.First);
                goto case SearchStep.ShortCode;
            case SearchStep.ShortCode:
                Add<T>(onSecond, second, second.ShortCode, 0, 1, ref total.Data);
                break;
            case SearchStep.Done:
                int used = Math.Min(T.Count, block.Lanes - rows.Lanes.First);
                total.FirstOffset += used * l1.OffsetSeconds;
                total.SecondOffset += used * l2.OffsetSeconds;
                Add<T>(onFirst, first, first.ShortCode, 0, first.SymbolMilliseconds, ref total.First);
                if (second.Slots > 1)
                {
                    Add<T>(onSecond, second, second.ShortCode, 0, second.SymbolMilliseconds, ref total.Data);
                }

                goto case SearchStep.LongCode;
            case SearchStep.LongCode:
                Add<T>(onSecond, second, second.LongCode, second.Slots - 1, int.MaxValue, ref total.Pilot);
                break;
        }
    }

    /// <summary>Correlates the loaded lanes with the code that fills one slot of a signal, and adds them to its symbols.</summary>
    private void Add<T>(in Placement place, OpenSignal signal, SpreadingCode code, int slot, int symbolMilliseconds, ref SymbolSums sums)
        where T : unmanaged, ILanes<T>
    {
        int span = spans[place.Band];
        int every = signal.Slots * signal.ElementChips;
        int end = Math.Min(rows.Lanes.First + T.Count, rows.Lanes.Used);
        long symbolChips = (long)symbolMilliseconds * ChipsPerMillisecond;

        // A lane belongs to the symbol that holds its middle.
        (long firstSymbol, long firstInSymbol) = Math.DivRem(place.Chip + rows.Lanes.First * ChipsPerLane + ChipsPerLane / 2, symbolChips);

        // A row that adds several chips up has the carrier's phase of their middle.
        BandSteering steering = place.Steering with { Cycles = place.Steering.Cycles + place.Steering.CyclesPerChip * (span - 1) / 2 };
        for (int skip = slot * signal.ElementChips; skip < (slot + 1) * signal.ElementChips; skip += span)
        {
            var periodic = new PeriodicCode(code.Bits(place.Satellite), code.Length, place.Chip / every, every, skip);
            ChipCorrelator.Correlate<T>(rows, place.Band, steering, periodic, lanes);
            for ((int lane, long symbol, long inSymbol) = (rows.Lanes.First, firstSymbol, firstInSymbol); lane < end; symbol++)
            {
                EarlyPromptLate total = default;
                for (; lane < end && inSymbol < symbolChips; lane++, inSymbol += ChipsPerLane)
                {
                    total += lanes[lane];
                }

                sums.Add(symbol, total);
                inSymbol -= symbolChips;
            }
        }
    }

    private OpenSums Combine(ref Accumulator total, OpenPair pair, int laneCount)
    {
        EarlyPromptLate pilot = total.Pilot.Total();
        EarlyPromptLate first = total.First.Wiped(1);
        bool strongPilot = pilot.Prompt.Power() > OwnPhaseSnr * pilot.Energy;

        // The second band is measured against L1's phase in these very chips, so that the clock's noise cancels whole.
        EarlyPromptLate second = (pilot + total.Data.Wiped(strongPilot ? pilot.Prompt : 1))
            .Turned(Oscillator.Phasor(-pair.Second.Band.PerL1 * first.Prompt.Phase / Math.Tau));
        double secondScale = Scale(second, laneCount * ChipsPerLane / spans[1]);
        return new OpenSums(
            total.First.Power(),
            total.Data.Power(),
            pilot.Energy > 0 ? pilot.Prompt / Math.Sqrt(pilot.Energy) : 0,
            new PairSums(
                second.Prompt * secondScale,
                InPhase(first, Scale(first, laneCount * ChipsPerLane / spans[0]), total.FirstOffset / laneCount),
                InPhase(second, secondScale, total.SecondOffset / laneCount)));
    }

    /// <summary>Where a replica lies in one band of a block, from a chip of the week on.</summary>
    private readonly record struct Placement(SatelliteId Satellite, int Band, BandSteering Steering, long Chip);

    /// <summary>One replica's sums so far, and its rows' offsets added up over the lanes.</summary>
    private struct Accumulator
    {
        public SymbolSums First;
        public SymbolSums Data;
        public SymbolSums Pilot;
        public double FirstOffset;
        public double SecondOffset;
    }
}
