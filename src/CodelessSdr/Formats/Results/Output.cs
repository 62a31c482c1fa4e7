using CodelessSdr.Receiver;

namespace CodelessSdr.Formats.Results;

/// <summary>The kinds of file that grow as a receiver runs. A run has at most one of each.</summary>
internal enum OutputKind
{
    /// <summary>The main rows, and the logger's journal: a record is a line.</summary>
    Lines,

    /// <summary>The open signals' rows, where P(Y) gives the main ones.</summary>
    SideRows,

    /// <summary>RINEX observations: a record is an epoch's line, which begins with "&gt;", and the lines that it counts.</summary>
    Observations,

    /// <summary>RINEX navigation: a record is a line that begins with a satellite's name, and seven more.</summary>
    Navigation,

    /// <summary>Scintillation indices, a line for each satellite and minute.</summary>
    Ismr,

    /// <summary>Amplitude and phase at 50 Hz, one sample to a line.</summary>
    HighRate,
}

/// <summary>One file that grows as a receiver runs.</summary>
/// <param name="Kind">Its kind.</param>
/// <param name="Name">Its name, to which the logger adds the hour.</param>
/// <param name="Header">Makes its header from the epoch of its first record and the latest one.</param>
/// <param name="Records">Makes an epoch's records, each of whole lines. It must see every epoch, in order.</param>
internal sealed record Output(OutputKind Kind, string Name, Func<Epoch, Epoch, string> Header, Func<Epoch, IEnumerable<string>> Records)
{
    /// <summary>The rows of an epoch that go into it.</summary>
    public Func<Epoch, IReadOnlyList<IRow>> Rows { get; init; } = _ => [];

    /// <summary>A CSV file's header needs no epoch, and its lines begin with their time from the first sample.</summary>
    public bool IsCsv => Name.EndsWith(".csv", StringComparison.Ordinal);
}
