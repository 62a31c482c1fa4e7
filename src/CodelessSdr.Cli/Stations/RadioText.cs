using CodelessSdr.Radio;

namespace CodelessSdr.Cli.Stations;

/// <summary>A radio's state in words, the same on a terminal and on the status page.</summary>
internal static class RadioText
{
    public static string Level(BandLevel? level) => level is { } known ? $"{known.RmsDbfs:F1} dBFS, {100 * known.Clipped:F2}% clipped" : "";

    public static string Gaps(RadioHealth health) => health.Gaps == 0
        ? "no gaps"
        : $"{health.Gaps} gap(s) of {health.LostSamples} samples in all ({health.DroppedSamples} dropped by codeless)";

    /// <summary>Levels, gaps and buffer on one line.</summary>
    public static string Line(RadioHealth health) =>
        $"L1 {Level(health.L1)}; {health.Second} {Level(health.L2)}; {Gaps(health)}; "
        + $"buffer {100 * health.PeakBufferFill:F0}% at most";

    public static string Tuning(RadioSource radio) =>
        $"{radio.L1.Hardware}, {radio.Info.RateHz / 1e6:0.######} MS/s {radio.Format}; L1 LO {radio.L1.LoHz:0.####} Hz, gain "
        + $"{radio.L1.GainDb:0.#} dB; {radio.Info.Plan.Second} LO {radio.L2.LoHz:0.####} Hz, gain {radio.L2.GainDb:0.#} dB";
}
