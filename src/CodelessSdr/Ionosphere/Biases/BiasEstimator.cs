using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Biases;

/// <summary>
/// Estimates the biases that are not given. A bias is constant while the ionosphere's part grows with the slant factor, so they can
/// be told apart only over hours, as the satellites rise and set.
/// </summary>
internal static class BiasEstimator
{
    /// <summary>The hours of data needed for the receiver's bias alone, and for the satellites' as well.</summary>
    public const double ReceiverHours = 1.5, SatelliteHours = 3;

    /// <summary>An estimate that the data leave less certain than this is withheld.</summary>
    private const double WorstSigmaNs = 5;

    /// <summary>Kantor's 3 to 5 TECU at about 4 o'clock. Real nights are further off than that, most of all in the tropics.</summary>
    private const double NightTecu = 4, NightSigmaNs = 1.5, NightHour = 4;

    /// <summary>
    /// The error of the local model with its plasmasphere is the first figure and the second's share of vertical TEC, in quadrature. The
    /// first includes what analysis centres differ by. The sizes are those of the errors on the stations in docs/tec.md.
    /// </summary>
    private const double LocalFloorTecu = 1.7, LocalShare = 0.07;

    /// <summary>A plasmasphere that is not modelled errs by this much on the equator, and a cruder assumption by this share.</summary>
    private const double UnmodelledPlasmasphereTecu = 4, CrudeShare = 0.2;

    /// <summary>Completes the given biases from the points, and warns if it cannot.</summary>
    /// <param name="points">The levelled measurements.</param>
    /// <param name="given">Biases to keep. Approximate ones are corrected.</param>
    /// <param name="method">The assumption about vertical TEC.</param>
    /// <param name="constellation">The number of a system's satellites, whose biases have zero mean.</param>
    /// <param name="warn">Told what is missing, and what would help.</param>
    public static BiasSet Estimate(
        List<FitPoint> points, BiasSet given, BiasMethod method, Func<GnssSystem, int> constellation, Action<ReceiverEvent> warn)
    {
        double hours = FitPoint.HoursCovered(points);
        bool Anchored(Link link) => given.Receivers.ContainsKey(link.Receiver);
        (bool Receiver, bool Satellite) Open(Link link) => (
            hours >= ReceiverHours && given.Receivers.GetValueOrDefault(link.Receiver) is not { MissingNs: 0 },
            given.Satellites.TryGetValue(link.Satellite, out Bias? known)
                ? known.MissingNs > 0 && (hours >= SatelliteHours || !Anchored(link))
                : hours >= SatelliteHours);
        HashSet<Link> links =
        [
            .. points.Select(point => point.Track.Link).Distinct().Where(link =>
                (Open(link).Receiver || Anchored(link)) && (Open(link).Satellite || given.Satellites.ContainsKey(link.Satellite))),
        ];
        if (links.Count == 0 && given.Receivers.Count == 0)
        {
            warn(new BiasesNotEstimated($"to estimate the biases: about {hours} h above {FitPoint.LowestDegrees}°. "
                + $"All of them need {SatelliteHours} h, and the receiver's alone, with {Setting.Biases}, {ReceiverHours} h. "
                + $"Give {Setting.Biases} and {Setting.ReceiverBiasNs}, or use tec_levelled, which still holds them."));
        }

        if (links.All(link => Open(link) == (false, false)))
        {
            return given;
        }

        points = points.FindAll(point => links.Contains(point.Track.Link));
        var fit = new BiasFit(points, given, method, Open, constellation, withPlasmasphere: method is BiasMethod.Local or BiasMethod.Night);
        fit = fit.Plasmasphere is { Credible: false }
            ? new BiasFit(points, given, method, Open, constellation, withPlasmasphere: false)
            : fit;
        Dictionary<Link, (double Ns, double SigmaNs)> totals =
            fit.Links.Select(link => (link, fit.Total(link))).Where(each => each.Item2.SigmaNs <= WorstSigmaNs).ToDictionary();
        points = points.FindAll(point => totals.ContainsKey(point.Track.Link));
        double Slant(FitPoint point) => point.Tec + totals[point.Track.Link].Ns * point.Track.Link.Pair.TecuPerNs;
        bool anchored = totals.Keys.Any(Anchored);
        double shiftTecu = method == BiasMethod.Night && !anchored ? NightShiftTecu(points, Slant) : 0;
        if (points.Count == 0 || double.IsNaN(shiftTecu))
        {
            warn(points.Count == 0
                ? new BiasesNotEstimated(
                    $"for the {Name(method)} method to find a bias within {WorstSigmaNs} ns. Give more, or {Setting.Biases}.")
                : new BiasesNotEstimated($"for the night method, which needs some from {NightHour - 1} to {NightHour + 1} h local time."));
            return given;
        }

        return Completed(given, fit, totals, method, ModelErrorTecu(fit.Plasmasphere is not null, method, points, Slant, hours), shiftTecu);
    }

    /// <summary>The method as the user writes it.</summary>
    public static string Name(BiasMethod method) => method == BiasMethod.NoGradient ? "no-gradient" : method.ToString().ToLowerInvariant();

    private static BiasSet Completed(
        BiasSet given, BiasFit fit, Dictionary<Link, (double Ns, double SigmaNs)> totals, BiasMethod method, double modelTecu,
        double shiftTecu)
    {
        string source = $"estimated ({Name(method)})";
        Bias Corrected(Bias? part, double ns, double sigmaNs) =>
            new((part?.Ns ?? 0) + ns, sigmaNs, part is null ? source : $"{part.Source} + {source}");

        Dictionary<ReceiverPath, Bias> receivers = new(given.Receivers);
        Dictionary<SatelliteId, Bias> satellites = new(given.Satellites);
        Dictionary<Link, double> sigmas = [];

        // Where one path's bias is held, the level of TEC is known, and the others follow from neighbouring rays.
        bool levelKnown = totals.Keys.Any(link => fit.Correction(link.Receiver) is null);
        foreach ((Link link, (_, double formalNs)) in totals)
        {
            // The model's error is common to the satellites, so it falls on the receiver. A third as much differs between them.
            double modelNs = modelTecu / link.Pair.TecuPerNs, ownNs = double.Hypot(modelNs / 3, BiasSet.ReceiverDependenceNs);
            modelNs = levelKnown ? ownNs : modelNs;
            Bias? part = given.Receivers.GetValueOrDefault(link.Receiver);
            double commonNs = part is null ? double.Hypot(modelNs, method == BiasMethod.Night ? NightSigmaNs : 0)
                : fit.Correction(link.Receiver) is null ? part.SigmaNs : Math.Min(part.SigmaNs, modelNs);
            if (fit.Correction(link.Receiver) is var (receiverNs, receiverSigmaNs))
            {
                receivers[link.Receiver] =
                    Corrected(part, receiverNs + shiftTecu / link.Pair.TecuPerNs, double.Hypot(receiverSigmaNs, commonNs));
            }

            if (fit.Correction(link.Satellite) is var (satelliteNs, satelliteSigmaNs))
            {
                satellites[link.Satellite] =
                    Corrected(given.Satellites.GetValueOrDefault(link.Satellite), satelliteNs, double.Hypot(satelliteSigmaNs, ownNs));
                sigmas[link] = double.Hypot(formalNs, double.Hypot(commonNs, ownNs));
            }
        }

        return new BiasSet(receivers, satellites) { TotalSigmasNs = sigmas };
    }

    /// <summary>What the formal errors miss: the fault of the assumption itself. Over a whole day half of it cancels.</summary>
    private static double ModelErrorTecu(
        bool withPlasmasphere, BiasMethod method, List<FitPoint> points, Func<FitPoint, double> slant, double hours)
    {
        double vertical = points.Average(point => slant(point) / point.SlantFactor);
        double unmodelled = withPlasmasphere ? 0
            : UnmodelledPlasmasphereTecu * Math.Pow(double.CosPi(points.Average(point => point.LatitudeDegrees) / 180), 4);
        return double.Hypot(double.Hypot(LocalFloorTecu, unmodelled), (method == BiasMethod.Local ? LocalShare : CrudeShare) * vertical)
            * Math.Clamp(Math.Sqrt(24 / hours), 1, 2);
    }

    /// <summary>
    /// What has to be added to all slant TEC to bring vertical TEC before dawn to its assumed value. NaN without such data.
    /// </summary>
    private static double NightShiftTecu(List<FitPoint> points, Func<FitPoint, double> slant)
    {
        List<FitPoint> night = points.FindAll(point => Math.Abs(Math.IEEERemainder(point.LocalHours - NightHour, 24)) <= 1);
        return night.Sum(point => point.Weight * (NightTecu * point.SlantFactor - slant(point))) / night.Sum(point => point.Weight);
    }
}
