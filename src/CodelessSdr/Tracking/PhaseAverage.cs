using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking;

/// <summary>The mean of an NCO's phase over the frames of an epoch, carried to the epoch's middle along a parabola.</summary>
internal struct PhaseAverage
{
    private (double Seconds, NcoState Nco) first, last;
    private double time, timeSquared, cycles;

    public int Frames { get; private set; }

    /// <summary>The time from the first frame's middle to the last's.</summary>
    public readonly double SpanSeconds => last.Seconds - first.Seconds;

    public void Add(double seconds, NcoState nco)
    {
        last = (seconds, nco);
        first = Frames++ == 0 ? last : first;
        double since = seconds - first.Seconds;
        time += since;
        timeSquared += since * since;
        cycles += nco.Cycles - first.Nco.Cycles;
    }

    /// <summary>The phase and frequency at an instant. The parabola is a line where every frame was given the same frequency.</summary>
    public readonly NcoState At(double seconds)
    {
        double span = SpanSeconds, centre = time / Frames, ahead = seconds - first.Seconds - centre;
        double rate = (last.Nco.Hz - first.Nco.Hz) / span, hz = (last.Nco.Cycles - first.Nco.Cycles) / span + rate * (centre - span / 2);
        return new NcoState(
            first.Nco.Cycles + cycles / Frames + hz * ahead + rate * (ahead * ahead - timeSquared / Frames + centre * centre) / 2,
            hz + rate * ahead);
    }
}
