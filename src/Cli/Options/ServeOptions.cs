using System.CommandLine;
using System.Net;
using Microsoft.AspNetCore.Http;
using PsOrleans.Bandits;
using PsOrleans.Silo;

namespace PsOrleans.Cli;

/// <summary>The options that say where a server listens, and who may call it.</summary>
internal static class ServeOptions
{
    public const string AdminKeyVariable = "PSORLEANS_ADMIN_KEY";

    private const int MinSafeKeyLength = 16;
    private const string DefaultUrl = "http://127.0.0.1:8080";

    private static readonly Option<string?> Urls = new("--urls")
    {
        HelpName = "URL",
        Description = $"Where to listen for HTTP requests. Separate several URLs with ; [default: {DefaultUrl}]",
    };

    private static readonly Option<string?> SiloPort = new("--silo-port")
    {
        HelpName = "[ADDRESS:]N",
        Description = "Where the other silos of a cluster connect [default: a free port on loopback]",
    };

    private static readonly Option<string?> GatewayPort = new("--gateway-port")
    {
        HelpName = "[ADDRESS:]N",
        Description = "Where Orleans clients connect. They need no key [default: none, or with --postgres a free port]",
    };

    public static IReadOnlyList<Option> All { get; } = [Urls, SiloPort, GatewayPort, RunOptions.Threads, .. ClusterOptions.All];

    public static ServerOptions Read(ParseResult parsed, Catalog catalog)
    {
        var key = AdminKey();
        var hasKeys = key is not null;
        var urls = (parsed.GetValue(Urls) ?? DefaultUrl).Split(';', StringSplitOptions.TrimEntries);
        var options = new ServerOptions
        {
            Catalog = catalog,
            AdminKey = key,
            Urls = [.. urls.Select(url => CheckedUrl(url, hasKeys))],
            Threads = RunOptions.ThreadCount(parsed),
            SiloEndpoint = Endpoint(parsed, SiloPort, hasKeys),
            GatewayEndpoint = Endpoint(parsed, GatewayPort, hasKeys),
            Tls = ClusterOptions.Tls(parsed),
        };
        IPEndPoint?[] ports = [options.SiloEndpoint, options.GatewayEndpoint];
        if (options.Tls is null && ports.Any(port => port is not null && !IPAddress.IsLoopback(port.Address)))
            Terminal.Notice("with no --tls, whoever reaches the silo's or the gateway's port can read and change all data.");
        return options;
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
        var at = new Field(Urls.Name);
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
}
