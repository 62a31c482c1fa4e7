using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;

namespace CodelessSdr.Diagnostics;

/// <summary>
/// One way to read the input: the user's, or a guess at what they meant. A guess is made of options alone, so what is advised
/// is exactly what was tried.
/// </summary>
internal sealed record RecordingSetup(
    IReadOnlyList<string> Paths, IReadOnlyList<RecordedChannel> Channels, RecordingOptions Options, double L2DelayNs)
{
    /// <summary>The start of the input that is looked at, which covers one blind search.</summary>
    public const double LookSeconds = 2.1;

    private const int MostPipeBytes = 1 << 28;

    /// <summary>A carrier nearer than this to 0 Hz is found on either side of it.</summary>
    private const double ZeroIfHz = 1e3;

    /// <summary>Whether the bands are taken the other way round from the user's setup.</summary>
    public bool Swapped { get; private init; }

    /// <summary>Whether the second band is taken to be another than in the user's setup.</summary>
    public bool Rebanded { get; private init; }

    /// <summary>The bands whose <see cref="RecordingOptions.Invert"/> differs from the user's.</summary>
    public Bands Mirrored { get; private init; }

    /// <summary>The bands whose IF has the other sign than the user's.</summary>
    public Bands Negated { get; private init; }

    /// <summary>Whether only the start of the input is at hand, because it is a pipe.</summary>
    public bool IsExcerpt { get; private init; }

    /// <summary>The time of the first sample, if the user gives it.</summary>
    public GpsTime? Start { get; init; }

    public RecordedBand[] Bands => BandChoice.Choose(Channels, Options);

    public BandPlan Plan => Bands[0].Plan;

    /// <inheritdoc cref="SourceInfo.MaySlip"/>
    public bool MaySlip => Bands[0].Channel.Opening is not null || Bands[0].Channel.Runs[0].AlignmentLost;

    /// <summary>The mirrored bands as the user gives them, or null for none.</summary>
    public string? InvertName => Options.Invert switch
    {
        Samples.Bands.None => null,
        Samples.Bands.L2 => Plan.Second.Key,
        var other => other.ToString().ToLowerInvariant(),
    };

    /// <summary>The channel numbers as the user gives them, or null.</summary>
    public string? ChannelList => Options.Channels is var (l1, l2) ? $"{l1},{l2}" : null;

    /// <summary>Opens the input and gives its warnings. The start of a pipe is kept in memory, to be read again and again.</summary>
    public static RecordingSetup Read(IReadOnlyList<string> paths, RecordingOptions options, double l2DelayNs)
    {
        options = options.WithoutRepeats();
        IReadOnlyList<RecordedChannel> channels = FormatDetector.Read(paths, options);
        RecordedBand[] bands = BandChoice.Choose(channels, options);
        RecordingParts.WarnOfUnused(channels, bands, options);

        // One program may be writing both pipes, so they are read side by side.
        Dictionary<DataFile, Task<DataFile>> kept = bands.Where(band => band.Channel.Data.Length is null)
            .DistinctBy(band => band.Channel.Data).ToDictionary(band => band.Channel.Data, band => Task.Run(() => Keep(band)));
        channels = [.. channels.Select(channel =>
            kept.TryGetValue(channel.Data, out Task<DataFile>? copy) ? channel with { Data = copy.GetAwaiter().GetResult() } : channel)];
        return new RecordingSetup(paths, channels, options with { OnEvent = null }, l2DelayNs) { IsExcerpt = kept.Count > 0 };
    }

    /// <summary>Both bands, or a single one twice.</summary>
    public ISampleSource Open() => new PairedSource(Bands[0], Bands[^1], null);

    /// <summary>The first band twice, whatever is wrong with the other.</summary>
    public ISampleSource OpenFirst() => new PairedSource(Bands[0], Bands[0], null);

    /// <summary>Whether a band's carrier lies to one side of 0 Hz. Real samples hold both sides at once.</summary>
    public bool HasSide(int number) => Numbered(number) is { Channel.Unpacker.IsComplex: true } band && Math.Abs(band.IfHz) > ZeroIfHz;

    /// <summary>This setup, and then with a band's carrier on the other side of 0 Hz, where that is another place.</summary>
    public IEnumerable<RecordingSetup> EitherSide(int number) => HasSide(number) ? [this, Mirror(number)] : [this];

    /// <summary>This setup, and every other way in which a band could be upright.</summary>
    public IEnumerable<RecordingSetup> EitherWayUp(int number) =>
        HasSide(number) ? [this, Mirror(number), TurnOver(number), Negate(number)] : [this, Mirror(number)];

    /// <summary>A band mirrored about its carrier, which stays where it was found.</summary>
    public RecordingSetup TurnOver(int number) => HasSide(number) ? Mirror(number).Negate(number) : Mirror(number);

    /// <summary>This setup with each other second band, where no metadata says which it is.</summary>
    public IEnumerable<RecordingSetup> OtherBands() => BandPlan.All.Where(plan => plan != Plan && Bands is [_, { Channel.Tuning: null }])
        .Select(plan => this with { Options = Options with { SecondCarrierHz = plan.Second.Hz }, Rebanded = true })
        .Where(guess => guess.CanOpen());

    /// <summary>
    /// The bands exchanged: with the settings staying in their places, and, if that differs, with them following the samples.
    /// </summary>
    public IEnumerable<RecordingSetup> Swaps()
    {
        if (Bands is not [var l1, var l2])
        {
            return [];
        }

        int Number(RecordedBand band) => Channels.TakeWhile(channel => channel.Name != band.Channel.Name).Count() + 1;
        bool tuned = l1.Channel.Tuning is not null || l2.Channel.Tuning is not null;
        RecordingSetup swapped = !tuned && Options.Channels is null && Paths.Count == 2 && Channels.Count == 2
            ? this with { Paths = [Paths[1], Paths[0]], Channels = [Channels[1], Channels[0]], Swapped = true }
            : this with { Options = Options with { Channels = (Number(l2), Number(l1)) }, Swapped = true };
        RecordingSetup With(RecordedBand first, RecordedBand second) => swapped with
        {
            Options = swapped.Options with
            {
                SecondCarrierHz = Plan == BandPlan.All[0] ? Options.SecondCarrierHz : Plan.Second.Hz,
                If1Hz = tuned || first.IfHz != 0 ? first.IfHz : null,
                If2Hz = tuned || second.IfHz != 0 ? second.IfHz : null,
                Invert = (first.Inverted ? Samples.Bands.L1 : 0) | (second.Inverted ? Samples.Bands.L2 : 0),
            },
        };
        RecordingSetup[] guesses = l1.IfHz == l2.IfHz ? [With(l2, l1)] : [With(l1, l2), With(l2, l1)];
        return guesses.Where(guess => guess.CanOpen());
    }

    private static DataFile Keep(RecordedBand band)
    {
        RecordedChannel channel = band.Channel;
        double frames = LookSeconds * band.StoredRateHz / channel.Unpacker.FrameSamples;
        var bytes = new byte[(int)Math.Min(MostPipeBytes, channel.Runs[0].ByteOffset + (frames * channel.Unpacker.FrameBytes))];
        List<IDisposable> owned = [];
        int count = channel.Data.Open(owned).ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        owned.ForEach(item => item.Dispose());
        return new DataFile(channel.Data.Name, () => count, _ => new MemoryStream(bytes, 0, count));
    }

    private bool CanOpen()
    {
        try
        {
            Open().Dispose();
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private RecordedBand Numbered(int number) => Bands.Single(band => band.Number == number);

    private RecordingSetup Mirror(int number) =>
        this with { Options = Options with { Invert = Options.Invert ^ (Bands)number }, Mirrored = Mirrored ^ (Bands)number };

    private RecordingSetup Negate(int number) => this with
    {
        Options = number == 1 ? Options with { If1Hz = -Numbered(1).IfHz } : Options with { If2Hz = -Numbered(2).IfHz },
        Negated = Negated ^ (Bands)number,
    };
}
