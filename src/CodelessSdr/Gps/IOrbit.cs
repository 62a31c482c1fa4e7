using CodelessSdr.Signals;

namespace CodelessSdr.Gps;

/// <summary>A satellite's path over some hours.</summary>
internal interface IOrbit
{
    /// <summary>Whether it is as good at a time as any other orbit would be.</summary>
    bool IsFresh(GpsTime time);

    /// <summary>The Earth-fixed position some seconds after a time.</summary>
    Ecef PositionAt(GpsTime time, double seconds);
}

/// <summary>An orbit from a navigation message.</summary>
internal interface IBroadcastOrbit : IOrbit
{
    SatelliteId Satellite { get; }

    /// <summary>The time of the ephemeris.</summary>
    GpsTime Toe { get; }

    bool Healthy { get; }

    /// <summary>How far from that time it still gives the direction to a hundredth of a degree.</summary>
    double ReachSeconds { get; }
}
