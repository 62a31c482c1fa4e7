namespace CodelessSdr.Radio;

/// <summary>Where a run of samples lies in its stream.</summary>
/// <param name="Index">Sample periods from the origin to the first of them.</param>
/// <param name="OffGridNs">How much later than that whole number of periods they were taken. NaN without timestamps.</param>
/// <param name="Breaks">How many times the stream has broken so far.</param>
/// <param name="Estimates">How many of those breaks had a length that could only be estimated.</param>
internal readonly record struct StreamPlace(long Index, double OffGridNs, int Breaks, int Estimates);

/// <summary>Turns one stream's timestamps and loss reports into sample indices that never run backwards.</summary>
/// <param name="rateHz">The sample rate.</param>
/// <param name="originNs">The radio's clock at index 0, where it has one.</param>
internal sealed class StreamTimeline(double rateHz, long? originNs)
{
    /// <summary>No driver buffers this long, so a timestamp further ahead of the computer's clock is a clock step, not a loss.</summary>
    private const double LongestBufferSeconds = 5;

    private long? anchorNs = originNs;
    private long anchorIndex;
    private StreamPlace next = new(0, double.NaN, 0, 0);
    private StreamLoss reported;
    private double? lastHostSeconds;

    /// <summary>Takes every read in turn, with the computer's steady clock, and says where its samples lie.</summary>
    public StreamPlace Place(StreamRead read, double hostSeconds)
    {
        StreamPlace place = next;
        if (read.Count > 0)
        {
            place = lastHostSeconds is { } last ? Continue(read, hostSeconds - last) : Begin(read);
            (next, reported, lastHostSeconds) = (place with { Index = place.Index + read.Count }, StreamLoss.None, hostSeconds);
        }

        reported = read.Loss > reported ? read.Loss : reported;
        return place;
    }

    private StreamPlace Begin(StreamRead read)
    {
        (long index, double offGridNs) = read.TimeNs is { } timeNs ? Locate(timeNs) : (0, double.NaN);
        return new StreamPlace(index, offGridNs, 0, 0);
    }

    private StreamPlace Continue(StreamRead read, double waitedSeconds)
    {
        if (read.TimeNs is not { } timeNs)
        {
            return reported == StreamLoss.None ? next : Estimate(read, waitedSeconds);
        }

        (long index, double offGridNs) = Locate(timeNs);
        double lost = Math.Round(index - next.Index + (double.IsNaN(next.OffGridNs) ? 0 : offGridNs - next.OffGridNs) * 1e-9 * rateHz);
        if (reported == StreamLoss.Corruption || lost < 0 || lost > (waitedSeconds + LongestBufferSeconds) * rateHz)
        {
            return Estimate(read, waitedSeconds);
        }

        // The index is counted on, not taken from the stamp, so that a stream half a period off the grid does not hop.
        long counted = next.Index + (long)lost;
        bool broken = lost > 0 || reported != StreamLoss.None;
        return new StreamPlace(counted, offGridNs + (index - counted) * 1e9 / rateHz, next.Breaks + (broken ? 1 : 0), next.Estimates);
    }

    /// <summary>A break whose length only the computer's clock can suggest. Later timestamps count from here.</summary>
    private StreamPlace Estimate(StreamRead read, double waitedSeconds)
    {
        long index = next.Index + Math.Max(0, (long)(waitedSeconds * rateHz) - read.Count);
        (anchorNs, anchorIndex) = (read.TimeNs, index);
        return new StreamPlace(index, read.TimeNs is null ? double.NaN : 0, next.Breaks + 1, next.Estimates + 1);
    }

    private (long Index, double OffGridNs) Locate(long timeNs)
    {
        if (anchorNs is null)
        {
            (anchorNs, anchorIndex) = (timeNs, next.Index);
        }

        // Whole seconds go apart from the rest, because after three months a double no longer holds the nanoseconds.
        (long seconds, long nanoseconds) = Math.DivRem(timeNs - anchorNs.Value, 1_000_000_000);
        double whole = Math.Floor(seconds * rateHz), rest = Math.FusedMultiplyAdd(seconds, rateHz, -whole) + nanoseconds * 1e-9 * rateHz;
        return (anchorIndex + (long)whole + (long)Math.Round(rest), (rest - Math.Round(rest)) * 1e9 / rateHz);
    }
}
