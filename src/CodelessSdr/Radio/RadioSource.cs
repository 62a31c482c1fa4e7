using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Unpacking;
using CodelessSdr.Signals;

namespace CodelessSdr.Radio;

/// <summary>How a radio has run so far.</summary>
internal sealed record RadioHealth
{
    /// <summary>Samples per band since the start, gaps included.</summary>
    public long Samples { get; init; }

    public long Gaps { get; init; }

    /// <summary>Samples per band in all the gaps, whoever lost them.</summary>
    public long LostSamples { get; init; }

    /// <summary>Samples per band that the radio delivered and that we had no room for.</summary>
    public long DroppedSamples { get; init; }

    /// <summary>The gaps after which the bands may have slipped against each other.</summary>
    public long Slips { get; init; }

    /// <summary>The part of the buffer that is in use, 0 to 1.</summary>
    public double BufferFill { get; init; }

    /// <summary>The highest <see cref="BufferFill"/> so far.</summary>
    public double PeakBufferFill { get; init; }

    public BandLevel? L1 { get; init; }

    /// <summary>The level of the second band.</summary>
    public BandLevel? L2 { get; init; }

    public FrequencyBand Second { get; init; } = FrequencyBand.L2;
}

/// <summary>A radio with two tuners, or two radios, as a source of simultaneous samples.</summary>
internal sealed class RadioSource : ISampleSource
{
    /// <summary>How often, in seconds of samples, the levels are sampled, and how often they and the reference lock are checked.</summary>
    private const double MeterSeconds = 0.02, CheckSeconds = 0.5;

    private readonly RadioSettings settings;
    private readonly Action<ReceiverEvent> raise;
    private readonly RadioRig rig;
    private readonly BandAligner aligner;
    private readonly CancellationTokenRegistration stopping;
    private readonly LevelMeter[] meters;
    private readonly HashSet<ReceiverEvent> raised = [];
    private long nextMeter, nextCheck;
    private RadioHealth health;

    /// <summary>Opens and starts the radio, and waits for its first samples.</summary>
    /// <param name="settings">How to set it up.</param>
    /// <param name="seconds">When to end, gaps included.</param>
    /// <param name="raise">Takes warnings, while opening or on the thread that reads.</param>
    /// <param name="stop">Stops the radio. The source ends once all that it had delivered has been read.</param>
    /// <exception cref="InputException">The radio is missing, faulty or unable to do this.</exception>
    public RadioSource(RadioSettings settings, double? seconds, Action<ReceiverEvent> raise, CancellationToken stop = default)
    {
        this.settings = settings;
        this.raise = raise;
        health = new RadioHealth { Second = settings.Plan.Second };
        rig = new RadioRig(settings, raise);
        stopping = stop.Register(rig.Stop);
        try
        {
            aligner = new BandAligner(rig, settings.TimeoutSeconds);
        }
        catch
        {
            Dispose();
            throw;
        }

        meters = [.. new[] { L1, L2 }.Select(band => new LevelMeter(Format, Narrows ? StreamFormat.Cs8.FullScale : band.FullScale))];
        Info = new SourceInfo(rig.Name, rig.RateHz, Signal.L1Hz - L1.LoHz, health.Second.Hz - L2.LoHz)
        {
            SecondCarrierHz = health.Second.Hz,
            Start = GpsTime.FromUtc(rig.Pumps[0].FirstSampleUtc),
            Length = seconds is null ? null : (long)Math.Ceiling(seconds.Value * rig.RateHz),
            JustTuned = true,
            Opening = settings.IsTwoRadios ? Guid.NewGuid().ToString() : null,
            SkewUnknown = !aligner.StartsAligned,
        };
        if (Info.SkewUnknown)
        {
            raise(new NoCommonTimestamps());
        }
    }

    public SourceInfo Info { get; }

    /// <summary>The type of the bytes that <see cref="ReadBytes"/> gives.</summary>
    public SampleFormat Format => (settings.Format ?? rig.Format).Samples;

    public BandTuning L1 => rig.L1;

    public BandTuning L2 => rig.L2;

    /// <summary>May be read from any thread. What is dropped after the source's last sample was not wanted, and does not count.</summary>
    public RadioHealth Health => health with
    {
        DroppedSamples = rig.Pumps.Max(pump => aligner.Position >= Info.Length ? pump.DroppedBeforeTaken : pump.Dropped),
        BufferFill = BufferFill,
    };

    private bool Narrows => Format != rig.Format.Samples;

    private double BufferFill => rig.Pumps.Max(pump => pump.Fill);

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        SampleRead read = ReadBytes(i1.Length, out ReadOnlySpan<byte> l1, out ReadOnlySpan<byte> l2);
        Format.Unpack(l1, i1, q1);
        Format.Unpack(l2, i2, q2);
        return read;
    }

    /// <summary>Like <see cref="Read"/>, but gives the radio's own bytes, upright, in spans that last until the next call.</summary>
    public SampleRead ReadBytes(int most, out ReadOnlySpan<byte> l1, out ReadOnlySpan<byte> l2)
    {
        SampleRead read = aligner.Next(most, Info.Length ?? long.MaxValue, out Span<byte> first, out Span<byte> second);
        rig.Format.Mirror(settings.L1.Invert ? first : []);
        rig.Format.Mirror(settings.L2.Invert ? second : []);
        l1 = Narrows ? StreamFormat.Narrow(first, L1.FullScale) : first;
        l2 = Narrows ? StreamFormat.Narrow(second, L2.FullScale) : second;
        if (read.Gap is { } gap)
        {
            Count(gap);
        }

        if (read.Count == 0 || aligner.Position >= nextMeter)
        {
            Watch(l1, l2);
        }

        return read.Count == 0 ? default : read;
    }

    /// <summary>Stops the radio. The source ends once all that it had delivered has been read.</summary>
    public void Stop() => rig.Stop();

    public void Dispose()
    {
        stopping.Dispose();
        rig.Dispose();
    }

    private void Count(SampleGap gap)
    {
        // That two radios were never aligned comes as a gap before the first sample, but nothing broke there.
        if (health.Samples > 0)
        {
            health = health with
            {
                Gaps = health.Gaps + 1,
                LostSamples = health.LostSamples + gap.LostSamples,
                Slips = health.Slips + (gap.AlignmentLost ? 1 : 0),
            };
            RaiseOnce(gap.AlignmentLost ? new SamplesLostUncounted()
                : rig.Pumps.Any(pump => pump.DroppedBeforeTaken > 0) ? new SamplesDropped() : new SamplesLost());
        }
    }

    private void Watch(ReadOnlySpan<byte> l1, ReadOnlySpan<byte> l2)
    {
        nextMeter = aligner.Position + (long)(MeterSeconds * Info.RateHz);
        health = health with { Samples = aligner.Position, PeakBufferFill = Math.Max(health.PeakBufferFill, BufferFill) };
        foreach (ReceiverEvent fault in rig.Pumps.Select(pump => pump.TimestampFault).OfType<ReceiverEvent>())
        {
            RaiseOnce(fault);
        }

        if (l1.IsEmpty)
        {
            return;
        }

        meters[0].Add(l1);
        meters[1].Add(l2);
        if (aligner.Position >= nextCheck)
        {
            nextCheck = aligner.Position + (long)(CheckSeconds * Info.RateHz);
            health = health with { L1 = Level("L1", meters[0]), L2 = Level(health.Second.Name, meters[1]) };
            rig.CheckLock(RaiseOnce);
        }
    }

    private BandLevel Level(string band, LevelMeter meter)
    {
        BandLevel level = meter.Take();
        if (level.Advice is { } advice)
        {
            RaiseOnce(new LevelOutOfRange(band, advice));
        }

        return level;
    }

    /// <summary>These faults tend to repeat many times a second, so each is raised once in an opening.</summary>
    private void RaiseOnce(ReceiverEvent warning)
    {
        if (raised.Add(warning))
        {
            raise(warning);
        }
    }
}
