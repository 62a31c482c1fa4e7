namespace CodelessSdr.Receiver;

/// <summary>A sample source that needs to know what the receiver makes of its samples. The receiver shows it every epoch.</summary>
internal interface IEpochObserver
{
    /// <summary>Called on the thread that enumerates the epochs, while another may be reading samples.</summary>
    void Observe(Epoch epoch);
}
