using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Diagnostics;

/// <summary>What the first samples of one band look like, and what is wrong with them.</summary>
internal sealed class BandSurvey
{
    private const int MostSamples = 1 << 19;

    /// <summary>Clipping below this share costs nothing that can be measured.</summary>
    private const double ClippedShare = 0.02;

    /// <summary>Two bits work best with a third of the values in the outer levels, and lose over 0.3 dB outside these shares.</summary>
    private const double LeastOuterShare = 0.08, MostOuterShare = 0.65;

    /// <summary>At these the image of the band is 15 dB down.</summary>
    private const double MostGainDb = 3, MostPhaseDegrees = 20;

    public BandSurvey(RecordedBand band)
    {
        Band = band;
        (float[] I, float[] Q) stored = Read(window => new ChannelReader(band.Channel, window));
        (float[] i, float[] q) = WithoutBlanked(stored);
        Blanked = (stored.I.Length - i.Length, stored.I.Length);
        Levels = new BandLevels(i, band.Channel.Unpacker.IsComplex ? q : []);
        (i, q) = Read(window => band.Open(window));
        PulseBlanker.Blank(new Planes(i, q));
        Spectrum = new BandSpectrum(i, q, band.RateHz, band.OffsetHz);
    }

    public RecordedBand Band { get; }

    public BandLevels Levels { get; }

    public BandSpectrum Spectrum { get; }

    /// <summary>How many of the samples looked at are pulses or fill values. The levels and the spectrum leave them out.</summary>
    public (int Count, int Of) Blanked { get; }

    public bool IsDead => !(Levels.Rms > 0);

    /// <summary>The recorded time, without gaps.</summary>
    public double Seconds => Band.Channel.Runs.Sum(run => run.Count) / Band.StoredRateHz;

    /// <summary>Each fault of the front end or the format, with its remedy.</summary>
    public IEnumerable<Message> Faults()
    {
        string band = Band.Label;
        IReadOnlyList<(double Value, double Share)> bins = Levels.Histogram;
        if (IsDead)
        {
            yield return $"{band} holds no signal at all: every sample is the same. Check that its channel was switched on.";
            yield break;
        }

        if (bins.Count > 2 && Levels.ExtremeShare > (Levels.IsCoarse ? MostOuterShare : ClippedShare))
        {
            yield return $"{band} clips: {Levels.ExtremeShare:0%} of its values are at the ends of their range. Lower the gain.";
        }
        else if (bins.Count is 3 or 4 && Levels.ExtremeShare < LeastOuterShare)
        {
            yield return $"{band} is too quiet: only {Levels.ExtremeShare:0%} of its values reach the outer levels. Raise the gain.";
        }

        if (bins.Count > 4 && Math.Min(bins[0].Share, bins[^1].Share) > 2 * bins[bins.Count / 2].Share + 0.01)
        {
            yield return $"{band}'s values avoid the middle of their range. "
                + $"Check that {Setting.Format} has u and i (unsigned, signed) right.";
        }

        if (Levels.DcQ is not null
            && (Levels.Imbalance is not var (gain, phase) || Math.Abs(gain) > MostGainDb || Math.Abs(phase) > MostPhaseDegrees))
        {
            yield return $"{band}'s I and Q are very unlike. Check that the samples really are {Band.Channel.Format}.";
        }

        if (!Spectrum.Passes(0))
        {
            yield return $"{band}'s carrier lies outside its pass band. "
                + $"Check {RecordedBand.IfSetting(Band.Number)}, {Setting.Invert} and the tuning.";
        }

        if (Spectrum.Spurs is [{ Db: > 0 } spur, ..])
        {
            yield return $"{band} has interference {spur.Hz / 1e3:+0;-0} kHz from its carrier, {spur.Db:0} dB over the noise. "
                + $"A steady tone is notched out, if the samples have bits enough to hold it.";
        }
    }

    /// <summary>The samples that the receiver would not blank. If there are none, one value stands for the dead band.</summary>
    private static (float[] I, float[] Q) WithoutBlanked((float[] I, float[] Q) samples)
    {
        float[] i = [.. samples.I], q = [.. samples.Q];
        (int blanked, _) = PulseBlanker.Blank(new Planes(i, q));
        if (blanked == i.Length)
        {
            return ([0], [0]);
        }

        int kept = 0;
        for (int n = 0; n < i.Length; n++)
        {
            bool same = i[n] == samples.I[n] && q[n] == samples.Q[n];
            (i[kept], q[kept]) = (i[n], q[n]);
            kept += same ? 1 : 0;
        }

        return (i[..kept], q[..kept]);
    }

    private (float[] I, float[] Q) Read(Func<ByteWindow, IBandReader> open)
    {
        using var window = new ByteWindow(Band.Channel.Data);
        IBandReader reader = open(window);

        // The zeros that stand for a gap would bias the statistics, so the first long run is used.
        SampleRun run = Band.Channel.Runs.MaxBy(candidate => Math.Min(candidate.Count, MostSamples));
        int factor = reader is Decimator ? Band.RealFactor : 1, wanted = (int)Math.Min(run.Count / factor, MostSamples);
        float[] i = new float[wanted], q = new float[wanted];
        int count = reader.Read(run.Index / factor, i, q);
        return reader.Fault is { } fault ? throw fault
            : count >= BandSpectrum.Bins ? (i[..count], q[..count])
            : throw new InputException(Band.Channel.Name, $"its {count} samples are too few to look at", "Record at least a second.");
    }
}
