using CodelessSdr.Input;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>A station disagrees with its neighbours, which agree with each other.</summary>
internal sealed record StationLeftOut(StationFit Fit) : ReceiverEvent
{
    public override Message Message =>
        $"{Fit.Station} disagrees with its neighbours by {Fit.ResidualTecu:F1} TECU RMS, which is {Fit.ResidualSigmas:F1} times what is "
        + $"expected, and is left out. Check its site, its clock and its satellites' biases.";
}

/// <summary>Stations disagree, and there are too few others to say which is right.</summary>
internal sealed record StationsDisagree(IReadOnlyList<StationFit> Fits) : ReceiverEvent
{
    public override Message Message =>
        $"{string.Join(" and ", Fits.Select(fit => fit.Station))} {(Fits.Count > 1 ? "disagree" : "disagrees")} with the neighbours by "
        + $"{Fits.Max(fit => fit.ResidualTecu):F1} TECU RMS, and no other station shows which is at fault. All are used, so the map may "
        + $"be wrong there. Check their own reports, or add a station.";
}

/// <summary>A receiver's bias was wrong by far more than its standard deviation.</summary>
internal sealed record BiasCorrected(StationFit Fit) : ReceiverEvent
{
    public override Message Message =>
        $"The receiver bias of {Fit.Station} disagrees with its neighbours: it left slant TEC {Math.Abs(Fit.OffsetTecu):F1} TECU too "
        + $"{(Fit.OffsetTecu > 0 ? "high" : "low")}. The map corrects that, but the station's own results are still wrong.";
}

/// <summary>Stations agree with each other, but their low rays do not agree with their high ones.</summary>
internal sealed record WrongLevel(IReadOnlyList<MapStation> Stations, double Tecu) : ReceiverEvent
{
    public override Message Message =>
        $"Around {Stations[0]}, the way that TEC changes with elevation says that slant TEC is about {Math.Abs(Tecu):F0} TECU too "
        + $"{(Tecu > 0 ? "high" : "low")}. The map keeps the level that it was given. Check the receivers' biases.";
}

/// <summary>The map is below zero by more than its errors allow.</summary>
internal sealed record NegativeMap(double LeastTecu) : ReceiverEvent
{
    public override Message Message =>
        $"The map falls to {LeastTecu:F1} TECU, which no ionosphere does, so the stations' biases are wrong and all of it may be too low. "
        + $"Negative values are raised to {RegionalMap.LeastTecu} TECU. Make the folders again with published {Setting.Biases}.";
}
