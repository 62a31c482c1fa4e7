namespace CodelessSdr.Samples;

/// <summary>What one read of a source gave.</summary>
/// <param name="Count">Samples per band; zero at the end of the source.</param>
/// <param name="Gap">The break between the previous samples and these, if there is one.</param>
public readonly record struct SampleRead(int Count, SampleGap? Gap = null);

/// <summary>A break in a source. Every phase arc ends at it.</summary>
/// <param name="LostSamples">Samples per band that are missing, or the best estimate of that.</param>
/// <param name="AlignmentLost">The bands may have slipped against each other, so a delay calibration no longer holds.</param>
public readonly record struct SampleGap(long LostSamples, bool AlignmentLost = false);
