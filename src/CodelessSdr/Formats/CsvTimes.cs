using System.Globalization;
using CodelessSdr.Gps;

namespace CodelessSdr.Formats;

/// <summary>
/// Reads the times of one file as pandas, R or a spreadsheet rewrote them. Whether 10/05/2024 is in May or in October is never guessed:
/// it follows from the days that the file is known to cover, or from an earlier row that could be read in only one way.
/// </summary>
internal sealed class CsvTimes
{
    /// <summary>A file may begin a little before the days that it is known to cover, and end a little after.</summary>
    private const double StraySeconds = 2 * 3600;

    /// <summary>A spreadsheet counts days. This one is in 1980, and the next in 2173.</summary>
    private const double LeastSerialDay = 29_226, MostSerialDay = 99_999;

    /// <summary>With fewer decimals than this, a count of days does not hold the second.</summary>
    private const int SerialDecimalsOfASecond = 5;

    private static readonly string[] Clocks =
        [" H:mm:ss.FFFFFFF", "'T'H:mm:ss.FFFFFFF", " h:mm:ss.FFFFFFF tt", " H:mm", "'T'H:mm", " h:mm tt", ""];

    private static readonly string[] Certain = Layouts(
        "yyyy-M-d", "yyyy'/'M'/'d", "yyyy.M.d", "d.M.yyyy", "d-MMM-yyyy", "d-MMM-yy", "d MMM yyyy", "d MMMM yyyy", "MMM d, yyyy",
        "MMMM d, yyyy");

    private static readonly string[] DayFirst = Layouts("d'/'M'/'yyyy", "d'/'M'/'yy", "d-M-yyyy", "d.M.yy");

    private static readonly string[] MonthFirst = Layouts("M'/'d'/'yyyy", "M'/'d'/'yy", "M-d-yyyy");

    private bool? isDayFirst;

    /// <summary>The layout that the last time had. Trying it first is a hundred times quicker than trying all.</summary>
    private string? usual;

    /// <summary>Gives the times that the file should lie between, if another file tells.</summary>
    public Func<(GpsTime First, GpsTime Last)?> Expected { get; init; } = () => null;

    /// <summary>Whether a time without its seconds will do. A spreadsheet drops them by default.</summary>
    public bool TakesWholeMinutes { get; init; }

    /// <summary>Some time came without its seconds.</summary>
    public bool LostSeconds { get; private set; }

    /// <summary>The time in a cell, or null with what the cell should have held.</summary>
    public GpsTime? Parse(ReadOnlySpan<char> cell, out string wanted)
    {
        wanted = "a time with its seconds, such as 2024-05-10T12:00:18.5";
        if (GpsTime.TryParse(cell, out GpsTime own))
        {
            return own;
        }

        string text = Tidy(cell);
        if (double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double days))
        {
            return FromSerial(text, days);
        }

        if (usual is not null && Read(text, usual) is { } quick)
        {
            return quick;
        }

        string? layout = Find(text, Certain) ?? Decide(text, ref wanted);
        if (layout is null)
        {
            return null;
        }

        bool hasSeconds = layout.Contains("ss", StringComparison.Ordinal);
        if (!hasSeconds && !TakesWholeMinutes)
        {
            return null;
        }

        // A bare date is how some programs write midnight.
        LostSeconds |= !hasSeconds && layout.Contains("mm", StringComparison.Ordinal);
        bool isSettled = isDayFirst is not null || Certain.Contains(layout);
        usual = isSettled ? layout : usual;
        return Read(text, layout);
    }

    private static string[] Layouts(params string[] dates) => [.. dates.SelectMany(_ => Clocks, (date, clock) => date + clock)];

    /// <summary>Takes off a zone that changes nothing, a decimal comma, and the nanoseconds that NumPy writes.</summary>
    private static string Tidy(ReadOnlySpan<char> cell)
    {
        foreach (string zone in (string[])["Z", "+00:00", " UTC"])
        {
            cell = cell.EndsWith(zone) ? cell[..^zone.Length] : cell;
        }

        int mark = cell.LastIndexOfAny(',', '.');
        if (mark < 0 || cell[(mark + 1)..].ContainsAnyExceptInRange('0', '9'))
        {
            return cell.ToString();
        }

        ReadOnlySpan<char> decimals = cell[(mark + 1)..];
        return $"{cell[..mark]}.{decimals[..Math.Min(decimals.Length, "FFFFFFF".Length)]}";
    }

    private static string? Find(string text, string[] layouts) => Array.Find(layouts, layout => Read(text, layout) is not null);

    private static GpsTime? Read(string text, string layout) =>
        DateTime.TryParseExact(text, layout, CultureInfo.InvariantCulture, DateTimeStyles.AllowInnerWhite, out DateTime calendar)
        && calendar.Year is >= GpsTime.FirstYear and <= GpsTime.LastYear
            ? GpsTime.FromCalendar(calendar)
            : null;

    /// <summary>A spreadsheet's count of days. Its starting day differs between programs, so another file must confirm it.</summary>
    private GpsTime? FromSerial(string text, double days)
    {
        if (days is < LeastSerialDay or > MostSerialDay)
        {
            return null;
        }

        int decimals = text.Contains('.') ? text.Length - 1 - text.IndexOf('.') : 0;
        var time = GpsTime.FromCalendar(DateTime.FromOADate(0).AddSeconds(Math.Round(days * TimeSpan.SecondsPerDay)));
        bool isExact = decimals >= SerialDecimalsOfASecond || time.Calendar.Second == 0;
        return isExact && IsExpected(time) ? time : null;
    }

    /// <summary>The layout of a date whose year comes last, if the order of its day and month can be known.</summary>
    private string? Decide(string text, ref string wanted)
    {
        string? dayFirst = isDayFirst == false ? null : Find(text, DayFirst);
        string? monthFirst = isDayFirst == true ? null : Find(text, MonthFirst);
        if (dayFirst is null || monthFirst is null)
        {
            isDayFirst ??= (dayFirst ?? monthFirst) is null ? null : dayFirst is not null;
            return dayFirst ?? monthFirst;
        }

        GpsTime byDay = Read(text, dayFirst)!.Value;
        GpsTime byMonth = Read(text, monthFirst)!.Value;
        if (byDay == byMonth)
        {
            return dayFirst;
        }

        if (IsExpected(byDay) == IsExpected(byMonth))
        {
            wanted = FormattableString.Invariant(
                $"a date with its year first: this may be {byDay.Calendar:d MMMM} or {byMonth.Calendar:d MMMM}");
            return null;
        }

        isDayFirst = IsExpected(byDay);
        return isDayFirst.Value ? dayFirst : monthFirst;
    }

    private bool IsExpected(GpsTime time) => Expected() is var (first, last) && time >= first - StraySeconds && time <= last + StraySeconds;
}
