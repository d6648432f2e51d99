using System.CommandLine;
using System.Net;
using Microsoft.AspNetCore.Http;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Reports;
using PsOrleans.Silo;

namespace PsOrleans.Cli;

internal sealed class ServeCommand : Command
{
    private const string AdminKeyVariable = "PSORLEANS_ADMIN_KEY";
    private const int MinSafeKeyLength = 16;
    private const string DefaultFolder = "psorleans-data";
    private const string DefaultUrl = "http://127.0.0.1:8080";

    private readonly Option<string?> _data =
        new("--data") { HelpName = "DIR", Description = $"The SQLite folder [default: {DefaultFolder}]" };

    private readonly Option<string?> _urls = new("--urls")
    {
        HelpName = "URL",
        Description = $"Where HTTP listens. Separate several URLs with ; [default: {DefaultUrl}]",
    };

    private readonly Option<string?> _siloPort = new("--silo-port")
    {
        HelpName = "[ADDRESS:]N",
        Description = "Where other silos connect [default: a free port on loopback]",
    };

    private readonly Option<string?> _gatewayPort = new("--gateway-port")
    {
        HelpName = "[ADDRESS:]N",
        Description = "Where Orleans clients connect, with no key [default: none, or with --postgres a free port]",
    };

    private readonly Option<bool> _demo =
        new("--demo") { Description = "Simulate a conversion test and drifting arms, to see the dashboard at work" };

    private readonly Catalog _catalog;

    public ServeCommand(Catalog catalog)
        : base("serve", "Serve decisions over HTTP, with a dashboard")
    {
        _catalog = catalog;
        Option[] options = [_data, _urls, _demo, _siloPort, _gatewayPort, RunOptions.ThreadsOption, .. ClusterOptions.All];
        Array.ForEach(options, Add);
        SetAction((parsed, _) => Serve(parsed));
    }

    private static string? AdminKey()
    {
        // An empty key is more likely a secret that failed to arrive than a wish for no keys.
        var key = Environment.GetEnvironmentVariable(AdminKeyVariable)?.Trim();
        new Field(AdminKeyVariable).Require(key != "", "it is empty. Give it a long random value, or unset it for development.");
        new Field(AdminKeyVariable).Require(
            key?.All(letter => letter is >= ' ' and <= '~') != false, "a header cannot carry it. Use ASCII.");
        if (key?.Length < MinSafeKeyLength)
            Terminal.Notice($"{AdminKeyVariable} is short enough to guess. Use 32 random characters.");
        return key;
    }

    private static string CheckedUrl(string url, bool hasKeys)
    {
        var at = new Field("--urls");
        var plain = url.Replace("://*", "://0.0.0.0").Replace("://+", "://0.0.0.0");
        if (!Uri.TryCreate(plain, UriKind.Absolute, out var uri)
            || uri is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            throw at.Error($"'{Spelling.Shorten(url)}' is no address to listen on. Write one such as {DefaultUrl}.");
        }

        // Kestrel listens on every address when it does not recognise a host, so the host is checked as Kestrel parses it.
        at.Require(
            hasKeys || DevelopmentGuard.IsLoopback(BindingAddress.Parse(url).Host),
            $"{url} is beyond loopback, and with no keys anyone there could read and change every agent. "
            + $"Set {AdminKeyVariable}.");
        return uri is { Port: 0, Host: "localhost" } ? $"{uri.Scheme}://127.0.0.1:0" : url;
    }

    private static IPEndPoint? Endpoint(ParseResult parsed, Option<string?> option, bool hasKeys)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        var at = new Field(option.Name);
        var endpoint = ParseEndpoint(text) ?? throw at.Error(
            $"'{Spelling.Shorten(text)}' is no port. Write one such as 30000, or with this machine's address 10.0.0.5:30000.");
        at.Require(
            hasKeys || IPAddress.IsLoopback(endpoint.Address),
            $"with no keys, the server stays on loopback. Set {AdminKeyVariable}.");
        return endpoint;
    }

    private static IPEndPoint? ParseEndpoint(string text)
    {
        if (ushort.TryParse(text, out var port))
            return new IPEndPoint(IPAddress.Loopback, port);

        // An address with no port parses too, with the port 0.
        return IPEndPoint.TryParse(text, out var endpoint) && text.EndsWith($":{endpoint.Port}", StringComparison.Ordinal)
            ? endpoint
            : null;
    }

    private ServerOptions ReadOptions(ParseResult parsed)
    {
        var key = AdminKey();
        var urls = (parsed.GetValue(_urls) ?? DefaultUrl).Split(';', StringSplitOptions.TrimEntries);
        var options = new ServerOptions
        {
            Catalog = _catalog,
            AdminKey = key,
            Urls = [.. urls.Select(url => CheckedUrl(url, key is not null))],
            Threads = new RunOptions(parsed).Threads,
            SiloEndpoint = Endpoint(parsed, _siloPort, key is not null),
            GatewayEndpoint = Endpoint(parsed, _gatewayPort, key is not null),
            Tls = ClusterOptions.Tls(parsed),
        };
        IPEndPoint?[] ports = [options.SiloEndpoint, options.GatewayEndpoint];
        if (options.Tls is null && ports.Any(port => port is not null && !IPAddress.IsLoopback(port.Address)))
            Terminal.Notice("with no --tls, whoever reaches the silo's or the gateway's port can read and change all data.");
        return options;
    }

    private async Task Serve(ParseResult parsed)
    {
        var options = ReadOptions(parsed);
        var postgres = ClusterOptions.Postgres(parsed);
        var isDemo = parsed.GetValue(_demo);
        var given = Usage.Folder(parsed.GetValue(_data), _data.Name);
        if (isDemo && options.AdminKey is not null)
            throw new BadInputException(_demo.Name, $"the demo is for a server with no keys. Unset {AdminKeyVariable}.");
        if (postgres is not null && given is not null)
            throw new BadInputException(_data.Name, $"{postgres.Place} also says where the data is. Leave one out.");

        var folder = given ?? DefaultFolder;
        using var folderLock = postgres is null ? FolderLock.Take(folder, _data.Name) : null;
        using Database database = postgres is null
            ? new SqliteDatabase(Path.Join(folder, FolderLock.DatabaseFile))
            : new PostgresDatabase(postgres);
        await using var server = await Server.StartAsync(database, options);
        var demo = isDemo ? new Demo(Connection.To(server.Grains)) : null;
        if (demo is not null)
            await demo.Create();

        Console.WriteLine(
            $"Listening on {string.Join(" and ", server.Urls)}, with its data in {postgres?.ToString() ?? folder}.");
        if (options.AdminKey is null)
            Console.WriteLine($"This is for development: one tenant, no keys, loopback only. Set {AdminKeyVariable} for more.");
        if (demo is not null)
            Console.WriteLine($"Watch the demo's test find its winner at {server.Urls.First()}/?agent={SignUpDemo.Name}");
        await Task.WhenAll(server.WaitForShutdownAsync(), demo?.Feed(server.Stopping) ?? Task.CompletedTask);
    }
}
