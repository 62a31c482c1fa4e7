using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace CodelessSdr.Cli.Logging;

/// <summary>Tells systemd how the logger is, by the datagrams of sd_notify(3). Outside systemd it does nothing.</summary>
internal sealed class ServiceManager : IDisposable
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    private readonly Socket? socket;
    private readonly UnixDomainSocketEndPoint? address;
    private readonly Stopwatch sinceAlive = new();
    private readonly Timer? telling;

    /// <param name="status">Makes the line for `systemctl status`. A timer sends it, so that it also tells of a hang.</param>
    public ServiceManager(Func<string> status)
    {
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is ['/' or '@', _, ..] path)
        {
            address = new UnixDomainSocketEndPoint(path[0] == '@' ? $"\0{path[1..]}" : path);
            socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
            telling = new Timer(_ => Send($"STATUS={status()}"), null, Period, Period);
        }
    }

    public void Ready() => Send("READY=1");

    /// <summary>Feeds the watchdog. Only the loop that does the work calls this, so that a hang anywhere in it starves the dog.</summary>
    public void Alive()
    {
        if (!sinceAlive.IsRunning || sinceAlive.Elapsed >= Period)
        {
            sinceAlive.Restart();
            Send("WATCHDOG=1");
        }
    }

    public void Dispose()
    {
        telling?.Dispose();
        Send("STOPPING=1");
        socket?.Dispose();
    }

    private void Send(string message)
    {
        try
        {
            socket?.SendTo(Encoding.UTF8.GetBytes(message), address!);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // A manager that is busy or restarting is no reason to stop measuring.
        }
    }
}
