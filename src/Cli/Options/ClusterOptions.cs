using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;
using PsOrleans.Silo;

namespace PsOrleans.Cli;

/// <summary>The options of the commands that join or use a cluster. A variable can stand in for each.</summary>
internal static class ClusterOptions
{
    private const string PostgresVariable = "PSORLEANS_POSTGRES";
    private const string TlsVariable = "PSORLEANS_TLS";

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);

    private static readonly Option<string?> PostgresOption = new("--postgres")
    {
        HelpName = "CONNECTION",
        Description = $"The cluster's database, as postgres://USER:PASSWORD@HOST/DATABASE [default: ${PostgresVariable}]",
    };

    private static readonly Option<string?> TlsOption = new("--tls")
    {
        HelpName = "DIR",
        Description = $"A folder with tls.crt, tls.key and ca.crt, for mutual TLS within the cluster [default: ${TlsVariable}]",
    };

    public static IReadOnlyList<Option> All { get; } = [PostgresOption, TlsOption];

    /// <summary>A lone --tls counts, so that it is refused for lack of a database, and not ignored.</summary>
    public static bool AreGiven(ParseResult parsed) => Postgres(parsed) is not null || parsed.GetValue(TlsOption) is not null;

    public static PostgresAddress? Postgres(ParseResult parsed) =>
        Read(parsed, PostgresOption, PostgresVariable) is var (text, place) ? new PostgresAddress(text, place) : null;

    public static ClusterTls? Tls(ParseResult parsed) =>
        Read(parsed, TlsOption, TlsVariable) is var (folder, _) ? ClusterTls.FromFolder(folder) : null;

    /// <summary>A connection to a cluster that has answered once. Later calls are retried for this long.</summary>
    public static async Task<Connection> Connect(ParseResult parsed, TimeSpan retryFor, CancellationToken cancellation)
    {
        var address = Postgres(parsed) ?? throw new BadInputException(
            PostgresOption.Name, $"no cluster is named. Give its database with this option, or in {PostgresVariable}.");
        var tls = Tls(parsed);
        var connection = new Connection(Membership.GatewaysIn(address), retryFor, tls);
        await connection.Open(ConnectTimeout, cancellation);
        return connection;
    }

    // An empty value is more likely a secret that failed to arrive than a wish for none.
    private static (string Value, string Place)? Read(ParseResult parsed, Option<string?> option, string variable)
    {
        var given = parsed.GetValue(option);
        var value = given ?? Environment.GetEnvironmentVariable(variable);
        var place = given is null ? variable : option.Name;
        new Field(place).Require(value?.Trim() is not ("" or ['-', '-', ..]), "it is empty. Give it a value, or leave it out.");
        return value is null ? null : (value, place);
    }
}
