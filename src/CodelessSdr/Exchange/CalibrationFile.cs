using System.Text.Json;
using System.Text.Json.Nodes;
using CodelessSdr.Input;
using CodelessSdr.Receiver;

namespace CodelessSdr.Exchange;

/// <summary>A <see cref="Calibration"/> as a versioned JSON file.</summary>
public static class CalibrationFile
{
    private const string Format = "codeless-calibration";
    private const int Version = 1, LimitBytes = 64 * 1024;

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

        file["format_version"].Version(Version);
        return new Calibration
        {
            Name = path,
            RateHz = file["rate_hz"].Number(1, 1e10),
            L1OffsetHz = file["l1_offset_hz"].Number(-1e10, 1e10),
            L2OffsetHz = file["l2_offset_hz"].Number(-1e10, 1e10),
            Opening = file.Find("opening")?.Text(),
            DelayNs = file["delay_ns"].Number(-2e6, 2e6),
            DelaySigmaNs = Sigma(file["delay_sigma_ns"]),
            Phases = file["has_phases"].Boolean() && file["phases"] is JsonInput phases
                ? new PhaseOffsets(
                    phases["t1_ns"].Number(-1e3, 1e3), phases["t2_ns"].Number(-1e3, 1e3),
                    Sigma(phases["t1_sigma_ns"]), Sigma(phases["t2_sigma_ns"]), Sigma(phases["common_sigma_ns"]))
                : null,
        };

        static double Sigma(JsonInput value) => value.Number(0, 1e6);
    }

    /// <summary>Writes a calibration, replacing any file of that name at one go.</summary>
    public static void Write(string path, Calibration calibration)
    {
        var file = new JsonObject
        {
            ["format"] = Format,
            ["format_version"] = Version,
            ["rate_hz"] = calibration.RateHz,
            ["l1_offset_hz"] = calibration.L1OffsetHz,
            ["l2_offset_hz"] = calibration.L2OffsetHz,
            ["delay_ns"] = calibration.DelayNs,
            ["delay_sigma_ns"] = calibration.DelaySigmaNs,
            ["has_phases"] = calibration.Phases is not null,
            ["phases"] = calibration.Phases is not PhaseOffsets phases ? null : new JsonObject
            {
                ["t1_ns"] = phases.T1Ns,
                ["t2_ns"] = phases.T2Ns,
                ["t1_sigma_ns"] = phases.T1SigmaNs,
                ["t2_sigma_ns"] = phases.T2SigmaNs,
                ["common_sigma_ns"] = phases.CommonSigmaNs,
            },
        };
        if (calibration.Opening is { } opening)
        {
            file["opening"] = opening;
        }

        WholeFile.Write(path, file.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n");
    }
}
