using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>A station's multipath. The codes' chip rates differ, and so do their errors.</summary>
/// <param name="PCode">That of P(Y).</param>
/// <param name="Open">That of the open signals.</param>
internal sealed record StationMultipath(MultipathSurvey PCode, MultipathSurvey Open)
{
    /// <summary>Starts with the multipath that was stated at 30°, or with null to learn it.</summary>
    public StationMultipath(double? statedTecu)
        : this(new MultipathSurvey(statedTecu), new MultipathSurvey(statedTecu))
    {
    }

    public MultipathSurvey Of(SignalPair signals) => signals == SignalPair.P1P2 ? PCode : Open;
}
