using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// Gives one satellite's codes frame after frame. A code and its reflections are merged into the one code that looks the same to a
/// receiver: at the delay where early equals late, with the amplitude and the phase of the prompt there.
/// </summary>
internal sealed class FastSatellite(Sky sky, FastModel model, SatelliteId satellite)
{
    /// <summary>The share of the way to that delay that one frame goes. It is stable with reflections as strong as the signal.</summary>
    private const double SettleShare = 0.5;

    private readonly OpenPair pair = sky.Pair(satellite);
    private readonly Transmission sends = sky.Transmission(satellite);
    private readonly Reflection[] reflections = new Reflection[sky.Reflections(satellite)];
    private readonly Complex[] l1Gains = new Complex[sky.Reflections(satellite)];
    private readonly Complex[] l2Gains = new Complex[sky.Reflections(satellite)];
    private double p1Error;
    private double p2Error;
    private double firstError;
    private double secondError;

    /// <summary>Its codes at a time of the sky, given what each band's LO adds to the carriers.</summary>
    public FastSignal At(double seconds, NcoState l1Lo, NcoState l2Lo)
    {
        SatelliteState state = sky.At(satellite, seconds);
        for (int i = 0; i < reflections.Length; i++)
        {
            Reflection reflection = reflections[i] = sky.Reflection(satellite, i, seconds);
            l1Gains[i] = reflection.Amplitude * Oscillator.Phasor(-Signal.L1Hz * reflection.ExtraSeconds);
            l2Gains[i] = reflection.Amplitude * Oscillator.Phasor(-state.Second.Hz * reflection.ExtraSeconds);
        }

        FastCode p1 = PCode(state, Band.L1, l1Lo);
        FastCode p2 = PCode(state, Band.L2, l2Lo);
        FastCode first = Open(p1, pair.First, state.L1.OpenCn0Hz);
        FastCode second = Open(p2, pair.Second, sends.CaOnL2 ? 0 : state.L2.OpenCn0Hz);
        if (reflections.Length > 0)
        {
            p1 = Merge(p1, l1Gains, model.PShape, ref p1Error);
            p2 = Merge(p2, l2Gains, model.PShape, ref p2Error);
            first = Merge(first, l1Gains, model.ShapeOf(pair.First), ref firstError);
            second = Merge(second, l2Gains, model.ShapeOf(pair.Second), ref secondError);
        }

        return new FastSignal(satellite, seconds, p1, p2, first, second)
        {
            DelayRate = state.DelayRate,
            SuddenCycles = state.L1.TurnCycles - Signal.L1Hz * sky.ReferenceStepSeconds(seconds),
            RealPCode = sends.PCode != PCodeKind.Random,
        };
    }

    private static FastCode PCode(in SatelliteState state, Band band, NcoState lo) => new(
        lo + new NcoState(state.CarrierCycles(band), -state.DelayRate * state.CarrierHz(band)),
        state.GroupDelaySeconds(band),
        state[band].PCn0Hz);

    private static FastCode Open(FastCode p, OpenSignal signal, double cn0Hz)
    {
        Component tracked = signal.Pilot ?? signal.Data;
        return new FastCode(
            p.Carrier + new NcoState(tracked.PhaseCycles - OpenWaveform.LagCycles, 0), p.DelaySeconds, cn0Hz * tracked.PowerShare);
    }

    private FastCode Merge(FastCode direct, Complex[] gains, FastCodeShape shape, ref double errorSeconds)
    {
        if (direct.Cn0Hz == 0)
        {
            return direct;
        }

        (double directPrompt, double directDifference, _) = shape.At(-errorSeconds);
        Complex prompt = directPrompt;
        Complex difference = directDifference;
        for (int i = 0; i < gains.Length; i++)
        {
            (double onePrompt, double oneDifference, _) = shape.At(reflections[i].ExtraSeconds - errorSeconds);
            prompt += gains[i] * onePrompt;
            difference += gains[i] * oneDifference;
        }

        double power = prompt.Power() / (shape.Top * shape.Top);
        double balance = (difference * Complex.Conjugate(prompt)).Real / shape.Top / Math.Max(power, 1);
        errorSeconds += SettleShare * balance / shape.SlopePerSecond;
        return new FastCode(
            direct.Carrier + new NcoState(prompt.Phase / Math.Tau, 0), direct.DelaySeconds + errorSeconds, direct.Cn0Hz * power);
    }
}
