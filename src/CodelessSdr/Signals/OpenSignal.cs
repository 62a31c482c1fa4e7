namespace CodelessSdr.Signals;

internal enum Modulation
{
    Bpsk,

    /// <summary>BOC(1,1): each chip is sent as two halves of opposite sign.</summary>
    Boc,

    /// <summary>BPSK in which the chips of the data and the pilot component alternate, the data's first.</summary>
    TimeMultiplexed,
}

/// <summary>The data or the pilot component of a signal.</summary>
/// <param name="Primary">Its ranging code.</param>
/// <param name="Secondary">Has a chip for each period of that. It starts at whole multiples of its length in system time.</param>
internal sealed record Component(SpreadingCode Primary, SpreadingCode? Secondary = null)
{
    /// <summary>The periods of the primary code in one data symbol.</summary>
    public int PeriodsPerSymbol { get; init; } = Secondary?.Length ?? 1;

    /// <summary>Its share of the signal's power, in the elements that it fills.</summary>
    public double PowerShare { get; init; } = 1;

    /// <summary>How far its carrier leads the data component's.</summary>
    public double PhaseCycles { get; init; }
}

/// <summary>All that the receiver knows of a signal whose codes are published. No stage knows a signal in any other way.</summary>
/// <param name="Name">Its name in files, such as L1CA.</param>
/// <param name="RinexCode">The name in RINEX 3 of the code range that the receiver measures on it.</param>
/// <param name="Band">Its carrier.</param>
/// <param name="ChipHz">The chip rate of each component.</param>
/// <param name="Modulation">How a chip is sent.</param>
/// <param name="Data">The component that carries the message.</param>
/// <param name="Pilot">The component that carries none, if it has one.</param>
internal sealed record OpenSignal(
    string Name, string RinexCode, FrequencyBand Band, double ChipHz, Modulation Modulation, Component Data, Component? Pilot = null)
{
    private static readonly SpreadingCode Subcarrier = SpreadingCode.Shared("01");

    /// <summary>The component that is acquired: the pilot, unless there is none or its code is too long to search.</summary>
    public Component Acquired => Modulation == Modulation.TimeMultiplexed ? Data : Pilot ?? Data;

    /// <summary>The rate of the waveform's elements, which are its chips or their halves.</summary>
    public double ElementHz => Modulation == Modulation.Bpsk ? ChipHz : 2 * ChipHz;

    /// <summary>The length of an element in chips of the P code.</summary>
    public int ElementChips => (int)Math.Round(Signal.ChipHz / ElementHz);

    /// <summary>A component fills one element in so many.</summary>
    public int Slots => Modulation == Modulation.TimeMultiplexed ? 2 : 1;

    /// <summary>The elements of the acquired component's primary code.</summary>
    public SpreadingCode ShortCode => field ??= Elements(Acquired.Primary);

    /// <summary>The elements of the pilot, with its secondary code.</summary>
    public SpreadingCode LongCode => field ??= Pilot!.Secondary is { } secondary
        ? Elements(Pilot.Primary).Under(secondary)
        : Elements(Pilot.Primary);

    /// <summary>The period of <see cref="ShortCode"/>.</summary>
    public int ShortMilliseconds => Milliseconds(Acquired.Primary);

    /// <summary>The period of <see cref="LongCode"/>.</summary>
    public int LongMilliseconds => Milliseconds(Pilot!.Primary) * (Pilot.Secondary?.Length ?? 1);

    /// <summary>How long <see cref="ShortCode"/> keeps its sign, between changes of the data or of the secondary code.</summary>
    public int SymbolMilliseconds => ShortMilliseconds * (Acquired.Secondary is null ? Acquired.PeriodsPerSymbol : 1);

    public GnssSignal Observable => new(RinexCode, Band.Hz);

    /// <summary>One period of <see cref="ShortCode"/> as +1 and −1, with 0 in the elements that the other component fills.</summary>
    public sbyte[] Waveform(SatelliteId satellite)
    {
        byte[] chips = ShortCode.Chips(satellite);
        var elements = new sbyte[chips.Length * Slots];
        for (int i = 0; i < chips.Length; i++)
        {
            elements[i * Slots] = (sbyte)(1 - 2 * chips[i]);
        }

        return elements;
    }

    /// <summary>A code with each chip as the elements that are sent for it.</summary>
    public SpreadingCode Elements(SpreadingCode code) => Modulation == Modulation.Boc ? Subcarrier.Under(code) : code;

    public bool Equals(OpenSignal? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Name;

    private int Milliseconds(SpreadingCode code) => (int)Math.Round(code.Length / ChipHz * 1000);
}
