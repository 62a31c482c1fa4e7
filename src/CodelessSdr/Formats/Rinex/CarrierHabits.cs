using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>
/// Where one file's carriers depart from RINEX, as its own codes show: in their sign, or in BeiDou's band numbers.
/// A first reading gathers the votes, and a later one mends the records.
/// </summary>
internal sealed class CarrierHabits
{
    /// <summary>A carrier is held against the code once that has moved this far. B1I and B1C then differ by 3 m.</summary>
    private const double LeastMoveMetres = 300;

    /// <summary>A carrier that misses the code's move by more than this share has slipped, and has no vote.</summary>
    private const double MostMissShare = 0.2;

    /// <summary>A satellite whose own votes lead by fewer than this follows its system.</summary>
    private const int LeastLead = 3;

    private readonly Dictionary<(SatelliteId Satellite, string Type), Votes> votes = [];
    private readonly Dictionary<SatelliteId, Watch> watches = [];
    private readonly Dictionary<(SatelliteId, string[]), (string[] Names, int[] Signs)> mends = [];

    /// <summary>Whether the file has to be read again, through <see cref="Mend"/>.</summary>
    public bool Any => votes.Any(each => (each.Value.OppositeSign > 0 && HasOppositeSign(each.Key)) || IsOnOtherBand(each.Key));

    public void Observe(GpsTime time, SatelliteRecord record)
    {
        if (!watches.TryGetValue(record.Satellite, out Watch? watch) || watch.Types != record.Types)
        {
            Votes For(string type) => votes.GetValueOrDefault((record.Satellite, type)) ?? (votes[(record.Satellite, type)] = new Votes());
            watches[record.Satellite] = watch = new Watch(record.Types, Array.ConvertAll(record.Types, For));
        }

        double code = record.FirstCodeMetres;
        double moved = code - watch.CodeMetres;
        if (double.IsNaN(code) || Math.Abs(moved) < LeastMoveMetres)
        {
            return;
        }

        for (int i = 0; i < record.Values.Length; i++)
        {
            if (record.Types[i] is [('L' or 'D') and var kind, var band, _])
            {
                double now = record.Values[i], then = watch.Values[i];
                double cycles = kind == 'L' ? now - then : -(now + then) / 2 * (time - watch.Time);
                Vote(watch.Votes[i], record.Satellite.System, band, cycles * Signal.SpeedOfLight / moved);
            }
        }

        watch.Time = time;
        watch.CodeMetres = code;
        record.Values.CopyTo(watch.Values, 0);
    }

    /// <summary>The record as RINEX would have it.</summary>
    public SatelliteRecord Mend(SatelliteRecord record)
    {
        if (!mends.TryGetValue((record.Satellite, record.Types), out (string[] Names, int[] Signs) mend))
        {
            mend.Names = Array.ConvertAll(record.Types, type => TrueName(record.Satellite, type));
            mend.Signs = Array.ConvertAll(record.Types, type => HasOppositeSign((record.Satellite, type)) ? -1 : 1);
            mends[(record.Satellite, record.Types)] = mend;
        }

        for (int i = 0; i < record.Values.Length; i++)
        {
            record.Values[i] *= mend.Signs[i];
        }

        return record with { Types = mend.Names };
    }

    public IEnumerable<InputWarning> Warnings(string path)
    {
        // Some reference stations give Doppler shifts with the other sign, and no TEC depends on those.
        if (Listed(key => key.Type is ['L', ..] && HasOppositeSign(key)) is [_, ..] turned)
        {
            yield return new InputWarning($"{path}: by the codes, the sign of {turned} is opposite to that of RINEX. It is turned round.");
        }

        if (Listed(IsOnOtherBand) is [_, ..] misnamed)
        {
            yield return new InputWarning($"{path}: B1I and B1C are mistaken for each other in {misnamed}. The true band is used.");
        }
    }

    private static char OtherB1(char band) => band == '1' ? '2' : '1';

    /// <summary>Votes with the frequency, signed, at which a carrier would have moved just as far as the code did.</summary>
    private static void Vote(Votes votes, GnssSystem system, char band, double hz)
    {
        double Miss(char assumed) => Math.Abs(Math.Abs(hz) / Carriers.Hz(system, assumed) - 1);
        if (Miss(band) < MostMissShare)
        {
            votes.OppositeSign -= Math.Sign(hz);
            votes.OtherBand += system == GnssSystem.BeiDou && band is '1' or '2' && Miss(OtherB1(band)) < Miss(band) ? 1 : -1;
        }
    }

    private bool HasOppositeSign((SatelliteId Satellite, string Type) key)
    {
        long own = votes.GetValueOrDefault(key)?.OppositeSign ?? 0;
        return (Math.Abs(own) >= LeastLead ? own : OfSystem(key).Sum(cast => cast.OppositeSign)) >= LeastLead;
    }

    /// <summary>Only the mode X is common to B1I and B1C, and a band's name is that of the whole system.</summary>
    private bool IsOnOtherBand((SatelliteId Satellite, string Type) key) =>
        key.Type is "L1X" or "L2X" && OfSystem(key).Sum(cast => cast.OtherBand) >= LeastLead;

    private IEnumerable<Votes> OfSystem((SatelliteId Satellite, string Type) key) =>
        votes.Where(each => each.Key.Type == key.Type && each.Key.Satellite.System == key.Satellite.System).Select(each => each.Value);

    private string TrueName(SatelliteId satellite, string type) =>
        type is [var kind, var band, 'X'] && IsOnOtherBand((satellite, $"L{band}X")) ? $"{kind}{OtherB1(band)}X" : type;

    private string Listed(Func<(SatelliteId Satellite, string Type), bool> habit) => string.Join(
        ", ", votes.Keys.Where(habit).Select(key => $"{Carriers.Name(key.Satellite.System)} {key.Type}").Distinct());

    /// <summary>For each habit, the votes in favour less those against.</summary>
    private sealed class Votes
    {
        public long OppositeSign { get; set; }

        public long OtherBand { get; set; }
    }

    /// <summary>A satellite's votes by column, and the record that its next ones are held against.</summary>
    private sealed record Watch(string[] Types, Votes[] Votes)
    {
        public double[] Values { get; } = new double[Types.Length];

        public GpsTime Time { get; set; }

        public double CodeMetres { get; set; } = double.NaN;
    }
}
