using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>Makes one satellite's records into the samples of its series.</summary>
internal sealed class SampleMaker(SignalChoice choice, SampleSeries series)
{
    /// <summary>A receiver that miscounts code periods puts a range off by a multiple of this.</summary>
    private const double MillisecondMetres = 1e-3 * Signal.SpeedOfLight;

    /// <summary>Two codes that come this near to whole milliseconds apart are miscounted. Cables and the ionosphere make less.</summary>
    private const double MostRemainderMetres = 3000;

    private string[]? types;
    private int[] columns = [];

    /// <summary>The first code less its carrier in the previous sample. Most receivers start it near zero.</summary>
    private double codeLessCarrierMetres;

    public enum Field { Code1, Code2, Phase1, Phase2, Doppler1, Doppler2, Strength1 }

    public SignalChoice Choice => choice;

    /// <summary>Whether its two codes were ever whole milliseconds apart.</summary>
    public bool Miscounted { get; private set; }

    /// <summary>False if the record lacks a chosen code or carrier.</summary>
    public bool Add(SampleStore store, ObservationEpoch epoch, SatelliteRecord record)
    {
        if (types != record.Types)
        {
            types = record.Types;
            columns = Array.ConvertAll(choice.All, type => Array.IndexOf(types, type));
        }

        double Value(Field field) => columns[(int)field] is >= 0 and var column ? record.Values[column] : double.NaN;
        bool Marked(bool[] marks, Field field) => columns[(int)field] is >= 0 and var column && marks[column];
        bool Lacks(Field field, string? chosen) => chosen is not null && double.IsNaN(Value(field));

        bool lostLock = epoch.PowerFailed || Marked(record.LostLock, Field.Phase1) || Marked(record.LostLock, Field.Phase2);
        if (Lacks(Field.Code1, choice.Code1) || Lacks(Field.Code2, choice.Code2)
            || Lacks(Field.Phase1, choice.Phase1) || Lacks(Field.Phase2, choice.Phase2))
        {
            series.Postpone(lostLock);
            return false;
        }

        SignalPair pair = series.Link.Pair;
        var codes = InOneMillisecond(Value(Field.Code1), Value(Field.Code2), Value(Field.Phase1) * pair.First.WavelengthMetres);
        Sample sample = Sample.FromBands(
            pair, epoch.Time, codes, (Value(Field.Phase1), Value(Field.Phase2)), (Value(Field.Doppler1), Value(Field.Doppler2)));
        store.Add(series, sample with
        {
            LostLock = lostLock,
            FirstHalfCycle = Marked(record.HalfCycle, Field.Phase1),
            SecondHalfCycle = Marked(record.HalfCycle, Field.Phase2),
            Cn0DbHz = (float)Value(Field.Strength1),
        });
        return true;
    }

    /// <summary>Of two codes that are whole milliseconds apart, moves the one that has strayed from the carrier.</summary>
    private (double First, double Second) InOneMillisecond(double first, double second, double carrier)
    {
        double whole = MillisecondMetres * Math.Round((second - first) / MillisecondMetres);
        if (whole != 0 && Math.Abs(second - first - whole) < MostRemainderMetres)
        {
            Miscounted = true;
            double expected = carrier + codeLessCarrierMetres;
            if (Math.Abs(second - expected) < Math.Abs(first - expected))
            {
                first += whole;
            }
            else
            {
                second -= whole;
            }
        }

        codeLessCarrierMetres = first - carrier;
        return (first, second);
    }
}
