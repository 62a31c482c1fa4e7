namespace CodelessSdr.Tracking.Loops;

/// <summary>A technique's state for each C/A lock, which lasts as long as the lock does.</summary>
internal sealed class LockTable<T>(Func<MasterMeasurement, T> begin)
{
    private Dictionary<int, T> states = [], spare = [];

    public T? this[int lockNumber] => states.GetValueOrDefault(lockNumber);

    /// <summary>The locks of a frame with their states, strongest first. Locks that are not among them are forgotten.</summary>
    public List<(MasterMeasurement Ca, T State)> Follow(IEnumerable<MasterMeasurement> measurements)
    {
        List<(MasterMeasurement Ca, T State)> held = [];
        spare.Clear();
        foreach (MasterMeasurement ca in measurements)
        {
            held.Add((ca, spare[ca.Lock] = states.TryGetValue(ca.Lock, out T? state) ? state : begin(ca)));
        }

        (states, spare) = (spare, states);
        held.Sort((a, b) => b.Ca.Cn0Hz.CompareTo(a.Ca.Cn0Hz));
        return held;
    }
}
