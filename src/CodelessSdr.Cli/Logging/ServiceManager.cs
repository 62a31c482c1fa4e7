using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace CodelessSdr.Cli.Logging;

/// <summary>Tells systemd how the logger is, by the datagrams of sd_notify(3). Outside systemd it does nothing.</summary>
internal sealed class ServiceManager : IDisposable
{
    private readonly Socket? socket;
    private readonly UnixDomainSocketEndPoint? address;
    private readonly Stopwatch sinceAlive = new();

    public ServiceManager()
    {
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is ['/' or '@', _, ..] path)
        {
            address = new UnixDomainSocketEndPoint(path[0] == '@' ? $"\0{path[1..]}" : path);
            socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
        }
    }

    public void Ready() => Send("READY=1");

    /// <summary>Feeds the watchdog. Only the loop that does the work calls this, so that a hang anywhere in it starves the dog.</summary>
    public void Alive(string status)
    {
        if (!sinceAlive.IsRunning || sinceAlive.Elapsed.TotalSeconds >= 1)
        {
            sinceAlive.Restart();
            Send($"WATCHDOG=1\nSTATUS={status.ReplaceLineEndings(" ")}");
        }
    }

    public void Dispose()
    {
        Send("STOPPING=1");
        socket?.Dispose();
    }

    private void Send(string message)
    {
        try
        {
            socket?.SendTo(Encoding.UTF8.GetBytes(message), address!);
        }
        catch (SocketException)
        {
            // A manager that is busy or restarting is no reason to stop measuring.
        }
    }
}
