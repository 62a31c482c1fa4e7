using CodelessSdr.Input;
using CodelessSdr.Signals;
using static System.FormattableString;

namespace CodelessSdr.Samples.Streaming;

/// <summary>Decides which channels are L1 and the second band: by the user's word, else by frequency, else by their order.</summary>
internal static class BandChoice
{
    /// <summary>Limits on the stored rate, wide of the 2 to 50 MS/s of real front ends.</summary>
    private const double LeastRateHz = 1e6, MostRateHz = 250e6;

    /// <summary>One band or two, L1 first.</summary>
    public static RecordedBand[] Choose(IReadOnlyList<RecordedChannel> channels, RecordingOptions options)
    {
        BandPlan[] plans = Plans(channels, options);
        BandPlan plan = plans[0];
        RecordedChannel?[] chosen = options.Channels is var (first, second)
            ? [Numbered(channels, first), Numbered(channels, second)]
            : Find(channels, options, plan);
        if (chosen is [null, null])
        {
            throw Missing(channels, [FrequencyBand.L1, .. plans.Select(other => other.Second)]);
        }

        // One stream can hold both carriers, but then at two places.
        if (chosen is [{ } l1, { } l2] && l1.Name == l2.Name && options.If1Hz == options.If2Hz)
        {
            throw new InputException(l1.Name, $"it is given as both L1 and {plan.Second}", "Give the other band's recording too.");
        }

        return [.. Enumerable.Range(1, 2).Where(n => chosen[n - 1] is not null).Select(n => Prepare(n, plan, chosen[n - 1]!, options))];
    }

    /// <summary>The complaint that only one band was found.</summary>
    public static InputException MissingPartner(RecordedBand found, IReadOnlyList<RecordedChannel> channels, RecordingOptions options) =>
        Missing(channels, found.Number == 1 ? [.. Plans(channels, options).Select(plan => plan.Second)] : [FrequencyBand.L1]);

    public static InputException Empty(DataFile data) =>
        new(data.Name, "it is empty, or is cut off before its first sample", "Record it or copy it again.");

    /// <summary>The plan that the user names, else those that a channel is tuned for, else all. The first of them is taken.</summary>
    private static BandPlan[] Plans(IReadOnlyList<RecordedChannel> channels, RecordingOptions options)
    {
        if (options.SecondCarrierHz is { } carrierHz)
        {
            return [SourceInfo.PlanAt(carrierHz, $"{Setting.SecondCarrierHz}")];
        }

        IReadOnlyList<RecordedChannel> offered = options.Channels is var (_, second) ? [Numbered(channels, second)] : channels;
        BandPlan[] held = [.. BandPlan.All.Where(plan => IsHeld(plan, offered))];
        return held.Length > 0 ? held : [.. BandPlan.All];
    }

    private static bool IsHeld(BandPlan plan, IEnumerable<RecordedChannel> channels) =>
        channels.Any(channel => channel.Tuning?.Holds(plan.Second.Hz) == true);

    /// <summary>The complaint that no channel holds any of some bands, which lists what there is instead.</summary>
    private static InputException Missing(IReadOnlyList<RecordedChannel> channels, FrequencyBand[] bands)
    {
        string wanted = string.Join(" or ", bands.Select(band => Invariant($"{band} ({band.Hz / 1e6} MHz)")));
        string seconds = string.Join(" or ", BandPlan.All.Select(plan => plan.Second));
        BandPlan? other = BandPlan.All.FirstOrDefault(plan => !bands.Contains(plan.Second) && IsHeld(plan, channels));
        Message remedy = other is null || bands.Contains(FrequencyBand.L1)
            ? (Message)$"Give recordings of L1 and of {seconds} made at the same time."
            : $"To use {other.Second}, set {Setting.SecondCarrierHz} to it.";
        IEnumerable<string> found = channels.Take(16).Select(channel =>
            channel.Tuning is { } tuning ? Invariant($"{channel.Name} is tuned to {tuning.CenterHz / 1e6:0.######} MHz") : channel.Name);
        return channels is [{ Tuning: null } only]
            ? new InputException(
                only.Name,
                "this is one band, and TEC needs two",
                $"Give recordings of L1 and of {seconds}, L1 first. If the bands are interleaved in it, pass {Setting.Channels} 1,2.")
            : new InputException(
                "the input",
                $"no band holds {wanted}: {string.Join("; ", found)}",
                $"{remedy} If the metadata is wrong, pass {Setting.Channels}, {Setting.If1Hz} and {Setting.If2Hz}.");
    }

    private static RecordedChannel Numbered(IReadOnlyList<RecordedChannel> channels, int number) =>
        number >= 1 && number <= channels.Count
            ? channels[number - 1]
            : throw new InputException($"{Setting.Channels}", $"there is no channel {number}", $"Count from 1 to {channels.Count}.");

    private static RecordedChannel?[] Find(IReadOnlyList<RecordedChannel> channels, RecordingOptions options, BandPlan plan)
    {
        RecordedChannel? Tuned(FrequencyBand band) => channels.Where(channel => channel.Tuning?.Holds(band.Hz) == true)
            .MinBy(channel => Math.Round(Math.Abs(channel.Tuning!.CenterHz - band.Hz) / 1e6));
        RecordedChannel?[] chosen = [Tuned(FrequencyBand.L1), Tuned(plan.Second)];
        var untuned = new Queue<RecordedChannel>(channels.Where(channel => channel.Tuning is null));
        int open = chosen.Count(channel => channel is null);
        if (open > 0 && untuned.Count > open)
        {
            throw new InputException(
                "the input",
                $"it has {channels.Count} channels, and nothing says which are L1 and {plan.Second}",
                $"Give just those two, or pass their numbers, as in {Setting.Channels} 1,3.");
        }

        bool onlySecond = channels.Count == 1 && options is { If1Hz: null, If2Hz: not null };
        for (int n = onlySecond ? 1 : 0; n < 2 && untuned.Count > 0; n++)
        {
            chosen[n] ??= untuned.Dequeue();
        }

        return chosen;
    }

    private static RecordedBand Prepare(int number, BandPlan plan, RecordedChannel channel, RecordingOptions options)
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
            number, plan, Measure(channel with { RateHz = rateHz }, options), IfHz(number, plan, channel, rateHz, givenHz), inverted);
    }

    private static double IfHz(int number, BandPlan plan, RecordedChannel channel, double rateHz, double? givenHz)
    {
        Setting option = RecordedBand.IfSetting(number);
        FrequencyBand band = RecordedBand.BandOf(number, plan);
        if (givenHz is null && channel.Tuning?.Holds(band.Hz) == false)
        {
            throw Missing([channel], [band]);
        }

        double ifHz = givenHz ?? (band.Hz - channel.Tuning?.LoHz) ?? 0;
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
