using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Ionex;

/// <summary>Collects the biases in an IONEX header, line by line.</summary>
internal sealed class IonexBiases(LineReader lines)
{
    /// <summary>The format's own pair, for a block whose title names none.</summary>
    private const string UsualPair = "P1-P2";

    private readonly List<PublishedBias> biases = [];
    private readonly SkippedFaults faults = new(lines);
    private string blockPair = UsualPair;
    private (string Line, string Pair)? reference;

    public void Take()
    {
        ReadOnlySpan<char> line = lines.Line;
        bool station = line.HasLabel("STATION / BIAS / RMS");
        if (line.HasLabel("START OF AUX DATA"))
        {
            blockPair = BiasLines.PairIn(line.At(0, 60)) ?? UsualPair;
        }
        else if (line.StartsWith("Reference observables for") && BiasLines.PairIn(line.At(0, 60)) is { } pair)
        {
            // CODE says which codes it took from a station, just before that station's line.
            reference = (line.ToString(), pair);
        }
        else if ((station || line.HasLabel("PRN / BIAS / RMS")) && (line[3] == ' ' ? GnssSystem.Gps : (GnssSystem)line[3]) is var system
            && Enum.IsDefined(system))
        {
            try
            {
                // Centres place the numbers differently, but always last.
                string[] words = Columns.Words(line[6..60]);
                bool stated = station && words.Length > 0 && reference?.Line.Contains(words[0], StringComparison.Ordinal) == true;
                var satellite = new SatelliteId(system, lines.Integer(line.At(4, 2)));
                biases.Add(BiasLines.Differential(
                    lines, satellite, station ? words : words[^Math.Min(2, words.Length)..], stated ? reference!.Value.Pair : blockPair));
            }
            catch (InputException fault) when (faults.Note(fault))
            {
            }

            reference = null;
        }
    }

    public List<PublishedBias> Finish(Action<ReceiverEvent> warn)
    {
        faults.Report(anyRead: true, "Such biases are left out.", warn);
        return BiasLines.WithoutPlaceholders(biases);
    }
}
