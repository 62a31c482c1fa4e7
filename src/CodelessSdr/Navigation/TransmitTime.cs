using CodelessSdr.Signals;

namespace CodelessSdr.Navigation;

/// <summary>What one satellite's L1 C/A signal says of the time at some instant, whether or not the receiver's clock is set yet.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="SentSeconds">When it sent the signal that arrives then, in seconds of its GPS week.</param>
/// <param name="DopplerHz">Its Doppler shift.</param>
/// <param name="Cn0Hz">Its carrier-to-noise density.</param>
internal readonly record struct TransmitTime(SatelliteId Satellite, double SentSeconds, double DopplerHz, double Cn0Hz = 0)
{
    /// <summary>The same, so many seconds later by the receiver's clock. Over half a minute it is still good to a chip.</summary>
    public TransmitTime After(double seconds) => this with { SentSeconds = SentSeconds + seconds * (1 + DopplerHz / Signal.L1Hz) };
}
