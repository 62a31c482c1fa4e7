using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Exchange;

/// <summary>A <see cref="Calibration"/> as a versioned JSON file.</summary>
public static class CalibrationFile
{
    private const string Format = "codeless-calibration";
    private const int Version = 2;
    private const int LimitBytes = 64 * 1024;
    private const string UtcLayout = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'";

    /// <summary>Twice the largest skew that the receiver takes.</summary>
    private const double MostDelayNs = 2e6;

    private static readonly Dictionary<string, Technique> Techniques = new(StringComparer.OrdinalIgnoreCase)
    {
        ["codeless"] = Technique.Codeless,
        ["semi-codeless"] = Technique.SemiCodeless,
        ["open"] = Technique.OpenCodes,
    };

    /// <summary>Reads a calibration.</summary>
    /// <exception cref="InputException">The file is missing, damaged, not a calibration or from a newer release.</exception>
    public static Calibration Read(string path)
    {
        JsonInput file = JsonInput.Read(path, LimitBytes);
        if (!string.Equals(file.Find("format")?.Text(), Format, StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                path, $"it is not a calibration (its \"format\" is not \"{Format}\")", "Give a file that `codeless calibrate` wrote.");
        }

        bool first = file["format_version"].Version(Version) == 1;
        return new Calibration
        {
            Name = path,
            Utc = file.Find("utc") is { } utc ? ReadUtc(utc) : null,
            Source = file.Find("source")?.Text(),
            RateHz = file["rate_hz"].Number(1, 1e10),
            L1OffsetHz = file["l1_offset_hz"].Number(-1e10, 1e10),
            L2OffsetHz = file["l2_offset_hz"].Number(-1e10, 1e10),
            SecondCarrierHz = first ? Signal.L2Hz : file["second_carrier_hz"].Number(1, 1e10),
            Opening = file.Find("opening")?.Text(),
            Observable = file.Find("observable") is { } observable ? ReadObservable(observable) : null,
            DelayNs = file["delay_ns"].Number(-MostDelayNs, MostDelayNs),
            DelaySigmaNs = Sigma(file["delay_sigma_ns"]),
            Phases = file["has_phases"].Boolean() ? ReadPhases(file["phases"]) : null,
            Others = new(first ? [] : [.. file["others"].Items().Select(ReadOther)]),
        };
    }

    /// <summary>Writes a calibration, replacing any file of that name at one go.</summary>
    public static void Write(string path, Calibration calibration)
    {
        var file = new JsonObject
        {
            ["format"] = Format,
            ["format_version"] = Version,
            ["utc"] = calibration.Utc?.ToString(UtcLayout, CultureInfo.InvariantCulture),
            ["source"] = calibration.Source,
            ["rate_hz"] = calibration.RateHz,
            ["l1_offset_hz"] = calibration.L1OffsetHz,
            ["l2_offset_hz"] = calibration.L2OffsetHz,
            ["second_carrier_hz"] = calibration.SecondCarrierHz,
            ["observable"] = ToJson(calibration.Observable),
            ["delay_ns"] = calibration.DelayNs,
            ["delay_sigma_ns"] = calibration.DelaySigmaNs,
            ["has_phases"] = calibration.Phases is not null,
            ["phases"] = ToJson(calibration.Phases),
            ["others"] = new JsonArray([.. calibration.Others.All.Select(other => new JsonObject
            {
                ["observable"] = ToJson(other.Observable),
                ["offset_ns"] = other.OffsetNs,
                ["delay_sigma_ns"] = other.SigmaNs,
                ["phases"] = ToJson(calibration.Phases is null ? null : other.Phases),
            })]),
        };
        if (calibration.Opening is { } opening)
        {
            file["opening"] = opening;
        }

        WholeFile.Write(path, file.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n");
    }

    private static double Sigma(JsonInput value) => value.Number(0, 1e6);

    private static DateTime ReadUtc(JsonInput value) =>
        DateTimeOffset.TryParse(value.Text(), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? time.UtcDateTime
            : throw value.Error("is no date", "Write it as in 2024-05-10T12:00:00Z.");

    private static Observable ReadObservable(JsonInput value)
    {
        if (!Techniques.TryGetValue(value["technique"].Text().Trim(), out Technique technique))
        {
            throw value["technique"].Error("is no technique", $"Give one of {string.Join(", ", Techniques.Keys)}.");
        }

        GnssSystem system = value["system"].Text().Trim().ToUpperInvariant() is [var letter] && Enum.IsDefined((GnssSystem)letter)
            ? (GnssSystem)letter
            : throw value["system"].Error("is no satellite system", "Give its letter in RINEX, such as G.");
        return new Observable(technique, system, value["pair"].Text().Trim().ToUpperInvariant());
    }

    private static PhaseOffsets ReadPhases(JsonInput phases) => new(
        phases["t1_ns"].Number(-1e3, 1e3),
        phases["t2_ns"].Number(-1e3, 1e3),
        Sigma(phases["t1_sigma_ns"]),
        Sigma(phases["t2_sigma_ns"]),
        Sigma(phases["common_sigma_ns"]));

    private static OtherDelay ReadOther(JsonInput other) => new(
        ReadObservable(other["observable"]),
        other["offset_ns"].Number(-MostDelayNs, MostDelayNs),
        Sigma(other["delay_sigma_ns"]),
        other.Find("phases") is { } phases ? ReadPhases(phases) : null);

    private static JsonObject? ToJson(Observable? observable) => observable is null ? null : new JsonObject
    {
        ["technique"] = Techniques.First(named => named.Value == observable.Technique).Key,
        ["system"] = $"{(char)observable.System}",
        ["pair"] = observable.Pair,
    };

    private static JsonObject? ToJson(PhaseOffsets? phases) => phases is null ? null : new JsonObject
    {
        ["t1_ns"] = phases.T1Ns,
        ["t2_ns"] = phases.T2Ns,
        ["t1_sigma_ns"] = phases.T1SigmaNs,
        ["t2_sigma_ns"] = phases.T2SigmaNs,
        ["common_sigma_ns"] = phases.CommonSigmaNs,
    };
}
