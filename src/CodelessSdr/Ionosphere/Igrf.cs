namespace CodelessSdr.Ionosphere;

/// <summary>
/// Gauss coefficients of the 14th International Geomagnetic Reference Field, by IAGA Working Group V-MOD
/// (doi:10.5281/zenodo.14012303). They are Schmidt semi-normalised and rounded to nT. Those for 2030 are its forecast.
/// </summary>
internal static class Igrf
{
    /// <summary>The higher degrees add under 2% to the field at pierce points.</summary>
    public const int Degree = 7;

    public const double RadiusMetres = 6_371_200;

    private const int FirstYear = 1980, YearsPerEpoch = 10, Epochs = 6;

    /// <summary>The last trend is followed for ten years past the forecast, and the field is held from then on.</summary>
    private const int LastYear = 2040;

    /// <summary>A row for each degree and order: g for 1980, 1990 ... 2030, then h for the same years.</summary>
    private static ReadOnlySpan<short> Table =>
    [
        -29992, -29775, -29619, -29497, -29403, -29287, 0, 0, 0, 0, 0, 0,
        -1956, -1848, -1728, -1586, -1451, -1360, 5604, 5406, 5186, 4944, 4653, 4438,

        -1997, -2131, -2268, -2396, -2500, -2612, 0, 0, 0, 0, 0, 0,
        3027, 3059, 3068, 3026, 2982, 2924, -2129, -2279, -2482, -2709, -2992, -3270,
        1663, 1686, 1671, 1668, 1677, 1607, -200, -373, -458, -576, -735, -870,

        1281, 1314, 1340, 1340, 1363, 1353, 0, 0, 0, 0, 0, 0,
        -2180, -2239, -2288, -2327, -2381, -2426, -336, -284, -228, -160, -82, -38,
        1251, 1248, 1252, 1232, 1236, 1246, 271, 293, 293, 252, 242, 237,
        833, 802, 715, 634, 526, 375, -252, -352, -491, -537, -543, -569,

        938, 939, 932, 913, 903, 886, 0, 0, 0, 0, 0, 0,
        782, 780, 787, 809, 809, 788, 212, 247, 273, 286, 282, 272,
        398, 325, 250, 167, 86, 27, -257, -240, -232, -211, -159, -114,
        -419, -423, -403, -357, -309, -254, 53, 84, 120, 164, 200, 220,
        199, 141, 111, 89, 47, -22, -297, -299, -304, -310, -350, -396,

        -218, -214, -219, -231, -234, -230, 0, 0, 0, 0, 0, 0,
        357, 353, 351, 357, 363, 376, 46, 46, 44, 45, 48, 43,
        261, 245, 222, 200, 188, 187, 150, 154, 172, 189, 208, 231,
        -74, -109, -130, -141, -141, -135, -151, -153, -133, -118, -121, -120,
        -162, -165, -169, -163, -151, -130, -78, -69, -39, 0, 32, 51,
        -48, -36, -13, -8, 14, 26, 92, 97, 106, 101, 99, 116,

        48, 61, 72, 73, 66, 63, 0, 0, 0, 0, 0, 0,
        66, 65, 68, 69, 66, 62, -15, -16, -17, -21, -19, -17,
        42, 59, 74, 76, 73, 81, 93, 82, 64, 44, 25, 9,
        -192, -178, -161, -141, -122, -110, 71, 69, 65, 62, 53, 47,
        4, 3, -6, -23, -36, -45, -43, -52, -61, -66, -64, -56,
        14, 18, 17, 13, 14, 17, -2, 1, 1, 3, 9, 14,
        -108, -96, -90, -78, -65, -56, 17, 24, 44, 55, 68, 77,

        72, 77, 79, 80, 81, 79, 0, 0, 0, 0, 0, 0,
        -59, -64, -74, -75, -77, -77, -82, -80, -65, -58, -52, -46,
        2, 2, 0, -5, -8, -9, -27, -26, -24, -21, -17, -12,
        21, 26, 33, 45, 56, 62, -5, 0, 6, 7, 2, -5,
        -12, -1, 9, 14, 16, 15, 16, 21, 24, 25, 24, 24,
        1, 5, 7, 10, 6, -2, 18, 17, 15, 7, -2, -12,
        11, 9, 7, 2, -7, -15, -23, -23, -25, -28, -27, -23,
        -2, 0, -1, 5, 10, 19, -10, -4, -6, -3, -2, -4,
    ];

    /// <summary>The coefficients of degree n and order m in nT, linear between the epochs.</summary>
    public static (double G, double H) Coefficients(int n, int m, double year)
    {
        double epochs = (Math.Clamp(year, FirstYear, LastYear) - FirstYear) / YearsPerEpoch;
        int before = Math.Min((int)epochs, Epochs - 2), g = (n * (n + 1) / 2 - 1 + m) * 2 * Epochs + before, h = g + Epochs;
        return (double.Lerp(Table[g], Table[g + 1], epochs - before), double.Lerp(Table[h], Table[h + 1], epochs - before));
    }
}
