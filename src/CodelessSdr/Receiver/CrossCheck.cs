using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>How well P(Y) and L2C agreed on one satellite.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Technique">The technique that measured P(Y).</param>
/// <param name="Epochs">How many epochs had both.</param>
/// <param name="ScatterTecu">The RMS of the difference of their phase TECs about its mean in each arc; NaN after one epoch.</param>
/// <param name="ExpectedTecu">What their sigmas predict for that.</param>
/// <param name="QuadratureCycles">P(Y)'s phase on L2 less L2C's, modulo half a cycle, which should be 0.25. Null for codeless.</param>
internal sealed record TechniqueAgreement(
    SatelliteId Satellite, Technique Technique, long Epochs, double ScatterTecu, double ExpectedTecu, double? QuadratureCycles);

/// <summary>
/// Compares P(Y) with L2C wherever both see a satellite. Their phase TECs differ by a constant, so a step in the difference is a cycle
/// slip, and its scatter measures the run's quality where no truth exists.
/// </summary>
internal sealed class CrossCheck
{
    /// <summary>
    /// A step counts from this many standard deviations, and from two thirds of the least slip (0.257 TECU) of a codeless channel or half
    /// that (1.16 TECU) of the others. Multipath stays below those.
    /// </summary>
    private const double StepSigmas = 5, LeastCodelessTecu = 0.17, LeastTecu = 0.58;

    /// <summary>The difference is smoothed over the first number of epochs, and compared with its mean over the second.</summary>
    private const int ShortEpochs = 4, LongEpochs = 120;

    private readonly Dictionary<(ChannelId P, ChannelId Open), Pair> pairs = [];
    private readonly Dictionary<(SatelliteId, Technique), Totals> totals = [];

    public IReadOnlyList<TechniqueAgreement> Agreements =>
    [
        .. from entry in totals
           let sums = entry.Value
           orderby entry.Key
           select new TechniqueAgreement(
               entry.Key.Item1, entry.Key.Item2, sums.Epochs, Math.Sqrt(sums.Squares / sums.Freedom),
               Math.Sqrt(sums.Variances / sums.Epochs),
               sums.Doubled == 0 ? null : IntegerResolver.Wrap(sums.Doubled.Phase / Math.Tau, 1) / 2),
    ];

    /// <summary>Gives the channels' epochs again, with those ended that have stepped against each other.</summary>
    public List<ChannelEpoch> Check(List<ChannelEpoch> channels)
    {
        HashSet<ChannelId> slipped = [];
        foreach (ChannelEpoch open in channels.Where(one => one is { Id.Technique: Technique.OpenCodes, Measurement: not null }))
        {
            List<ChannelEpoch> others = channels.FindAll(
                one => one.MasterLock == open.MasterLock && one != open && one.Measurement is not null);
            foreach (ChannelEpoch p in others)
            {
                bool codeless = p.Id.Technique == Technique.Codeless;
                if (!Agrees(p, open, counted: !codeless || others.Count == 1))
                {
                    // A codeless channel is far weaker, and is the one that slipped. Between the other two there is no telling.
                    slipped.UnionWith(codeless ? [p.Id] : [p.Id, open.Id]);
                }
            }
        }

        HashSet<ChannelId> going = [.. channels.Where(one => one.End is null).Select(one => one.Id).Except(slipped)];
        foreach ((ChannelId P, ChannelId Open) key in pairs.Keys.Where(key => !going.Contains(key.P) || !going.Contains(key.Open)).ToList())
        {
            pairs.Remove(key);
        }

        return channels.ConvertAll(
            one => slipped.Contains(one.Id) ? one with { Measurement = null, End = TrackEnd.TechniquesDisagree } : one);
    }

    private bool Agrees(ChannelEpoch p, ChannelEpoch open, bool counted)
    {
        (Measurement first, Measurement second) = (p.Measurement!.Value, open.Measurement!.Value);
        if (first.Faded || second.Faded)
        {
            pairs.Remove((p.Id, open.Id));
            return true;
        }

        double difference = first.TecPhase - second.TecPhase, sigma = double.Hypot(first.TecPhaseSigma, second.TecPhaseSigma);
        Pair pair = pairs.GetValueOrDefault((p.Id, open.Id), new Pair(0, difference, 0));
        int epochs = Math.Min(pair.Epochs + 1, LongEpochs);
        double residual = difference - pair.Mean, smoothed = pair.Smoothed + (residual - pair.Smoothed) / ShortEpochs;
        double least = first.Technique == Technique.Codeless ? LeastCodelessTecu : LeastTecu, ofMean = 1.0 / Math.Max(pair.Epochs, 1);
        if (Math.Abs(residual) > Math.Max(least, StepSigmas * sigma * Math.Sqrt(1 + ofMean))
            || Math.Abs(smoothed) > Math.Max(least, StepSigmas * sigma * Math.Sqrt(1.0 / (2 * ShortEpochs - 1) + ofMean)))
        {
            return false;
        }

        pairs[(p.Id, open.Id)] = new Pair(epochs, pair.Mean + residual / epochs, smoothed);
        if (counted)
        {
            (SatelliteId, Technique) key = (open.Satellite!.Value, first.Technique);
            Totals sums = totals.GetValueOrDefault(key);
            totals[key] = new Totals(
                sums.Epochs + 1, sums.Freedom + Math.Sign(pair.Epochs), sums.Squares + residual * residual / (1 + ofMean),
                sums.Variances + sigma * sigma,
                sums.Doubled + (first.SecondCycles - second.SecondCycles is double apart ? Oscillator.Phasor(2 * apart) : 0));
        }

        return true;
    }

    private readonly record struct Pair(int Epochs, double Mean, double Smoothed);

    private readonly record struct Totals(long Epochs, long Freedom, double Squares, double Variances, Complex Doubled);
}
