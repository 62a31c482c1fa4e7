using System.Numerics;
using System.Numerics.Tensors;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// One band's samples as a function of their index: Σ (P − jC) exp(−j 2π f (D − I)) and noise, filtered about the carrier, then moved to
/// the IF, with spurs and DC, and quantised. Within a block, delay and phase are straight lines and power is constant.
/// </summary>
internal sealed class BandSynthesizer
{
    public const int BlockSamples = 4096;

    /// <summary>The gain is fixed, so it allows for the orbits with this many satellites of each constellation at the zenith.</summary>
    private const int TypicalZenithSatellites = 4;

    private readonly Sky sky;
    private readonly Band band;
    private readonly Tuner tuner;
    private readonly IReadOnlyDictionary<double, ChipShaper> shapers;
    private readonly FilteredNoise noise;
    private readonly Quantiser quantiser;
    private readonly Sender[] senders;
    private readonly PlaneBuffer scratch = new(BlockSamples);
    private readonly byte[] patterns;
    private readonly double rateHz, gain;

    /// <summary>Sets up a band, given a shaper for each rate of elements.</summary>
    public BandSynthesizer(Sky sky, Band band, IReadOnlyDictionary<double, ChipShaper> shapers)
    {
        Scenario scenario = sky.Scenario;
        this.sky = sky;
        this.band = band;
        this.shapers = shapers;
        tuner = scenario.FrontEnd[band];
        rateHz = scenario.FrontEnd.RateHz;
        noise = new FilteredNoise(scenario.FrontEnd, new CounterRng(scenario.Seed, RandomStream.Noise)[(int)band], BlockSamples);
        quantiser = new Quantiser(scenario.FrontEnd.Bits);
        senders = [.. sky.Satellites.Select(id => new Sender(id, new PChips(sky, id, band), OpenWaveform.Of(sky, id, OpenSignalOf(id))))];
        patterns = new byte[shapers.Values.Max(shaper => shaper.MostGroups(BlockSamples)) + 32];

        double signals = scenario.Satellites.Sum(satellite => Cn0Hz(satellite.Cn0DbHz))
            + (scenario.Orbits is { } orbits ? TypicalZenithSatellites * orbits.Constellations * Cn0Hz(orbits.ZenithCn0DbHz) : 0)
            + tuner.Spurs.Sum(spur => double.Exp10(spur.Cn0DbHz / 10));
        gain = quantiser.Rms / Math.Sqrt(noise.Variance + signals / rateHz);
    }

    /// <summary>Writes whole blocks, from a sample that starts one.</summary>
    public void Fill(long first, Planes destination)
    {
        Planes sum = scratch.All;
        for (int done = 0; done < destination.Length; done += BlockSamples, first += BlockSamples)
        {
            noise.Fill(first, sum);
            foreach (Jammer jammer in tuner.Jammers)
            {
                jammer.Add(first, rateHz, noise.Variance, sum);
            }

            Oscillator carrier = default;
            foreach (Sender sender in senders)
            {
                carrier = AddSatellite(sender, first, sum, carrier);
            }

            Planes block = destination.Slice(done, BlockSamples);
            Oscillator mixer = Oscillator.FromIndex(tuner.OffsetHz + tuner.LoErrorHz, rateHz, first);
            new Oscillator(carrier.PhaseCycles + mixer.PhaseCycles + tuner.PhaseCycles, carrier.StepCycles + mixer.StepCycles)
                .Mix(sum, Complex.Zero, gain, block);
            foreach (Spur spur in tuner.Spurs)
            {
                Oscillator.FromIndex(spur.OffsetHz, rateHz, first).Fill(gain * Amplitude(double.Exp10(spur.Cn0DbHz / 10)), sum);
                TensorPrimitives.Add(block.Re, sum.Re, block.Re);
                TensorPrimitives.Add(block.Im, sum.Im, block.Im);
            }

            quantiser.Convert(block.Re, (float)(tuner.Dc.I * quantiser.Rms));
            quantiser.Convert(block.Im, (float)(tuner.Dc.Q * quantiser.Rms));
        }
    }

    private OpenSignal OpenSignalOf(SatelliteId satellite) =>
        band == Band.L1 || sky.Transmission(satellite).CaOnL2 ? sky.Pair(satellite).First : sky.Pair(satellite).Second;

    /// <summary>Adds the direct signal and its reflections, as <see cref="AddRay"/> does each.</summary>
    private Oscillator AddSatellite(Sender sender, long first, Planes sum, Oscillator last)
    {
        SatelliteId satellite = sender.Satellite;
        double start = first / rateHz;
        SatelliteState now = sky.At(satellite, start);
        if (!now.Visible)
        {
            return last;
        }

        double end = (first + BlockSamples) / rateHz;
        SatelliteState next = sky.At(satellite, end);
        last = AddRay(sender, now, next, first, sum, last);
        for (int i = 0; i < sky.Reflections(satellite); i++)
        {
            SatelliteState reflected = now.Along(sky.Reflection(satellite, i, start));
            last = AddRay(sender, reflected, next.Along(sky.Reflection(satellite, i, end)), first, sum, last);
        }

        return last;
    }

    /// <summary>
    /// The sum is held with the last ray's carrier taken out. Turning it to this one's instead lets the codes be added in place,
    /// as in Horner's rule. Returns the carrier that is then out.
    /// </summary>
    private Oscillator AddRay(Sender sender, SatelliteState now, SatelliteState next, long first, Planes sum, Oscillator last)
    {
        // Whole seconds are kept apart from the rest, since a double would hold a month only to half a nanosecond.
        double whole = Math.Floor(first / rateHz), delay = now.GroupDelaySeconds(band);
        (long second, long ticks) = Math.DivRem(sky.Scenario.Start.Ticks, TimeSpan.TicksPerSecond);
        double fraction = Math.FusedMultiplyAdd(-whole, rateHz, first) / rateHz + (double)ticks / TimeSpan.TicksPerSecond - delay;
        double stretch = (next.GroupDelaySeconds(band) - delay) * rateHz / BlockSamples;
        stretch = Math.Clamp(stretch, -ChipShaper.MostStretch, ChipShaper.MostStretch);

        double phase = now.CarrierCycles(band);
        double wraps = Math.Round(next[band].TurnCycles - now[band].TurnCycles);
        var carrier = new Oscillator(phase - Math.Round(phase), (next.CarrierCycles(band) - phase - wraps) / BlockSamples);
        new Oscillator(last.PhaseCycles - carrier.PhaseCycles, last.StepCycles - carrier.StepCycles).Mix(sum, Complex.Zero, 1, sum);

        if (now[band].PCn0Hz > 0)
        {
            ChipShaper shaper = shapers[Signal.ChipHz];
            ChipRun run = shaper.Place(second + (long)whole, fraction, stretch, BlockSamples);
            shaper.Add(run, sender.P.Patterns(run, patterns), Amplitude(now[band].PCn0Hz), sum.Re);
        }

        float amplitude = Amplitude(now[band].OpenCn0Hz);
        foreach (OpenWaveform waveform in amplitude > 0 ? sender.Open : [])
        {
            ChipShaper shaper = shapers[waveform.ElementHz];
            ChipRun run = shaper.Place(second + (long)whole, fraction, stretch, BlockSamples);
            Span<byte> sent = waveform.Patterns(run, patterns);
            if (waveform.InPhase != 0)
            {
                shaper.Add(run, sent, amplitude * waveform.InPhase, sum.Re);
            }

            if (waveform.Quadrature != 0)
            {
                shaper.Add(run, sent, amplitude * waveform.Quadrature, sum.Im);
            }
        }

        return carrier;
    }

    /// <summary>√(C/N0 × N0), with the N0 of <see cref="FilteredNoise"/>.</summary>
    private float Amplitude(double cn0Hz) => (float)Math.Sqrt(cn0Hz * 2 / rateHz);

    private double Cn0Hz(Strengths strengths)
    {
        BandSignal signal = band == Band.L1 ? strengths.Ratios.L1 : strengths.Ratios.L2;
        return (sky.Scenario.Plan.HasPCode ? signal.PCn0Hz : 0) + signal.OpenCn0Hz;
    }

    private sealed record Sender(SatelliteId Satellite, PChips P, OpenWaveform[] Open);
}
