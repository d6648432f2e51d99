using System.Net.Sockets;
using System.Text;

namespace PsOrleans.Tests;

public sealed class ServeTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public async Task Kill_9_under_load_loses_and_doubles_nothing()
    {
        const int Kills = 3;
        var random = new Random(1);
        using var server = await new ServerProcess(_folder).Start();
        var customers = await Customers.Start(server.Api);
        for (var kill = 1; kill <= Kills; kill++)
        {
            await customers.Served(random.Next(50, 200 * Kills));
            await server.Start();
        }

        await customers.Served(50);
        await customers.Audit(server.Api);
    }

    [Fact]
    public async Task SIGTERM_answers_the_request_under_way_and_leaves_one_file()
    {
        Shell.Need("sh");
        using var server = await new ServerProcess(_folder).Start();
        var agent = await server.Api.Create("{ arms: [a] }");

        // The server asks for the body once it has taken the request, and gets it only when it has stopped listening.
        using var slow = new TcpClient("127.0.0.1", new Uri(server.Api.Url).Port);
        using var answer = new StreamReader(slow.GetStream());
        slow.Client.Send(Encoding.ASCII.GetBytes(
            $"POST /v1/agents/{agent}/decisions HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: "
            + "2\r\n\r\n"));
        Assert.Equal("HTTP/1.1 100 Continue", await answer.ReadLineAsync());
        var draining = server.Drain();
        await Check.Eventually(async () => await server.Api.Try("GET", "/readyz") is null);
        slow.Client.Send("{}"u8);
        Assert.Contains("HTTP/1.1 200 OK", await answer.ReadToEndAsync());
        await draining;
        Assert.Equal([_folder["psorleans-data/psorleans.db"]], Directory.GetFiles(_folder["psorleans-data"], "*.db*"));
        Assert.Equal("1", (await (await server.Start()).Api.Get(agent))["decisions"]);
    }

    [Fact]
    public async Task A_second_server_on_the_folder_or_the_port_is_refused()
    {
        using var first = await new ServerProcess(_folder).Start();
        await Refused("serve --urls http://127.0.0.1:0", "another run or server is using this folder");
        await Refused($"serve --data other --urls {first.Api.Url}", "--urls: ");
        await Refused($"serve --data other --gateway-port {new Uri(first.Api.Url).Port}", "--gateway-port: ");
    }

    [Theory]
    [InlineData("serve --urls http://0.0.0.0:0", "beyond loopback")]
    [InlineData("serve --urls http://127.0.0.1:0;http://*:0", "beyond loopback")]
    [InlineData("serve --gateway-port 0.0.0.0:0", "stays on loopback")]
    [InlineData("PSORLEANS_ADMIN_KEY= serve", "it is empty")]
    [InlineData("serve --urls 8080", "no address to listen on")]
    [InlineData("serve --urls https://127.0.0.1:0", "needs a certificate")]
    public async Task Unsafe_and_mistyped_options_are_refused(string line, string message) => await Refused(line, message);

    [Fact]
    public async Task With_no_keys_Kestrel_settings_cannot_open_another_address() =>
        await Refused("ASPNETCORE_Kestrel__Endpoints__Open__Url=http://0.0.0.0:0 serve", "Use --urls");

    public void Dispose() => _folder.Dispose();

    private async Task Refused(string line, string message)
    {
        var outcome = await Command.Run(_folder, line);
        Assert.Contains(message, Assert.Single(outcome.Errors.Trim().Split('\n')));
        Assert.Equal(2, outcome.ExitCode);
    }
}
