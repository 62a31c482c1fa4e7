using CodelessSdr.Input;
using static System.FormattableString;

namespace CodelessSdr.Samples.Streaming;

/// <summary>Decides which channels are L1 and L2: by the user's word, else by frequency, else by their order.</summary>
internal static class BandChoice
{
    /// <summary>Limits on the stored rate, wide of the 2 to 50 MS/s of real front ends.</summary>
    private const double LeastRateHz = 1e6, MostRateHz = 250e6;

    /// <summary>One band or two, L1 first.</summary>
    public static RecordedBand[] Choose(IReadOnlyList<RecordedChannel> channels, RecordingOptions options)
    {
        RecordedChannel?[] chosen = options.Channels is var (first, second)
            ? [Numbered(channels, first), Numbered(channels, second)]
            : Find(channels, options);

        // One stream can hold both carriers, but then at two places.
        if (chosen is [{ } l1, { } l2] && l1.Name == l2.Name && options.If1Hz == options.If2Hz)
        {
            throw new InputException(l1.Name, "it is given as both L1 and L2", "Give the other band's recording too.");
        }

        return [.. Enumerable.Range(1, 2).Where(n => chosen[n - 1] is not null).Select(n => Prepare(n, chosen[n - 1]!, options))];
    }

    /// <summary>The complaint that a band is missing, which lists what there is instead.</summary>
    public static InputException Missing(IReadOnlyList<RecordedChannel> channels, params int[] numbers)
    {
        string wanted = string.Join(" or ", numbers.Select(n => Invariant($"L{n} ({RecordedBand.CarrierHz(n) / 1e6} MHz)")));
        IEnumerable<string> found = channels.Take(16).Select(channel =>
            channel.Tuning is { } tuning ? Invariant($"{channel.Name} is tuned to {tuning.CenterHz / 1e6:0.######} MHz") : channel.Name);
        return channels is [{ Tuning: null } only]
            ? new InputException(
                only.Name,
                "this is one band, and TEC needs two",
                $"Give an L1 and an L2 recording, L1 first. If the bands are interleaved in it, pass {Setting.Channels} 1,2.")
            : new InputException(
                "the input",
                $"no band holds {wanted}: {string.Join("; ", found)}",
                $"Give an L1 and an L2 recording made at the same time. "
                + $"If the metadata is wrong, pass {Setting.Channels}, {Setting.If1Hz} and {Setting.If2Hz}.");
    }

    public static InputException Empty(DataFile data) =>
        new(data.Name, "it is empty, or is cut off before its first sample", "Record it or copy it again.");

    private static RecordedChannel Numbered(IReadOnlyList<RecordedChannel> channels, int number) =>
        number >= 1 && number <= channels.Count
            ? channels[number - 1]
            : throw new InputException($"{Setting.Channels}", $"there is no channel {number}", $"Count from 1 to {channels.Count}.");

    private static RecordedChannel?[] Find(IReadOnlyList<RecordedChannel> channels, RecordingOptions options)
    {
        RecordedChannel? Tuned(int number) => channels.Where(channel => channel.Tuning?.Holds(RecordedBand.CarrierHz(number)) == true)
            .MinBy(channel => Math.Round(Math.Abs(channel.Tuning!.CenterHz - RecordedBand.CarrierHz(number)) / 1e6));
        RecordedChannel?[] chosen = [Tuned(1), Tuned(2)];
        var untuned = new Queue<RecordedChannel>(channels.Where(channel => channel.Tuning is null));
        int open = chosen.Count(channel => channel is null);
        if (open > 0 && untuned.Count > open)
        {
            throw new InputException(
                "the input",
                $"it has {channels.Count} channels, and nothing says which are L1 and L2",
                $"Give just those two, or pass their numbers, as in {Setting.Channels} 1,3.");
        }

        bool onlyL2 = channels.Count == 1 && options is { If1Hz: null, If2Hz: not null };
        for (int n = onlyL2 ? 1 : 0; n < 2 && untuned.Count > 0; n++)
        {
            chosen[n] ??= untuned.Dequeue();
        }

        return chosen is [null, null] ? throw Missing(channels, 1, 2) : chosen;
    }

    private static RecordedBand Prepare(int number, RecordedChannel channel, RecordingOptions options)
    {
        double rateHz = options.RateHz ?? channel.RateHz
            ?? throw new InputException(
                channel.Name, "its sample rate is not known", $"Pass it in samples per second, as in {Setting.RateHz} 4e6.");
        if (!(rateHz >= LeastRateHz && rateHz <= MostRateHz))
        {
            throw new InputException(
                options.RateHz is null ? (Message)channel.Name : $"{Setting.RateHz}",
                Invariant($"{rateHz} samples per second is outside {LeastRateHz / 1e6} to {MostRateHz / 1e6} million"),
                $"Give the rate in samples per second, as in {Setting.RateHz} 4e6.");
        }

        if (channel.RateHz is { } stated && stated != rateHz)
        {
            options.RaiseWarning($"{channel.Name}: {Setting.RateHz} {rateHz} replaces the {stated} of its metadata.");
        }

        double? givenHz = number == 1 ? options.If1Hz : options.If2Hz;
        foreach (Message warning in channel.Warnings.Concat(givenHz is null && channel.TuningWarning is { } tuning ? [tuning] : []))
        {
            options.RaiseWarning(warning);
        }

        bool inverted = options.Invert.HasFlag(number == 1 ? Bands.L1 : Bands.L2);
        return new RecordedBand(
            number, Measure(channel with { RateHz = rateHz }, options), IfHz(number, channel, rateHz, givenHz), inverted);
    }

    private static double IfHz(int number, RecordedChannel channel, double rateHz, double? givenHz)
    {
        Setting option = RecordedBand.IfSetting(number);
        if (givenHz is null && channel.Tuning?.Holds(RecordedBand.CarrierHz(number)) == false)
        {
            throw Missing([channel], number);
        }

        double ifHz = givenHz ?? (RecordedBand.CarrierHz(number) - channel.Tuning?.LoHz) ?? 0;
        if (!(Math.Abs(ifHz) < 1e10) || (givenHz is not null && channel.Unpacker.IsComplex && Math.Abs(ifHz) > rateHz / 2))
        {
            throw new InputException(
                $"{option}",
                Invariant($"{ifHz} Hz lies outside the ±{rateHz / 2} Hz that {channel.Name} holds"),
                "Give the carrier's offset from the LO in Hz, not its radio frequency.");
        }

        return channel.Unpacker.IsComplex || Math.Abs(Math.IEEERemainder(ifHz, rateHz / 2)) > rateHz / 100
            ? ifHz
            : throw new InputException(
                channel.Name,
                Invariant($"its samples are real, and a carrier at {ifHz} Hz would lie on its own mirror image"),
                $"Pass the intermediate frequency in Hz, as in {option} 4.092e6.");
    }

    /// <summary>Cuts the runs down to the data that is really there.</summary>
    private static RecordedChannel Measure(RecordedChannel channel, RecordingOptions options)
    {
        DataFile data = channel.Data;
        if (data.Length is not { } length)
        {
            return data.Peek(0, 1).Length > 0 ? channel : throw Empty(data);
        }

        SampleRun last = channel.Runs[^1];
        SampleRun[] runs = [.. channel.Runs
            .Select(run => run with { Count = Math.Min(run.Count, channel.SamplesIn(length - run.ByteOffset)) })
            .Where(run => run.Count > 0)];
        bool whole = last.Count == RecordedChannel.Endless
            ? length >= last.ByteOffset && (length - last.ByteOffset) % channel.Unpacker.FrameBytes == 0
            : channel.SamplesIn(length - last.ByteOffset) >= last.Count;
        if (runs.Length > 0 && !whole)
        {
            options.RaiseWarning($"{data.Name} is cut off, or is not {channel.Format}. Its whole samples are used.");
        }

        return runs.Length > 0 ? channel with { Runs = runs } : throw Empty(data);
    }
}
