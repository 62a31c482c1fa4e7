using System.Net;
using System.Net.Sockets;
using System.Text;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Logging;

/// <summary>
/// Answers GET and HEAD for a few fixed paths, and reads nothing else from a request. Kestrel would need the ASP.NET runtime, and
/// HttpListener ties the address that it binds to the host name in the request.
/// </summary>
internal sealed class StatusServer : IDisposable
{
    /// <summary>Several times what a browser sends.</summary>
    private const int LongestRequestBytes = 16_384;

    /// <summary>Beyond these the oldest is dropped, so that idle clients use up no file handles and keep nobody out.</summary>
    private const int MostClients = 32;

    private static readonly TimeSpan ClientTimeout = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(2);

    private readonly TcpListener listener;
    private readonly IReadOnlyDictionary<string, Page> pages;
    private readonly Action<ReceiverEvent> raise;
    private readonly CancellationTokenSource closing = new();
    private readonly Lock opening = new();
    private readonly Lock making = new();
    private readonly List<Socket> clients = [];

    /// <summary>Starts to serve. An address that cannot be had yet, as happens at boot, is warned of and tried until it can.</summary>
    public StatusServer(IPEndPoint address, IReadOnlyDictionary<string, Page> pages, Action<ReceiverEvent> raise)
    {
        this.pages = pages;
        this.raise = raise;
        Address = address;
        listener = new TcpListener(address);
        SocketException? refusal = TryListen();
        if (refusal is not null)
        {
            raise(new StatusPortBusy(address.ToString(), refusal.Message));
        }

        _ = AcceptAsync(listening: refusal is null, closing.Token);
    }

    /// <summary>Where it listens, with the port that the system chose if 0 was asked for.</summary>
    public IPEndPoint Address { get; private set; }

    public void Dispose()
    {
        lock (opening)
        {
            closing.Cancel();
            listener.Dispose();
        }

        closing.Dispose();
    }

    /// <summary>Gives the error, if the address cannot be had.</summary>
    private SocketException? TryListen()
    {
        try
        {
            listener.Start();
            Address = (IPEndPoint)listener.LocalEndpoint;
            return null;
        }
        catch (SocketException error)
        {
            return error;
        }
    }

    private async Task AcceptAsync(bool listening, CancellationToken closed)
    {
        while (!listening && !closed.IsCancellationRequested)
        {
            await Task.Delay(RetryPeriod, CancellationToken.None);
            lock (opening)
            {
                listening = !closed.IsCancellationRequested && TryListen() is null;
            }
        }

        while (!closed.IsCancellationRequested)
        {
            try
            {
                _ = ServeAsync(await listener.AcceptSocketAsync(closed), closed);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException or ObjectDisposedException)
            {
                // If the process is out of file handles, trying again at once would spin.
                await Task.Delay(100, CancellationToken.None);
            }
        }
    }

    private async Task ServeAsync(Socket socket, CancellationToken closed)
    {
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(closed);
        deadline.CancelAfter(ClientTimeout);
        Admit(socket);
        try
        {
            await stream.WriteAsync(Answer(await ReadHeadAsync(stream, deadline.Token)), deadline.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or ObjectDisposedException)
        {
            // The client went away or was too slow, which affects no other.
        }
        finally
        {
            lock (clients)
            {
                clients.Remove(socket);
            }
        }
    }

    private void Admit(Socket socket)
    {
        Socket? oldest = null;
        lock (clients)
        {
            clients.Add(socket);
            if (clients.Count > MostClients)
            {
                oldest = clients[0];
                clients.RemoveAt(0);
            }
        }

        oldest?.Dispose();
    }

    /// <summary>The request's lines, or none if it is too long or cut short.</summary>
    private static async Task<string[]> ReadHeadAsync(NetworkStream stream, CancellationToken deadline)
    {
        byte[] bytes = new byte[LongestRequestBytes];
        for (int length = 0, count; length < bytes.Length && (count = await stream.ReadAsync(bytes.AsMemory(length), deadline)) > 0;)
        {
            length += count;
            if (bytes.AsSpan(0, length).IndexOf("\r\n\r\n"u8) is >= 0 and int end)
            {
                return Encoding.Latin1.GetString(bytes, 0, end).Split("\r\n");
            }
        }

        return [];
    }

    private byte[] Answer(string[] head)
    {
        if (head.FirstOrDefault()?.Split(' ') is not [string method, string target, _])
        {
            return Refusal("400 Bad Request", "This is not an HTTP request of a usual size.");
        }

        if (method is not ("GET" or "HEAD"))
        {
            return Refusal("405 Method Not Allowed", "The status page is read-only.");
        }

        // Otherwise any web site could read the page, and so the station's position, by pointing its own name at this machine.
        string? host = head.FirstOrDefault(line => line.StartsWith("Host:", StringComparison.OrdinalIgnoreCase))?[5..].Trim();
        if (IPAddress.IsLoopback(Address.Address) && host is not null
            && !(Uri.TryCreate($"http://{host}", UriKind.Absolute, out Uri? named) && named.IsLoopback))
        {
            return Refusal("403 Forbidden", "Ask for this page as localhost or by its address.");
        }

        string path = target.Split('?')[0];
        if (!pages.TryGetValue(path, out Page? page))
        {
            return Refusal("404 Not Found", $"The pages here are {string.Join(", ", pages.Keys)}.");
        }

        try
        {
            // One at a time, so that visitors take one core from the receiver at most.
            lock (making)
            {
                return Response("200 OK", page.Type, page.Make(), withBody: method == "GET");
            }
        }
        catch (Exception error)
        {
            raise(new StatusFailed($"The page {path}", error));
            return Refusal("500 Internal Server Error", "This page could not be made. The logger's warnings say why.");
        }
    }

    private static byte[] Refusal(string status, string why) => Response(status, "text/plain", why + "\n", withBody: true);

    private static byte[] Response(string status, string type, string body, bool withBody) => Encoding.UTF8.GetBytes(
        $"HTTP/1.1 {status}\r\nContent-Type: {type}; charset=utf-8\r\nContent-Length: {Encoding.UTF8.GetByteCount(body)}\r\n"
        + "Allow: GET, HEAD\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nConnection: close\r\n\r\n"
        + (withBody ? body : ""));

    /// <summary>A page's media type, and what makes its text at each request.</summary>
    public sealed record Page(string Type, Func<string> Make);
}
