using System.Globalization;

namespace CodelessSdr.Tests.Support;

/// <summary>A real station-day of the shared data, with its published reference values.</summary>
internal sealed record StationDay(
    string Folder, string ObservationFile, string NavigationFile, string ProductFile, string Pair, string Source)
{
    private static readonly StationDay[] All =
    [
        new("gras-2010-005", "gras0050.10o.gz", "DERIVED_from_sp3_0050.10n.gz", "igsg0050.10i.gz", "P1-P2", "igsg"),
        new("zimm-2015-235", "ZIMM2350.15O.gz", "DERIVED_from_sp3_2350.15n.gz", "corg2350.15i.gz", "C1-P2", "corg"),
        new("asc1-2003-103", "asc11030.03o.gz", "brdc1030.03n.gz", "codg1030.03i.gz", "P1-P2", "codg"),
        new("dgar-2024-010", "dgar0100.24o.gz", "brdc0100.24n.gz", "CAS0OPSRAP_20240100000_01D_01D_DCB.BIA.gz", "C1W-C2W", "CAS"),
        new(
            "bele-2024-010", "BELE00BRA_R_20240100000_01D_30S_MO.crx.gz", "BRDC00IGS_R_20240100000_01D_MN.rnx.gz",
            "CAS0OPSRAP_20240100000_01D_01D_DCB.BIA.gz", "C1C-C2W", "CAS"),
    ];

    public static IEnumerable<string> Ids => All.Select(day => day.Id);

    public string Id => Folder[..4].ToUpperInvariant();

    public string Observations => this[ObservationFile];

    public string Navigation => this[NavigationFile];

    public string Product => this[ProductFile];

    /// <summary>The published bias of the station itself.</summary>
    public double ReceiverNs => Published.Single(row => row["id"] == Id && (row["pair"] == Pair || Id == "ZIMM")).Number("dcb_ns");

    public Dictionary<string, double> SatellitesNs =>
        Published.Where(row => row["id"] != Id && row["pair"] == Pair).ToDictionary(row => row["id"], row => row.Number("dcb_ns"));

    private IEnumerable<CsvRow> Published =>
        CsvRow.Read(this["ref_published_dcb.csv"]).Where(row => row["source"].StartsWith(Source, StringComparison.Ordinal));

    public string this[string name] => Needs.Shared($"data/rinex/{Folder}/{name}");

    public static StationDay Of(string id) => All.Single(day => day.Id == id);

    public static string Oddity(string name) => Needs.Shared($"data/rinex/oddities/{name}");
}

/// <summary>A row of a CSV file without quoted cells.</summary>
internal sealed class CsvRow(string[] names, string[] cells)
{
    public string this[string name] => cells[Array.IndexOf(names, name)];

    public static List<CsvRow> Read(string path)
    {
        string[] names = File.ReadLines(path).First().Split(',');
        return [.. File.ReadLines(path).Skip(1).Select(line => new CsvRow(names, line.Split(',')))];
    }

    /// <summary>NaN for an empty cell.</summary>
    public double Number(string name) => this[name] is { Length: > 0 } cell ? double.Parse(cell, CultureInfo.InvariantCulture) : double.NaN;
}
