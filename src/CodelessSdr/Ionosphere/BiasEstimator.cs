namespace CodelessSdr.Ionosphere;

/// <summary>
/// Estimates the biases that are not given. A bias is constant while the ionosphere's part grows with the slant factor, so they can
/// be told apart only over hours, as the satellites rise and set.
/// </summary>
internal static class BiasEstimator
{
    /// <summary>The hours of data needed for the receiver's bias alone, and for the satellites' as well.</summary>
    public const double ReceiverHours = 1.5, SatelliteHours = 3;

    /// <summary>The biases of a constellation, and those of one civil code against P(Y), scatter by this much.</summary>
    public const double SatelliteSpreadNs = 6, CivilSpreadNs = 1.5;

    /// <summary>An estimate that the data leave less certain than this is withheld.</summary>
    private const double WorstSigmaNs = 5;

    /// <summary>Kantor's 3 to 5 TECU at about 4 o'clock. Real nights are further off than that, most of all in the tropics.</summary>
    private const double NightTecu = 4, NightSigmaNs = 1.5, NightHour = 4;

    /// <summary>Completes the given biases from the points, and warns about each that it cannot give.</summary>
    /// <param name="points">The levelled measurements.</param>
    /// <param name="given">Biases to keep. Incomplete ones are corrected.</param>
    /// <param name="method">The assumption about vertical TEC.</param>
    /// <param name="constellation">The number of satellites whose biases have zero mean.</param>
    /// <param name="warn">Told what is missing, and what would help.</param>
    public static Biases Estimate(List<FitPoint> points, Biases given, BiasMethod method, int constellation, Action<string> warn)
    {
        double hours = points.Select(point => Math.Floor(point.Hours * 4)).Distinct().Count() / 4.0;
        bool Open(int prn) => given.Satellites.TryGetValue(prn, out Bias? known)
            ? known.Incomplete && (hours >= SatelliteHours || given.Receiver is null)
            : hours >= SatelliteHours;
        points = points.FindAll(point => Open(point.Track.Prn) || given.Satellites.ContainsKey(point.Track.Prn));
        if (given.Receiver is null && (hours < ReceiverHours || points.Count == 0))
        {
            warn($"There is too little data to estimate the biases: about {hours} h above {FitPoint.LowestDegrees}°. "
                + $"All of them need {SatelliteHours} h, and the receiver's alone, with --biases, {ReceiverHours} h. "
                + "Give --biases and --receiver-bias, or use tec_levelled, which still holds them.");
            return given;
        }

        if (given.Receiver is not null && !points.Exists(point => Open(point.Track.Prn)))
        {
            return given;
        }

        var fit = new SparseFit();
        List<Modelled> modelled = VerticalModels.For(method, fit, points);
        Term[] receiver = given.Receiver is null ? [new(fit.Unknown(double.MaxValue), Sample.TecuPerNs)] : [];
        int[] prns = [.. modelled.Select(each => each.Point.Track.Prn).Distinct().Order()];
        double Spread(int prn) => given.Satellites.ContainsKey(prn) ? CivilSpreadNs : SatelliteSpreadNs;
        Dictionary<int, int> open = prns.Where(Open).ToDictionary(prn => prn, prn => fit.Unknown(double.MaxValue, Spread(prn)));
        if (open.Count > 0 && open.Count == prns.Length)
        {
            // The satellites that were not seen make up the difference from zero.
            double unseen = Math.Max(0.01, constellation - open.Count);
            fit.Constrain([.. open.Values.Select(unknown => new Term(unknown))], prns.Average(Spread) * Math.Sqrt(unseen));
        }

        double KnownNs(int prn) => (given.Receiver?.Ns ?? 0) + (given.Satellites.GetValueOrDefault(prn)?.Ns ?? 0);
        Term[] Unknown(int prn) => open.TryGetValue(prn, out int unknown) ? [.. receiver, new(unknown, Sample.TecuPerNs)] : receiver;
        VerticalModels.Observe(fit, modelled, prn => (KnownNs(prn) * Sample.TecuPerNs, Unknown(prn)));
        fit.Solve();

        Dictionary<int, double> sigmas = prns.ToDictionary(prn => prn, prn => fit.Sigma(Unknown(prn)) / Sample.TecuPerNs);
        Dictionary<int, double> totals = prns.Where(prn => sigmas[prn] <= WorstSigmaNs)
            .ToDictionary(prn => prn, prn => KnownNs(prn) * Sample.TecuPerNs + fit.Value(Unknown(prn)));
        points = points.FindAll(point => totals.ContainsKey(point.Track.Prn));
        double shiftNs = method == BiasMethod.Night && given.Receiver is null ? NightShiftNs(points, totals) : 0;
        if (points.Count == 0 || double.IsNaN(shiftNs))
        {
            warn(points.Count == 0
                ? $"There is too little data for the {Name(method)} method to find a bias within {WorstSigmaNs} ns. Give more, or --biases."
                : $"There is too little data for the night method, which needs some from {NightHour - 1} to {NightHour + 1} h local time.");
            return given;
        }

        double modelNs = ModelErrorNs(method, points, totals, hours), ownNs = double.Hypot(modelNs / 3, Biases.ReceiverDependenceNs);
        double commonNs = given.Receiver?.SigmaNs ?? (method == BiasMethod.Night ? double.Hypot(modelNs, NightSigmaNs) : modelNs);

        string source = $"estimated ({Name(method)})";
        var satellites = new Dictionary<int, Bias>(given.Satellites);
        foreach (int prn in totals.Keys.Where(open.ContainsKey))
        {
            Bias? part = given.Satellites.GetValueOrDefault(prn);
            satellites[prn] = new Bias(
                (part?.Ns ?? 0) + fit.Value(new Term(open[prn])),
                double.Hypot(fit.Sigma(new Term(open[prn])), ownNs),
                part is null ? source : $"{part.Source} + {source}");
        }

        Bias found = given.Receiver ?? new Bias(
            fit.Value(receiver) / Sample.TecuPerNs + shiftNs, double.Hypot(fit.Sigma(receiver) / Sample.TecuPerNs, commonNs), source);
        return new Biases(found, satellites)
        {
            TotalSigmasNs = totals.Keys.Where(open.ContainsKey)
                .ToDictionary(prn => prn, prn => double.Hypot(sigmas[prn], double.Hypot(commonNs, ownNs))),
        };
    }

    /// <summary>The method as the user writes it.</summary>
    public static string Name(BiasMethod method) => method == BiasMethod.NoGradient ? "no-gradient" : method.ToString().ToLowerInvariant();

    /// <summary>
    /// What the formal errors miss: the fault of the assumption itself. It is a share of vertical TEC, plus the plasmasphere, which
    /// has no slant factor to give it away and is thickest over the equator. Over a whole day much of it cancels. The sizes are
    /// those of the errors on the stations in docs/tec.md.
    /// </summary>
    private static double ModelErrorNs(BiasMethod method, List<FitPoint> points, Dictionary<int, double> totalsTecu, double hours)
    {
        double vertical = points.Average(point => (point.Tec + totalsTecu[point.Track.Prn]) / point.SlantFactor);
        double plasmasphere = 4 * Math.Pow(double.CosPi(points.Average(point => point.LatitudeDegrees) / 180), 4);
        double share = method == BiasMethod.Local ? 0.1 : 0.2;
        return double.Hypot(share * vertical, plasmasphere) * Math.Clamp(Math.Sqrt(24 / hours), 1, 2) / Sample.TecuPerNs;
    }

    /// <summary>What has to be added to every bias to bring vertical TEC before dawn to its assumed value. NaN without such data.</summary>
    private static double NightShiftNs(List<FitPoint> points, Dictionary<int, double> totalsTecu)
    {
        List<FitPoint> night = points.FindAll(point => Math.Abs(Math.IEEERemainder(point.LocalHours - NightHour, 24)) <= 1);
        double missing = night.Sum(point => point.Weight * (NightTecu * point.SlantFactor - point.Tec - totalsTecu[point.Track.Prn]));
        return missing / night.Sum(point => point.Weight) / Sample.TecuPerNs;
    }
}
