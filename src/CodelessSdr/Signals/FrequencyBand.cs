namespace CodelessSdr.Signals;

/// <summary>A carrier, which the satellites of several systems may share.</summary>
/// <param name="Name">Its name in GPS, such as L2.</param>
/// <param name="Hz">Its frequency.</param>
internal sealed record FrequencyBand(string Name, double Hz)
{
    public static FrequencyBand L1 { get; } = new("L1", Signal.L1Hz);

    public static FrequencyBand L2 { get; } = new("L2", Signal.L2Hz);

    /// <summary>Also Galileo's E5a and BeiDou's B2a.</summary>
    public static FrequencyBand L5 { get; } = new("L5", 115 * Signal.ChipHz);

    /// <summary>Its frequency, and so its Doppler shift and a clock's phase on it, over L1's.</summary>
    public double PerL1 => Hz / Signal.L1Hz;

    /// <summary>Its name in options, keys and the names of files.</summary>
    public string Key => Name.ToLowerInvariant();

    public override string ToString() => Name;
}
