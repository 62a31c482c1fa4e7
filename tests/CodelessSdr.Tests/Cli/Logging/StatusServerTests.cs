using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text;
using CodelessSdr.Cli.Logging;
using CodelessSdr.Input;
using Pages = System.Collections.Generic.Dictionary<string, CodelessSdr.Cli.Logging.StatusServer.Page>;

namespace CodelessSdr.Tests.Cli.Logging;

public class StatusServerTests
{
    [TestCase("GET /?x=1 HTTP/1.1\r\nHost: localhost:8750\r\n\r\n", "200 OK", "héllo")]
    [TestCase("GET / HTTP/1.0\r\n\r\n", "200 OK", "héllo")]
    [TestCase("HEAD / HTTP/1.1\r\nhost: 127.0.0.1\r\n\r\n", "200 OK", "close\r\n\r\n")]
    [TestCase("GET /run.json HTTP/1.1\r\n\r\n", "404 Not Found", "The pages here are /.\n")]
    [TestCase("POST / HTTP/1.1\r\n\r\n", "405 Method Not Allowed", "read-only.\n")]
    [TestCase("GET / HTTP/1.1\r\nHost: station.invalid\r\n\r\n", "403 Forbidden", "by its address.\n")]
    [TestCase("hello\r\n\r\n", "400 Bad Request", "size.\n")]
    public void It_gives_its_pages_and_nothing_else(string request, string status, string ending)
    {
        using StatusServer server = Serve(IPAddress.Loopback);
        Assert.That(Ask(server.Address, request), Does.StartWith($"HTTP/1.1 {status}\r\n").And.EndsWith(ending));
    }

    [Test]
    public void A_page_that_fails_is_answered_and_told_of()
    {
        List<ReceiverEvent> events = [];
        var pages = new Pages { ["/"] = new("text/plain", () => throw new InvalidOperationException("no axis")) };
        using var server = new StatusServer(new IPEndPoint(IPAddress.Loopback, 0), pages, events.Add);
        Assert.That(Ask(server.Address, "GET / HTTP/1.1\r\n\r\n"), Does.StartWith("HTTP/1.1 500 "));
        Assert.That(events.Single().ToString(), Does.Contain("The page /").And.Contain("no axis"));
    }

    [Test]
    public void Silent_clients_hold_up_nobody()
    {
        using StatusServer server = Serve(IPAddress.Loopback);
        List<TcpClient> silent = [.. Enumerable.Range(0, 100).Select(_ => new TcpClient())];
        silent.ForEach(client => client.Connect(server.Address));
        Assert.That(Ask(server.Address, "GET / HTTP/1.1\r\n\r\n"), Does.EndWith("héllo"));
        Assert.That(silent[0].Client.Poll(TimeSpan.FromSeconds(5), SelectMode.SelectRead), "the oldest has been dropped");
        silent.ForEach(client => client.Dispose());
    }

    [Test]
    public void A_busy_port_is_warned_of_and_taken_once_it_is_free()
    {
        List<ReceiverEvent> events = [];
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var address = (IPEndPoint)holder.LocalEndpoint;
        using var server = new StatusServer(address, new Pages { ["/"] = new("text/plain", () => "at last") }, events.Add);
        Assert.That(events.Single().ToString(), Does.Contain($"{address}").And.Contain("another port"));

        holder.Stop();
        Assert.That(() => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners(), Does.Contain(address).After(30_000, 100));
        Assert.That(Ask(address, "GET / HTTP/1.1\r\n\r\n"), Does.EndWith("at last"));
    }

    [Test]
    public void It_listens_on_the_address_that_it_is_given_and_on_no_other()
    {
        // The first server holds the port on 127.0.0.1, which would fail the second if that asked for more than its own address.
        using StatusServer first = Serve(IPAddress.Loopback);
        using StatusServer second = Serve(IPAddress.Parse("127.0.0.2"), first.Address.Port, "other");
        Assert.That(Ask(second.Address, "GET / HTTP/1.1\r\nHost: 127.0.0.2\r\n\r\n"), Does.EndWith("other"));
        Assert.That(Ask(first.Address, "GET / HTTP/1.1\r\n\r\n"), Does.EndWith("héllo"));
    }

    private static StatusServer Serve(IPAddress address, int port = 0, string page = "héllo") =>
        new(new IPEndPoint(address, port), new Pages { ["/"] = new("text/plain", () => page) }, _ => { });

    private static string Ask(IPEndPoint address, string request)
    {
        using var client = new TcpClient { ReceiveTimeout = 8000 };
        client.Connect(address);
        client.GetStream().Write(Encoding.ASCII.GetBytes(request));
        return new StreamReader(client.GetStream()).ReadToEnd();
    }
}
