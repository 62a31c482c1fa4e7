using System.Runtime.CompilerServices;

namespace CodelessSdr.Signals;

/// <summary>
/// The L2C codes of IS-GPS-200 section 3.3.2.4. Chips of CM and CL alternate, CM first.
/// CM repeats every 20 ms and carries one symbol in each period. CL starts at each X1 epoch and carries none.
/// </summary>
internal static class L2cCode
{
    public const int ModerateLength = 10_230;
    public const int LongLength = 767_250;

    /// <summary>The rate of CM or CL alone. Together they have the C/A code's rate.</summary>
    public const double ChipHz = CaCode.ChipHz / 2;

    /// <summary>The feedback of the 27-stage modular register, in octal.</summary>
    private const string Polynomial = "445112474";

    /// <summary>Initial states in octal, in the order of <see cref="CaCode.Satellites"/> (tables 3-IIa and 6-II).</summary>
    private static readonly (string Moderate, string Long)[] InitialStates =
    [
        ("742417664", "624145772"), ("756014035", "506610362"), ("002747144", "220360016"), ("066265724", "710406104"),
        ("601403471", "001143345"), ("703232733", "053023326"), ("124510070", "652521276"), ("617316361", "206124777"),
        ("047541621", "015563374"), ("733031046", "561522076"), ("713512145", "023163525"), ("024437606", "117776450"),
        ("021264003", "606516355"), ("230655351", "003037343"), ("001314400", "046515565"), ("222021506", "671511621"),
        ("540264026", "605402220"), ("205521705", "002576207"), ("064022144", "525163451"), ("120161274", "266527765"),
        ("044023533", "006760703"), ("724744327", "501474556"), ("045743577", "743747443"), ("741201660", "615534726"),
        ("700274134", "763621420"), ("010247261", "720727474"), ("713433445", "700521043"), ("737324162", "222567263"),
        ("311627434", "132765304"), ("710452007", "746332245"), ("722462133", "102300466"), ("050172213", "255231716"),

        ("204244652", "235525312"), ("202133131", "507056307"), ("714351204", "221720061"), ("657127260", "520470122"),
        ("130567507", "603764120"), ("670517677", "145604016"), ("607275514", "051237167"), ("045413633", "033326347"),
        ("212645405", "534627074"), ("613700455", "645230164"),
    ];

    public static SpreadingCode Moderate { get; } =
        new(ModerateLength, satellite => Generate(InitialStates[CaCode.IndexOf(satellite)].Moderate, ModerateLength));

    public static SpreadingCode Long { get; } =
        new(LongLength, satellite => Generate(InitialStates[CaCode.IndexOf(satellite)].Long, LongLength));

    public static OpenSignal Description { get; } =
        new("L2C", "C2L", FrequencyBand.L2, ChipHz, Modulation.TimeMultiplexed, new Component(Moderate), new Component(Long));

    public static OpenPair Pair { get; } = new(CaCode.Description, Description, CaCode.Satellites);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Generate(string initialState, int length)
    {
        var chips = new byte[length];
        int polynomial = Convert.ToInt32(Polynomial, 8);
        int state = Convert.ToInt32(initialState, 8);
        for (int i = 0; i < length; i++)
        {
            chips[i] = (byte)(state & 1);
            state = state >> 1 ^ -(state & 1) & polynomial;
        }

        return chips;
    }
}
