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

    /// <summary>The gain is fixed, so it allows for the orbits with this many satellites at the zenith.</summary>
    private const int TypicalZenithSatellites = 4;

    private readonly Sky sky;
    private readonly Band band;
    private readonly Tuner tuner;
    private readonly ChipShaper pShaper, openShaper;
    private readonly FilteredNoise noise;
    private readonly Quantiser quantiser;
    private readonly (SatelliteId Satellite, SatelliteCodes Codes)[] satellites;
    private readonly PlaneBuffer scratch = new(BlockSamples);
    private readonly byte[] patterns;
    private readonly double rateHz, gain;

    public BandSynthesizer(Sky sky, Band band, ChipShaper pShaper, ChipShaper openShaper)
    {
        Scenario scenario = sky.Scenario;
        (this.sky, this.band, this.pShaper, this.openShaper) = (sky, band, pShaper, openShaper);
        (tuner, rateHz) = (scenario.FrontEnd[band], scenario.FrontEnd.RateHz);
        noise = new FilteredNoise(scenario.FrontEnd, new CounterRng(scenario.Seed, RandomStream.Noise)[(int)band], BlockSamples);
        quantiser = new Quantiser(scenario.FrontEnd.Bits);
        satellites = [.. sky.Satellites.Select(satellite => (satellite, new SatelliteCodes(sky, satellite, band)))];
        patterns = new byte[pShaper.MostGroups(BlockSamples) + 32];

        double signals = scenario.Satellites.Sum(satellite => Cn0Hz(satellite.Cn0DbHz))
            + (scenario.Orbits is { } orbits ? TypicalZenithSatellites * Cn0Hz(orbits.ZenithCn0DbHz) : 0)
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
            Oscillator carrier = default;
            foreach ((SatelliteId satellite, SatelliteCodes codes) in satellites)
            {
                carrier = AddSatellite(satellite, codes, first, sum, carrier);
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

    /// <summary>
    /// The sum is held with the last satellite's carrier taken out. Turning it to this one's instead lets the codes be added in place,
    /// as in Horner's rule. Returns the carrier that is then out.
    /// </summary>
    private Oscillator AddSatellite(SatelliteId satellite, SatelliteCodes codes, long first, Planes sum, Oscillator last)
    {
        SatelliteState now = sky.At(satellite, first / rateHz);
        if (!now.Visible)
        {
            return last;
        }

        // Whole seconds are kept apart from the rest, since a double would hold a month only to half a nanosecond.
        SatelliteState next = sky.At(satellite, (first + BlockSamples) / rateHz);
        double whole = Math.Floor(first / rateHz), delay = now.GroupDelaySeconds(band);
        (long second, long ticks) = Math.DivRem(sky.Scenario.Start.Ticks, TimeSpan.TicksPerSecond);
        double fraction = Math.FusedMultiplyAdd(-whole, rateHz, first) / rateHz + (double)ticks / TimeSpan.TicksPerSecond - delay;
        double stretch = (next.GroupDelaySeconds(band) - delay) * rateHz / BlockSamples;
        stretch = Math.Clamp(stretch, -ChipShaper.MostStretch, ChipShaper.MostStretch);

        double phase = now.CarrierCycles(band);
        var carrier = new Oscillator(phase - Math.Round(phase), (next.CarrierCycles(band) - phase) / BlockSamples);
        new Oscillator(last.PhaseCycles - carrier.PhaseCycles, last.StepCycles - carrier.StepCycles).Mix(sum, Complex.Zero, 1, sum);

        if (now[band].PCn0Hz > 0)
        {
            ChipRun run = pShaper.Place(second + (long)whole, fraction, stretch, BlockSamples);
            pShaper.Add(run, codes.P(run, patterns), Amplitude(now[band].PCn0Hz), sum.Re);
        }

        if (now[band].OpenCn0Hz > 0)
        {
            ChipRun run = openShaper.Place(second + (long)whole, fraction, stretch, BlockSamples);
            openShaper.Add(run, codes.Open(run, patterns), -Amplitude(now[band].OpenCn0Hz), sum.Im);
        }

        return carrier;
    }

    /// <summary>√(C/N0 × N0), with the N0 of <see cref="FilteredNoise"/>.</summary>
    private float Amplitude(double cn0Hz) => (float)Math.Sqrt(cn0Hz * 2 / rateHz);

    private double Cn0Hz(Strengths strengths)
    {
        BandSignal signal = band == Band.L1 ? strengths.Ratios.L1 : strengths.Ratios.L2;
        return signal.PCn0Hz + signal.OpenCn0Hz;
    }
}
