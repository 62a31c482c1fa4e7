using CodelessSdr.Exchange;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tests.Cli.Logging;

namespace CodelessSdr.Tests.Receiver;

public class CalibrationStateTests
{
    /// <summary>One sample at 4 MS/s.</summary>
    private const double SampleTecu = 713.3;

    private static readonly SourceInfo OneRadio = new("radio", 4e6, 0, 0);

    /// <summary>Made by the first release, on a simulated front end with 20 ns of delay.</summary>
    private static Calibration Released => CalibrationFile.Read(Path.Combine(LogContinuationTests.Released, "calibration.json"));

    [TestCase(null, null, true)]
    [TestCase(null, "today", false)]
    [TestCase("yesterday", "today", false)]
    [TestCase("today", "today", true)]
    public void A_stored_calibration_is_applied_only_in_the_opening_that_it_was_made_in(string? made, string? now, bool applied)
    {
        using var scratch = new Scratch();
        CalibrationFile.Write(scratch["c.json"], Released with { Opening = made });
        var state = new CalibrationState(
            new ReceiverOptions { Calibration = CalibrationFile.Read(scratch["c.json"]) }, OneRadio with { Opening = now });
        Assert.That((state.Applied is not null, state.Unaligned), Is.EqualTo((applied, !applied)));
        Assert.That(state.SkewNs, Is.EqualTo(applied ? 20 : 0).Within(0.2));
    }

    [TestCase(SampleTecu, true, true)]
    [TestCase(SampleTecu, false, false)]
    [TestCase(1, true, false)]
    public void An_inferred_slip_stays_flagged_only_if_it_is_real_and_voids_a_calibration(double stepTecu, bool calibrated, bool flagged)
    {
        var events = new List<ReceiverEvent>();
        var state =
            new CalibrationState(new ReceiverOptions { Calibration = calibrated ? Released : null, OnEvent = events.Add }, OneRadio);
        state.CloseEpoch(99, [Level(99, 0)]);
        state.NoteDelayStep(100);
        state.Retire(Level(99, 0));
        Assert.That((state.Alignment, state.Unaligned, state.Applied), Is.EqualTo((2, true, (Calibration?)null)));

        for (int seconds = 101; seconds < 1100; seconds++)
        {
            state.CloseEpoch(seconds, [Level(seconds, stepTecu)]);
        }

        Assert.That((state.Unaligned, state.Applied is not null), Is.EqualTo((flagged, calibrated && !flagged)));
        Assert.That(events.OfType<AlignmentLost>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void Each_slip_between_arcs_begins_an_alignment()
    {
        var state = new CalibrationState(new ReceiverOptions(), OneRadio);
        var numbers = new List<int>();
        for (int slips = 0; slips < 3; slips++)
        {
            for (int seconds = 100 * slips; seconds < 100 * slips + 98; seconds++)
            {
                state.CloseEpoch(seconds, [Level(seconds, slips * SampleTecu)]);
                numbers.Add(state.Alignment - slips);
            }

            state.Retire(Level(100 * slips + 97, slips * SampleTecu));
        }

        Assert.That(numbers, Is.All.EqualTo(1));
    }

    [TestCase(1, 1, true)]
    [TestCase(2, 1, false)]
    [TestCase(2, 2, true)]
    [TestCase(12, 3, false)]
    [TestCase(12, 4, true)]
    public void Steps_are_a_slip_only_on_a_third_of_the_tracks(int tracks, int stepped, bool slip)
    {
        var state = new CalibrationState(new ReceiverOptions(), OneRadio);
        for (int n = 0; n < stepped; n++)
        {
            state.CloseEpoch(100 + n, [.. Enumerable.Repeat(Level(100 + n, 0), tracks - n)]);
            state.NoteDelayStep(101 + n);
        }

        Assert.That(state.Alignment, Is.EqualTo(slip ? 2 : 1));
    }

    [Test]
    public void The_mirrored_flag_goes_when_its_evidence_does()
    {
        var state = new CalibrationState(new ReceiverOptions(), OneRadio);
        state.NoteMirrored(10, "a warming clock");
        state.CloseEpoch(11, []);
        Assert.That(state.Mirrored);
        state.CloseEpoch(131, []);
        Assert.That(state.Mirrored, Is.False);
    }

    private static ArcLevel Level(double seconds, double tecu) => new(seconds, SatelliteId.Gps(7), SignalPair.P1P2, 1000, 40 + tecu, 0.25);
}
