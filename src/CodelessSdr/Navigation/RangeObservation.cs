namespace CodelessSdr.Navigation;

/// <summary>One satellite's code, carrier, Doppler and strength on L1 C/A and, where the product is tracked, on L2.</summary>
internal sealed record RangeObservation(int Prn, BandObservation L1, BandObservation? L2);

/// <summary>One band's observables, signed as RINEX signs them: the phase grows with the range.</summary>
/// <param name="PseudorangeMetres">The code range.</param>
/// <param name="PhaseCycles">The carrier phase.</param>
/// <param name="DopplerHz">The Doppler shift.</param>
/// <param name="Cn0DbHz">The signal strength; on L2, the product's.</param>
/// <param name="NewArc">The cycle count is not continuous with the previous observation.</param>
internal readonly record struct BandObservation(
    double PseudorangeMetres, double PhaseCycles, double DopplerHz, double Cn0DbHz, bool NewArc);
