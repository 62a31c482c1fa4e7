using CodelessSdr.Gps;

namespace CodelessSdr.Tests.Support;

/// <summary>A computer's clock that reads what a test sets. It starts in 1980, as one that was never set may.</summary>
internal sealed class FakeClock : TimeProvider
{
    public GpsTime Now { get; set; }

    public override DateTimeOffset GetUtcNow() => DateTime.SpecifyKind(Now.ToUtc(), DateTimeKind.Utc);
}
