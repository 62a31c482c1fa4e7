using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Receiver;

/// <summary>What a station has learnt of its multipath. The codes' chip rates differ, and so do their errors.</summary>
/// <param name="P">The <see cref="MultipathSurvey.Sums"/> of P(Y).</param>
/// <param name="Open">Those of the open signals.</param>
internal sealed record StationMultipath(IReadOnlyList<AllanSums> P, IReadOnlyList<AllanSums> Open);
